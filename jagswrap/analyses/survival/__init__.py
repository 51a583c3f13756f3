"""The duration of partnerships, from individual records (Burington et al. 2010)."""

from jagswrap.analyses.survival.options import SurvivalOptions
from jagswrap.analyses.survival.sheets import DIFFERENCE, OF_CURVES, OF_FITS, OF_NETWORK
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files

ANALYSIS = Analysis(
    __name__,
    name="survival",
    function="fit_survival",
    options=SurvivalOptions,
    help="""Estimate partnership duration, from individual records.

    The estimate allows for right censoring and left truncation. The simplest file has one row for
    each partnership, with the columns id, first_sex, last_sex, ongoing and interview.""",
    example='jagswrap survival partnerships.csv --window "12 months" --unit months --by kind --fit',
    files=report_files(
        [*schema.ACCOUNT, schema.ROWS, *OF_CURVES, *OF_FITS, *OF_NETWORK, DIFFERENCE],
        "curves groups fits sensitivity",
        *schema.METHODS_FILES,
    ),
    is_step=True,
    heading="Partnerships",
    gives=["partnerships", "duration_from", "count_from"],
)
