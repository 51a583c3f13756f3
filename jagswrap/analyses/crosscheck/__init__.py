"""One engine against another, draw by draw."""

from jagswrap.analyses.crosscheck.options import CrosscheckOptions
from jagswrap.core.analysis import Analysis, report_files
from jagswrap.core.schema import sheet

CROSSCHECK = sheet("crosscheck", "case model values largest_difference verdict")

ANALYSIS = Analysis(
    __name__,
    name="crosscheck",
    function="crosscheck",
    options=CrosscheckOptions,
    help="""Compare pyjags, or JAGS's own program, with rjags, draw by draw.

    The exit status is 1 if the engines disagree. Of jagswrap's own models, the slow respondents
    and plain forms run for a tenth of the iterations.""",
    example="jagswrap crosscheck model.jags --data data.json --monitor a,b",
    files=report_files([CROSSCHECK]),
)
