"""A value or a range that was not estimated, as a step of a study."""

from jagswrap.analyses.assumed.options import AssumedOptions
from jagswrap.core.analysis import Analysis, OnPage, Question

_QUESTIONS = {
    "value": Question(
        "Value",
        "What value do you assume?",
        "The median of the range",
        'Such as "4 months" or "3%". With no range, it is fixed.',
    ),
    "range": Question(
        "Range", "What is its 95% interval?", "None", 'Such as "2-12 months" or "10-30%".'
    ),
    "unit": Question(
        "Unit", "In what unit is it?", "As written above", 'Such as "per month" or "ratio".'
    ),
    "note": Question("Note", "What does it rest on?", "", "This follows its source in the table."),
}
_ON_PAGE = OnPage("An assumed value", _QUESTIONS)

ANALYSIS = Analysis(
    __name__,
    name="assumed",
    options=AssumedOptions,
    is_step=True,
    heading="Assumptions",
    own_name="assumed",
    gives=["duration_from"],
    on_page=_ON_PAGE,
)
