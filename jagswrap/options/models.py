"""The options of `run`, `crosscheck` and `replicate`."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from jagswrap.options.computing import MOST_ITERATIONS, SamplerOptions
from jagswrap.options.declare import Option, Purpose, switch
from jagswrap.options.tables import FORMS, STAGES, TableFitOptions
from jagswrap.options.values import FilePath, Names, NodePairs, ResultOrPath

MAIN, CHECKS, COMPUTING = Purpose.MAIN, Purpose.MODEL_CHECKS, Purpose.COMPUTING
REPLICATIONS = (
    *("duration", "partners", "concurrency", "survival"),
    *(f"duration-{stage}" for stage in STAGES),
    *(f"partners-{kind}" for kind in ("new", "regular", "nonpaying")),
)


@dataclass
class ModelOptions(SamplerOptions):
    """A user's JAGS model, and what it is given."""

    model: Option[FilePath | None] = Option(
        MAIN, "MODEL", "A JAGS model file. In Python it may also be the model's text.", reads="file"
    )
    data: Option[Any] = Option(
        MAIN,
        "FILE",
        "A JSON, CSV, Excel, R dump or RDS file, or NAME=VALUE. In Python it may also be a dict, "
        "a DataFrame, an xarray Dataset, or a list of these.",
        reads="file",
        repeatable=True,
    )
    monitor: Option[Names | None] = Option(
        MAIN, "A,B", 'The variables to record, such as "a,b[2:3]".', repeatable=True
    )
    _: KW_ONLY
    inits: Option[Any] = Option(
        MAIN,
        "FILE",
        "Starting values, in any form that --data takes: one set, or one for each chain. In "
        "Python it may also be a function of the chain's number, from 0.",
        reads="file",
        repeatable=True,
    )
    modules: Option[Names | None] = Option(
        MAIN, "A,B", "The JAGS modules to load, such as glm.", repeatable=True
    )


@dataclass(kw_only=True)
class SampleOptions(ModelOptions):
    extend: Option[ResultOrPath | None] = Option(
        MAIN, "RESULT", "An earlier result to continue, in place of a new fit."
    )
    dims: Option[Mapping[str, Names] | None] = Option(
        CHECKS, "NODE=A,B", "The names of a variable's dimensions.", repeatable=True
    )
    coords: Option[Mapping[str, Sequence[Any]] | None] = Option(
        CHECKS, "DIM=X,Y", "The labels along a dimension.", repeatable=True
    )
    dic: Option[bool] = switch(CHECKS, "Add the deviance, pD and DIC, as rjags's dic.samples does.")
    log_likelihood: Option[NodePairs | None] = Option(
        CHECKS,
        "Y=NODE",
        'The node that holds the pointwise log likelihood of Y, such as "y=loglik", for arviz.loo.',
        repeatable=True,
    )
    predictive: Option[NodePairs | None] = Option(
        CHECKS,
        "Y=NODE",
        'The node that holds replicates of Y, such as "y=y_rep", for ArviZ\'s predictive plots.',
        repeatable=True,
    )
    burn_in: Option[int] = Option(
        COMPUTING,
        "N",
        "Iterations to discard after adaptation.",
        default=1000,
        limits=(0, MOST_ITERATIONS),
    )
    thin: Option[int] = Option(
        COMPUTING, "N", "Keep one draw in so many.", default=1, limits=(1, MOST_ITERATIONS)
    )
    spread_starts: Option[bool] = switch(
        COMPUTING, "Start each chain from its own draw of the prior."
    )
    until_ess: Option[float | None] = Option(
        COMPUTING, "N", "Sample until every bulk and tail effective sample size reaches this."
    )
    max_time: Option[str | float] = Option(
        COMPUTING,
        "TIME",
        'The time limit for --until-ess, in seconds or such as "10 min".',
        default="1 hour",
    )


@dataclass
class CrosscheckOptions(ModelOptions):
    model: Option[FilePath | None] = ModelOptions.model.but(shown="all of jagswrap's own models")
    _: KW_ONLY
    form: Option[str | None] = Option(
        MAIN,
        "NAME",
        "With no model, check only one form of the paper's models: counts or respondents.",
        choices=FORMS,
    )
    chains: Option[int] = SamplerOptions.chains.but(default=2)
    iterations: Option[int] = SamplerOptions.iterations.but(default=1000)
    engine: Option[str] = SamplerOptions.engine.but(
        help="The engine to compare with rjags: pyjags, or jags for JAGS's own program. Where "
        "rpy2 is not installed, jags is compared with pyjags."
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
