"""What the web page, and the draft of a study, ask about a table of durations."""

from typing import Any

from jagswrap.core.analysis import FromTable, Question
from jagswrap.core.units import UNITS
from jagswrap.inputs.vocabulary import has


def _suits(table: dict[str, Any], is_alone: bool) -> bool:
    words = table["variable"] or table.get("caption", "")
    if has(words, "time"):
        return not has(words, "partners")
    is_about_partners = has(words, "risk") and has(words, "partners")
    return bool(table["unit"]) and not (has(words, "age") or is_about_partners)


def _draft(table: dict[str, Any]) -> list[str]:
    return [
        *([] if table["unit"] else ['unit = ""  # not printed; such as "years"']),
        'edges = ""  # how people rounded their answers: "completed" (the default), "rounded", '
        '"paper" or "unknown"',
        'eligible = ""  # if people who had left the group could take part, such as "12 months"',
        'stopped = ""  # the proportion who had ever stopped and returned, such as "45%"',
        'left = ""  # if people were followed up, how many had left, such as "62 of 410"',
        'after = ""  # the time until that follow-up, such as "12 months"',
    ]


_QUESTIONS = {
    "unit": Question(
        "Unit of time",
        "What is the unit of time?",
        "as printed, or else years",
        "It applies to every category that does not name its own unit.",
        {"": "As the table says"} | {unit: unit.capitalize() for unit in reversed(UNITS)},
    ),
    "edges": Question(
        "Rounding",
        "How were the years, or other units, rounded?",
        "down, to completed units",
        "It decides where 0–2 ends and 3–5 begins, and can move the answer by a third or more. "
        "The questionnaire usually shows which.",
        {
            "completed": "Down, as ages are",
            "rounded": "To the nearest",
            "paper": "Up",
            "unknown": "I do not know",
        },
    ),
    "eligible": Question(
        "Eligibility",
        "Could people who had left the group take part? If so, how recently must they have left?",
        "blank, for current members only",
        'For a survey of those who sold sex in the past year, write "12 months". Such a survey '
        "includes people whose time in the group has ended.",
    ),
}
FROM_TABLE = FromTable("Time spent in a risk group so far", _QUESTIONS, _suits, _draft)
