"""What the web page, and the draft of a study, ask about a table of partner counts."""

from typing import Any

from jagswrap.core.analysis import FromTable, OnPage, Question
from jagswrap.core.options.questions import DESIGN_EFFECT
from jagswrap.inputs.vocabulary import has


def _suits(table: dict[str, Any], is_alone: bool) -> bool:
    words = table["variable"] or table.get("caption", "")
    if table["unit"] or (has(words, "age") and not has(words, "time")):
        return False
    return has(words, "partners") or (is_alone and not has(words, "time"))


def _draft(table: dict[str, Any]) -> list[str]:
    recall = table["printed"]["recall"] or ""
    remark = "as printed" if recall else 'the period, such as "30 days"'
    if recall and (proof := table["proof"]["recall"])["standing"] == "assumed":
        recall, remark = "", f"check it: the table's {proof['source']} has {recall}"
    return [
        f'recall = "{recall}"  # {remark}',
        'duration = ""  # needed: how long such a partnership lasts on average, such as "4 months"',
    ]


_QUESTIONS = {
    "recall": Question(
        "Recall period",
        "Over what period were partners counted?",
        "As printed in the heading",
        'Write it as "30 days" or "12 months". The same count means a higher rate if the period '
        "was shorter.",
    ),
    "duration": Question(
        "Partnership duration",
        "How long does such a partnership last, on average?",
        "",
        'Write "4 months", or a range such as "2-6 months". The count includes partners from '
        "before the period, so the longer they last, the fewer of them are new.",
    ),
    "design_effect": DESIGN_EFFECT,
    "duration_from": Question(
        "Shared duration",
        "Which step gives the duration, in place of the answer above?",
        "None",
        "Give the name of an assumed value, or of a survival step.",
        fold="A duration from another step",
    ),
    "classes": Question(
        "Activity classes",
        "What percentage of people is in each class, from the least active to the most?",
        "No classes",
        'Write it as "80,15,5". Each class then gets its own rate.',
        fold="Activity classes",
        may_be_no=True,
    ),
}
ON_PAGE = OnPage("Numbers of partners", _QUESTIONS, takes_grid=True)
FROM_TABLE = FromTable(_suits, _draft)
