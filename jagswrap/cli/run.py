from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import jagswrap
from jagswrap.cli import common as c


def _pairs(entries: list[str] | None, option: str) -> dict[str, list[str]] | None:
    pairs = {}
    for entry in entries or []:
        name, sign, values = entry.partition("=")
        if not sign:
            raise jagswrap.InputError(f'{option} must be written NAME=A,B; got "{entry}".')
        pairs[name.strip()] = [value.strip() for value in values.split(",")]
    return pairs or None


def run(
    model: Annotated[Path | None, Argument(help="A JAGS model file.", metavar="MODEL")] = None,
    data: c.Data = None,
    monitor: c.Monitor = None,
    inits: c.Inits = None,
    burn_in: Annotated[int | None, c.text("N", "Iterations to discard. [default: 1000]")] = None,
    thin: Annotated[int | None, c.text("N", "Keep every Nth draw. [default: 1]")] = None,
    modules: c.Modules = None,
    dims: Annotated[
        list[str] | None, c.text("NODE=A,B", "Name a variable's dimensions. Repeatable.")
    ] = None,
    coords: Annotated[
        list[str] | None, c.text("DIM=X,Y", "Label a dimension's elements. Repeatable.")
    ] = None,
    until_ess: Annotated[
        float | None, c.text("N", "Sample until every variable has this many effective draws.")
    ] = None,
    max_time: Annotated[
        str | None, c.text("TIME", 'Limit for --until-ess: seconds, or "10 min". [default: 1h]')
    ] = None,
    extend: Annotated[Path | None, c.text("RESULT", "Continue a saved fit.")] = None,
    spread_starts: Annotated[
        bool, Option("--spread-starts", help="Start each chain from a draw of the prior.")
    ] = False,
    dic: Annotated[bool, Option("--dic", help="Report deviance, pD and DIC.")] = False,
    log_likelihood: Annotated[
        list[str] | None, c.text("Y=NODE", "The pointwise log likelihood of Y, for az.loo.")
    ] = None,
    predictive: Annotated[
        list[str] | None, c.text("Y=NODE", "The replicates of Y, for predictive plots.")
    ] = None,
    out: c.Out = None,
    as_json: c.Json = False,
    no_report: c.NoReport = False,
    draws: c.Draws = None,
    export: c.Export = None,
    seed: c.Seed = None,
    jobs: c.Jobs = None,
    chains: c.Chains = None,
    adapt: c.Adapt = None,
    iterations: c.Iterations = None,
    engine: c.Engine = None,
    scheduler: c.Scheduler = None,
) -> None:
    """Sample any JAGS model.

    By default 4 chains, each with 1,000 adaptation, 1,000 burn-in and 25,000 sampling iterations.
    """
    arguments = locals() | {"dims": _pairs(dims, "--dims"), "coords": _pairs(coords, "--coords")}
    folder = c.default_folder("run", model) if model else Path("results", "run-extended")
    c.deliver(jagswrap.sample, arguments, "run", folder)
