"""A formula of other parameters, as a step of a study."""

from jagswrap.analyses.derived.options import DerivedOptions
from jagswrap.core.analysis import Analysis

ANALYSIS = Analysis(
    __name__,
    name="derived",
    options=DerivedOptions,
    is_step=True,
    heading="Derived parameters",
    own_name="derived",
)
