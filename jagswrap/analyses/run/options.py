"""The options of `run`."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any

from jagswrap.core.errors import refusal
from jagswrap.core.options.computing import MOST_ITERATIONS, SamplerOptions
from jagswrap.core.options.declare import Option, Purpose, switch
from jagswrap.core.options.values import FilePath, Names, NodePairs, ResultOrPath

MAIN, CHECKS, COMPUTING = Purpose.MAIN, Purpose.MODEL_CHECKS, Purpose.COMPUTING


def _named_lists(entries: list[str]) -> dict[str, list[str]]:
    lists = {}
    for entry in entries:
        name, sign, values = entry.partition("=")
        if not sign:
            raise refusal("run.labels-unreadable", text=entry)
        lists[name.strip()] = [value.strip() for value in values.split(",")]
    return lists


@dataclass
class ModelOptions(SamplerOptions):
    """A user's JAGS model, and what it is given."""

    model: Option[FilePath | None] = Option(
        MAIN,
        "MODEL",
        "A JAGS model file. In Python it may also be the model's text.",
        reads="file",
        from_command_line=Path,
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
        "Starting values, in any form that {option.data} takes: one set, or one for each chain. In "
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
        CHECKS,
        "NODE=A,B",
        "The names of a variable's dimensions.",
        repeatable=True,
        from_command_line=_named_lists,
    )
    coords: Option[Mapping[str, Sequence[Any]] | None] = Option(
        CHECKS,
        "DIM=X,Y",
        "The labels along a dimension.",
        repeatable=True,
        from_command_line=_named_lists,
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
        'The time limit for {option.until_ess}, in seconds or such as "10 min".',
        default="1 hour",
    )
