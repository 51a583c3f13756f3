"""A mean and its SD, such as those of sex acts or of an age gap."""

from jagswrap.analyses.mean.options import MeanOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, OnPage, Question, report_files
from jagswrap.core.options.estimates import file_and_column
from jagswrap.core.options.questions import OF_AN_ESTIMATE

_VALUE = Question(
    "Value",
    "What is the mean, as it is printed?",
    "",
    'Write "5.7 (SD 5.9)" with its sample size, "5.7 (SE 0.25)" or "5.7 (5.2 to 6.2)". For a '
    'series, give one on each line, as in "2011=5.7 (SE 0.25)".',
)
_UNIT = Question("Unit", "In what unit is it?", "As printed", 'Such as "per week" or "years".')
_ON_PAGE = OnPage("A mean", {"value": _VALUE, "unit": _UNIT, **OF_AN_ESTIMATE}, takes_grid=True)

ANALYSIS = Analysis(
    __name__,
    name="mean",
    function="mean",
    options=MeanOptions,
    help="""Estimate a mean and an SD, such as those of sex acts or of an age gap.

    Give the mean as it is printed, or a table of categories, or a column of individual records.""",
    example='jagswrap mean "5.7 (SD 5.9)" --n 2400 --unit years\n'
    'jagswrap mean records.csv --column acts --top-code 95 --unit "per year"',
    files=report_files([*schema.ACCOUNT, schema.QUANTITIES], "", *schema.METHODS_FILES),
    label=file_and_column,
    is_step=True,
    heading="Means",
    own_name="estimated",
    on_page=_ON_PAGE,
)
