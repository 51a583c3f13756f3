"""A proportion, such as condom use or the size of a group."""

from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files
from jagswrap.core.options.estimates import file_and_column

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
)
