"""A formula of other parameters, as a step of a study."""

from jagswrap.analyses.derived.options import DerivedOptions
from jagswrap.core.analysis import Analysis, OnPage, Question

_QUESTIONS = {
    "formula": Question(
        "Formula",
        "How does it follow from the other parameters?",
        "",
        'Such as "women_two_or_more - sex_workers". Times enter in years, and rates per year.',
    ),
    "unit": Question(
        "Unit", "In what unit is the result?", "As the formula implies", "It converts nothing."
    ),
}
_ON_PAGE = OnPage("A formula", _QUESTIONS)

ANALYSIS = Analysis(
    __name__,
    name="derived",
    options=DerivedOptions,
    is_step=True,
    heading="Derived parameters",
    own_name="derived",
    on_page=_ON_PAGE,
)
