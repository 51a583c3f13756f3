"""The options of `pool`."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.core.options.computing import SamplerOptions
from jagswrap.core.options.declare import Option, Purpose, switch
from jagswrap.core.options.reading import FileOptions
from jagswrap.core.options.tables import (
    MAIN,
    ReadOptions,
)
from jagswrap.core.options.values import Span, Table
from jagswrap.core.schema import DURATION_DISTRIBUTIONS

# More surveys settle the shared shape better, so their chains mix sooner.
MANY_SURVEYS = 35
CHAINS_FOR_FEW = {"iterations": 2000, "adapt": 300}
CHAINS_FOR_MANY = {"iterations": 800, "adapt": 200}


def _by_number_of_surveys(name: str) -> str:
    return f"{CHAINS_FOR_FEW[name]:,}, or {CHAINS_FOR_MANY[name]:,} from {MANY_SURVEYS} surveys"


@dataclass
class PoolOptions(SamplerOptions, FileOptions):
    surveys: Option[Table] = Option(
        MAIN,
        "SURVEYS",
        "A CSV or Excel file, with one row for each published figure or for each survey.",
        required=True,
        reads="table",
    )
    _: KW_ONLY
    trend: Option[bool] = switch(MAIN, "Let the mean duration change with the column year.")
    at: Option[str | float | Sequence[float] | None] = Option(
        MAIN, "A,B", 'With {option.trend}, the years to report, such as "1996,2019".'
    )
    by: Option[str | None] = Option(
        MAIN, "COLUMN", "A column, such as region, whose values each get their own mean duration."
    )
    independent: Option[bool] = switch(
        MAIN, "Treat samples of one study as unrelated, as published syntheses do."
    )
    family: Option[str | None] = Option(
        MAIN,
        "NAME",
        f"Fit one distribution of durations: {', '.join(DURATION_DISTRIBUTIONS)}.",
        shown="their Bayesian model average",
        choices=DURATION_DISTRIBUTIONS,
    )
    timescale: Option[Span] = DurationOptions.timescale.but(purpose=MAIN)
    edges: Option[str | None] = Option(
        Purpose.TABLE,
        "NAME",
        "The category boundaries, for surveys that state none: completed, rounded or paper, as in "
        "{command.duration}.",
        shown="summaries as printed, and tables in completed units",
        choices=("paper", "completed", "rounded"),
    )
    unit: Option[str | None] = ReadOptions.unit
    adapt: Option[int] = SamplerOptions.adapt.but(shown=_by_number_of_surveys("adapt"))
    iterations: Option[int] = SamplerOptions.iterations.but(
        shown=_by_number_of_surveys("iterations")
    )
