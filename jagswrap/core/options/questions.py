"""What the web page asks about the options that several analyses share."""

from jagswrap.core.analysis import Question

_FROM_A_FILE = "Read it from a report instead"

DESIGN_EFFECT = Question(
    "Design effect",
    "What is the survey's design effect?",
    "1, for a simple random sample",
    "Clustered and respondent-driven samples tell less than their size suggests, so it widens the "
    "intervals. Printed confidence intervals already allow for it.",
)
OF_AN_ESTIMATE = {
    "n": Question(
        "Sample size",
        "How many people answered?",
        "As printed",
        'For several years, write "{2014 = 300, 2018 = 450}".',
    ),
    "among": Question(
        "Denominator", "Who was asked?", "", 'Such as "sex workers with a new client".'
    ),
    "year": Question("Year", "In which year was the survey?", ""),
    "design_effect": DESIGN_EFFECT,
    "table": Question("File", "Which of this study's files has it?", "None", fold=_FROM_A_FILE),
    "variable": Question(
        "Variable", "Which words of its heading name the question?", "", fold=_FROM_A_FILE
    ),
    "group": Question("Group", "Which columns are wanted?", "All", fold=_FROM_A_FILE),
}
