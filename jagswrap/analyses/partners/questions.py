"""What the web page, and the draft of a study, ask about a table of partner counts."""

from typing import Any

from jagswrap.core.analysis import FromTable, Question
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
        "as printed in the heading",
        'Write it as "30 days" or "12 months". The same count means a higher rate if the period '
        "was shorter.",
    ),
    "duration": Question(
        "Partnership duration",
        "How long does such a partnership last, on average?",
        "none, so this needs an answer",
        'Write "4 months", or a range such as "2-6 months". The count includes partners from '
        "before the period, so the longer they last, the fewer of them are new.",
        if_blank='Say how long such a partnership lasts, as in "4 months".',
    ),
}
FROM_TABLE = FromTable("Numbers of partners", _QUESTIONS, _suits, _draft)
