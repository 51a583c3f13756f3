from typing import Annotated

from typer import Argument

import jagswrap
from jagswrap.cli import common as c


def replicate(
    name: Annotated[
        str | None,
        Argument(help="duration, partners, concurrency, survival, or one model.", metavar="[NAME]"),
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
    form: c.Form = None,
    rates: Annotated[
        str | None, c.text("A=X,B=Y", "concurrency: your own daily chances, or a file of them.")
    ] = None,
    repeats: Annotated[
        int | None, c.text("N", "concurrency: studies to run. [default: 400]")
    ] = None,
) -> None:
    """Reproduce a paper's tables and figures.

    With no NAME, all of Knight & Mishra (2023): one chain, 1,000 adaptation and 100,000 sampling
    iterations for each fit. Exits 1 if the numbers do not agree with the published ones.

    concurrency is Morris & O'Gorman (1998). survival is Burington et al. (2010), on simulated
    records.
    """
    arguments = dict(locals())
    kind = f"replicate-{name}" if name in ("concurrency", "survival") else "replicate"
    c.deliver(jagswrap.replicate, arguments, kind, c.default_folder("replicate", name))
