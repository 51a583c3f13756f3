"""Options for random numbers, cores and the JAGS sampler."""

import importlib.util
from concurrent.futures import Executor
from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Options, Purpose, switch

COMPUTING = Purpose.COMPUTING
MOST_ITERATIONS = 2**31 - 1
HAS_PYJAGS = importlib.util.find_spec("pyjags") is not None


@dataclass(kw_only=True)
class SeedOptions(Options):
    seed: Option[int] = Option(
        COMPUTING, "N", "The same seed gives the same numbers.", default=1, limits=(0, 2**63 - 1)
    )
    progress: Option[bool] = switch(COMPUTING, "Show progress on standard error.", python_only=True)


@dataclass(kw_only=True)
class CoreOptions(SeedOptions):
    jobs: Option[int | None] = Option(
        COMPUTING, "N", "The number of cores to use.", shown="all", limits=(1, 4096)
    )
    executor: Option[Executor | None] = Option(
        COMPUTING,
        "EXECUTOR",
        "A Dask Client or a concurrent.futures.Executor on which to do the work.",
        python_only=True,
    )
    scheduler: Option[str | None] = Option(
        COMPUTING, "ADDRESS", "The address of a Dask scheduler on which to do the work."
    )


@dataclass(kw_only=True)
class SamplerOptions(CoreOptions):
    """Each one that `Sampler` has as a field is passed on to it."""

    chains: Option[int] = Option(
        COMPUTING, "N", "The number of chains.", default=4, limits=(1, 1000)
    )
    adapt: Option[int] = Option(
        COMPUTING,
        "N",
        "Warm-up iterations in each chain, during which the samplers may adapt.",
        default=1000,
        limits=(0, MOST_ITERATIONS),
    )
    iterations: Option[int] = Option(
        COMPUTING,
        "N",
        "Sampling iterations in each chain.",
        default=25_000,
        limits=(1, MOST_ITERATIONS),
    )
    engine: Option[str] = Option(
        COMPUTING,
        "NAME",
        "The interface to JAGS: pyjags, rjags, or jags for JAGS's own program.",
        default="pyjags" if HAS_PYJAGS else "jags",
        shown="pyjags where it is installed, and otherwise jags",
        choices=("pyjags", "rjags", "jags"),
    )
