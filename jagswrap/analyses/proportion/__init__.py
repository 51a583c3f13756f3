"""A proportion, such as condom use or the size of a group."""

from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, OnPage, Question, report_files
from jagswrap.core.options.estimates import file_and_column
from jagswrap.core.options.questions import OF_AN_ESTIMATE

_VALUE = Question(
    "Value",
    "What is the proportion, as it is printed?",
    "",
    'Write "278 of 328", "51.1% (41.8-60.4)", or "84.8%" with its sample size. For a series, give '
    'one on each line, as in "2011=278 of 328".',
)
_ROW = Question(
    "Row",
    "Which row of the table counts?",
    "Yes",
    "To add several rows together, give one on each line.",
    fold=OF_AN_ESTIMATE["table"].fold,
)
_ON_PAGE = OnPage("A proportion", {"value": _VALUE, **OF_AN_ESTIMATE, "row": _ROW})

ANALYSIS = Analysis(
    __name__,
    name="proportion",
    function="proportion",
    options=ProportionOptions,
    help="""Estimate a proportion, such as condom use, with its interval and distribution.

    Give it as it is printed, or as a row of a report's table, or as a column of individual
    records.""",
    example='jagswrap proportion "278 of 328" --among "sex workers with a new client"\n'
    'jagswrap proportion report.pdf --variable "condom use" --row Yes\n'
    'jagswrap proportion records.csv --column partners --yes ">= 2" --weight weight',
    files=report_files([*schema.ACCOUNT, schema.QUANTITIES], "", *schema.METHODS_FILES),
    label=file_and_column,
    is_step=True,
    heading="Proportions",
    own_name="estimated",
    on_page=_ON_PAGE,
)
