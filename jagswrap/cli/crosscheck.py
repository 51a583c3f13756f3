from pathlib import Path
from typing import Annotated

from typer import Argument

import jagswrap
from jagswrap.cli import common as c


def crosscheck(
    model: Annotated[Path | None, Argument(help="A JAGS model file.", metavar="[MODEL]")] = None,
    data: c.Data = None,
    monitor: c.Monitor = None,
    inits: c.Inits = None,
    modules: c.Modules = None,
    form: Annotated[str | None, c.text("NAME", "Only counts, or only respondents.")] = None,
    out: c.Out = None,
    as_json: c.Json = False,
    no_report: c.NoReport = False,
    seed: c.Seed = None,
    jobs: c.Jobs = None,
    chains: c.Chains = None,
    adapt: c.Adapt = None,
    iterations: c.Iterations = None,
    scheduler: c.Scheduler = None,
) -> None:
    """Compare pyjags with rjags, draw by draw.

    With no MODEL, all of jagswrap's own. By default 2 chains of 1,000 iterations, and a tenth of
    that for the respondents form. Exits 1 if the engines disagree.
    """
    c.deliver(jagswrap.crosscheck, locals(), "crosscheck", c.default_folder("crosscheck", model))
