"""A user's own JAGS model."""

from jagswrap.analyses.run.options import SampleOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files
from jagswrap.core.options.values import stem_of

ANALYSIS = Analysis(
    __name__,
    name="run",
    function="sample",
    options=SampleOptions,
    help="""Sample any JAGS model.""",
    example="jagswrap run model.jags --data data.json --monitor a,b",
    files=report_files([schema.DIAGNOSTICS], "traces"),
    output="fit",
    label=lambda keywords: stem_of(keywords.get("model", "extended")),
)
