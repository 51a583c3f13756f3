"""The page's fields. Each is named as its key in a study file, or as its row in a tidy table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from jagswrap.options.values import UNITS


@dataclass(frozen=True)
class Question:
    name: str  # how a message refers to it
    text: str
    default: str
    why: str
    choices: Mapping[str, str] = field(default_factory=dict)
    kind: str | None = None  # the kind of step that takes it, if only one does


KINDS = {"duration": "Time spent in a risk group so far", "partners": "Numbers of partners"}
QUESTIONS = {
    "kind": Question(
        "Kind of table",
        "What does the table describe?",
        "as its heading suggests",
        "A duration gives a rate of turnover, and partners give a rate of partner change.",
        KINDS,
    ),
    "unit": Question(
        "Unit of time",
        "What is the unit of time?",
        "as printed, or else years",
        "It applies to every category that does not name its own unit.",
        {"": "As the table says"} | {unit: unit.capitalize() for unit in reversed(UNITS)},
        "duration",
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
        "duration",
    ),
    "eligible": Question(
        "Eligibility",
        "Could people who had left the group take part? If so, how recently must they have left?",
        "blank, for current members only",
        'For a survey of those who sold sex in the past year, write "12 months". Such a survey '
        "includes people whose time in the group has ended.",
        kind="duration",
    ),
    "recall": Question(
        "Recall period",
        "Over what period were partners counted?",
        "as printed in the heading",
        'Write it as "30 days" or "12 months". The same count means a higher rate if the period '
        "was shorter.",
        kind="partners",
    ),
    "duration": Question(
        "Partnership duration",
        "How long does such a partnership last, on average?",
        "none, so this needs an answer",
        'Write "4 months", or a range such as "2-6 months". The count includes partners from '
        "before the period, so the longer they last, the fewer of them are new.",
        kind="partners",
    ),
    "design_effect": Question(
        "Design effect",
        "What is the survey's design effect?",
        "1, for a simple random sample",
        "Clustered and respondent-driven samples tell less than their size suggests, so it widens "
        "the intervals. Printed confidence intervals already allow for it.",
    ),
}
COLUMNS = {
    "stratum": "Category",
    "count": "People",
    "percent": "Percent",
    "lower": "Lower limit",
    "upper": "Upper limit",
}
FIGURES = {
    "n": "Sample size",
    "mean": "Mean",
    "sd": "SD",
    "median": "Median",
    "q1": "Lower quartile",
    "q3": "Upper quartile",
}
READING = {
    "page": "Pages",
    "sheet": "Sheet",
    "layout": "Direction",
    "denominators": "Denominators",
    "encoding": "Encoding",
}
TARGETS = {
    "compartments": "A compartmental model",
    "stisim": "STIsim",
    "epimodel": "EpiModel",
    "": "None: only the estimates",
}
