"""The page's fields. Each is named as its key in a study file, or as its row in a tidy table."""

from jagswrap.core.analysis import Question, from_tables

# The kind of step that takes each question, where only one does
KIND_OF = {key: kind for kind, one in from_tables().items() for key in one.questions}
QUESTIONS = {
    "kind": Question(
        "Kind of table",
        "What does the table describe?",
        "as its heading suggests",
        "A duration gives a rate of turnover, and partners give a rate of partner change.",
        {kind: one.title for kind, one in from_tables().items()},
    ),
    **{key: from_tables()[kind].questions[key] for key, kind in KIND_OF.items()},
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
