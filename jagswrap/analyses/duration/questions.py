"""What the web page, and the draft of a study, ask about a table of durations."""

from typing import Any

from jagswrap.analyses.duration.options import GAP_YEARS
from jagswrap.core.analysis import FromTable, OnPage, Question
from jagswrap.core.options.questions import DESIGN_EFFECT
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


_FOLLOW_UP, _RETURNING = "A follow-up of who left", "Stopping and returning"
_QUESTIONS = {
    "unit": Question(
        "Unit of time",
        "What is the unit of the categories?",
        "As the table says",
        "It applies to every category that does not name its own unit.",
        {unit: unit.capitalize() for unit in reversed(UNITS)},
    ),
    "edges": Question(
        "Rounding",
        "How were the years, or other units, rounded?",
        "Not stated, so down is assumed",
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
        "No, only current members",
        'For a survey of those who sold sex in the past year, write "12 months". Such a survey '
        "includes people whose time in the group has ended.",
        may_be_no=True,
    ),
    "design_effect": DESIGN_EFFECT,
    "left": Question(
        "Number who left",
        "Of those who were followed, how many had left for good?",
        "Nobody was followed",
        'Write it as "62 of 410". A break from sex work is not an exit, and neither is ceasing to '
        "attend a clinic. A follow-up makes the interval about half as wide.",
        fold=_FOLLOW_UP,
    ),
    "after": Question(
        "Length of follow-up",
        "How long after the survey was that?",
        "",
        'Write it as "12 months".',
        fold=_FOLLOW_UP,
    ),
    "lost": Question(
        "Number lost",
        "For how many of those followed is the outcome unknown?",
        "None",
        "They count as neither leavers nor stayers.",
        fold=_FOLLOW_UP,
        may_be_no=True,
    ),
    "stopped": Question(
        "Proportion who returned",
        "What proportion had ever stopped and then returned?",
        "None",
        'Write it as "45%". The fit then allows for breaks.',
        fold=_RETURNING,
        may_be_no=True,
    ),
    "stopped_n": Question(
        "Number asked about stopping",
        "How many people answered that question?",
        "As many as in the table",
        fold=_RETURNING,
    ),
    "gap": Question(
        "Length of a break",
        "How long does a break last, on average?",
        f"{GAP_YEARS[0]:g} to {GAP_YEARS[1]:g} years",
        'Write "1 year", or a range such as "6-18 months".',
        fold=_RETURNING,
    ),
    "growth": Question(
        "Growth",
        "By how much did the number of entrants grow each year, before the survey?",
        "None, a steady state",
        'Write it as "3%" or "-3%". A growing group has many newcomers, which looks like '
        "quick exit.",
        fold="Growth of the group",
        may_be_no=True,
    ),
}
ON_PAGE = OnPage("Time spent in a risk group so far", _QUESTIONS, takes_grid=True)
FROM_TABLE = FromTable(_suits, _draft)
