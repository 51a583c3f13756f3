"""A value or a range that was not estimated, as a step of a study."""

from jagswrap.analyses.assumed.options import AssumedOptions
from jagswrap.core.analysis import Analysis

ANALYSIS = Analysis(
    __name__,
    name="assumed",
    options=AssumedOptions,
    is_step=True,
    heading="Assumptions",
    own_name="assumed",
    gives=["duration_from"],
)
