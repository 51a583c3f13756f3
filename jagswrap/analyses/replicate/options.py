"""The options of `replicate`."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from jagswrap.analyses.duration.options import STAGES
from jagswrap.analyses.run.options import MAIN
from jagswrap.core.options.computing import SamplerOptions
from jagswrap.core.options.declare import Option, switch
from jagswrap.core.options.tables import TableFitOptions
from jagswrap.core.options.values import FilePath

REPLICATIONS = (
    *("duration", "partners", "concurrency", "survival"),
    *(f"duration-{stage}" for stage in STAGES),
    *(f"partners-{kind}" for kind in ("new", "regular", "nonpaying")),
)


@dataclass
class ReplicateOptions(SamplerOptions):
    name: Option[str | None] = Option(
        MAIN,
        "[NAME]",
        "What to reproduce. The halves of Knight et al. (2023) are duration and partners, and its "
        "single models have names such as duration-censoring and partners-new. Morris & O'Gorman "
        "(1998) is concurrency, and Burington et al. (2010), on simulated records, is survival.",
        shown="all of Knight et al.",
        choices=REPLICATIONS,
    )
    _: KW_ONLY
    form: Option[str] = TableFitOptions.form.but(purpose=MAIN)
    rates: Option[Mapping[str, float] | FilePath | None] = Option(
        MAIN,
        "A=X,B=Y",
        "For concurrency, your own daily chances of gaining and losing a partner, or a file of "
        "them.",
        shown="the paper's",
        reads="file",
    )
    tune: Option[bool] = switch(
        MAIN,
        "For concurrency, fit the six rates to the paper's results for true dates. What follows "
        "is then fitted, not reproduced.",
    )
    repeats: Option[int] = Option(
        MAIN,
        "N",
        "For concurrency, the number of studies to simulate.",
        default=400,
        limits=(1, 100_000),
    )
    chains: Option[int] = SamplerOptions.chains.but(default=1)
    iterations: Option[int] = SamplerOptions.iterations.but(default=100_000)
