"""Partnerships that overlap, from individual records (Morris & O'Gorman 1998)."""

from jagswrap.analyses.concurrency.options import ConcurrencyOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files
from jagswrap.core.schema import sheet

DENOMINATORS = sheet("denominators", "group respondents with_partner with_several")
DATE_ERROR = sheet("date-error", "case quantity unit observed with_error shift lower upper")

ANALYSIS = Analysis(
    __name__,
    name="concurrency",
    function="measure_concurrency",
    options=ConcurrencyOptions,
    help="""Measure concurrent partnerships, from individual records.

    The file has one row for each partnership, with the columns id, first_sex, last_sex and
    interview. Or it has one row for each respondent, with first_sex_1, last_sex_1, first_sex_2 and
    so on.""",
    example="jagswrap concurrency partnerships.csv --respondents respondents.csv --unit months",
    files=report_files(
        [*schema.ACCOUNT, schema.ROWS, DENOMINATORS, DATE_ERROR],
        "prevalence sensitivity",
        *schema.METHODS_FILES,
    ),
    is_step=True,
    heading="Partnerships",
)
