"""Many surveys in one hierarchical model, on the calibrated likelihood."""

from jagswrap.analyses.pool.options import PoolOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files

_SHEETS = [
    schema.DIAGNOSTICS,
    schema.PRIORS,
    schema.SURVEYS,
    schema.SURVEYS_SET_ASIDE,
    schema.FIGURES,
    schema.POOLED_FAMILIES,
    schema.SENSITIVITY,
]

ANALYSIS = Analysis(
    __name__,
    name="pool",
    function="pool",
    options=PoolOptions,
    help="""Pool many surveys into one mean duration among entrants.

    The file has one row for each published figure, with the columns survey, n, statistic and
    value. Or it has one row for each survey, with columns such as mean, sd, median, q1, q3 or
    table.""",
    example="jagswrap pool surveys.csv --trend --family gamma",
    files=report_files(
        _SHEETS, "forest trend fit traces sensitivity", *schema.FILES_OF_A_FIT, "*-tuned.jags"
    ),
    output="fit",
    is_step=True,
    heading="Time in the risk group",
    gives=["stay"],
)
