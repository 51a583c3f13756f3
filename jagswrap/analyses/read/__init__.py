"""How a published table is read, without a fit."""

from jagswrap.core.analysis import Analysis
from jagswrap.core.options.tables import ReadOptions

ANALYSIS = Analysis(
    __name__,
    name="read",
    function="read_table",
    options=ReadOptions,
    help="""Show how a published table is read, or list the tables of a document, without
    fitting.""",
    example="jagswrap read years.csv --out tidy.csv",
    files=[],
    output="table",
)
