from typing import Annotated

from typer import Argument, Option

import jagswrap
from jagswrap.cli import common as c


def pool(
    surveys: Annotated[str, Argument(help="A CSV or Excel sheet of surveys.", metavar="SURVEYS")],
    trend: Annotated[bool, Option("--trend", help="Let the stay change with the year.")] = False,
    at: Annotated[str | None, c.text("A,B", "With --trend, the years to report.")] = None,
    by: Annotated[str | None, c.text("COLUMN", "A category, such as region.")] = None,
    independent: Annotated[
        bool, Option("--independent", help="Treat samples of one study as unrelated.")
    ] = False,
    family: Annotated[
        str | None, c.text("NAME", "exponential, gamma, weibull, lognormal or two-kinds alone.")
    ] = None,
    edges: Annotated[
        str | None, c.text("NAME", "completed, rounded or paper, as in duration.")
    ] = None,
    unit: c.Unit = None,
    encoding: c.Encoding = None,
    sheet: c.Sheet = None,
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
    """One mean stay from many surveys, whatever each one printed.

    One row a published figure, with the columns survey, n, statistic and value; or one row a
    survey, with columns such as mean, sd, median, q1, q3 or table.
    """
    c.deliver(jagswrap.pool, locals(), "pool", c.default_folder("pool", surveys))
