import os
import re
from typing import Annotated

import jagswrap
from jagswrap.cli import common as c
from jagswrap.cli import records as r

FROM_TABLE = "table"


def fill_bare_median(arguments: list[str]) -> list[str]:
    """`--median` may come without a value, which Typer cannot express."""
    filled = []
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        has_value = re.match(r"-?\.?\d", following) and not os.path.isfile(following)
        bare = word == "--median" and not has_value and following != FROM_TABLE
        filled.append(f"--median={FROM_TABLE}" if bare else word)
    return filled


def duration(
    table: c.Table = None,
    method: c.Method = "paper",
    stopped: Annotated[
        str | None, c.text("SHARE", "Share who ever stopped, as 45%, for interruptions.")
    ] = None,
    stopped_n: Annotated[float | None, c.text("N", "Sample size behind --stopped.")] = None,
    gap: Annotated[
        str | None, c.text("SPAN", "calibrated: mean time away, or a range. [default: 3m-5y]")
    ] = None,
    stage: Annotated[
        str | None, c.text("NAME", "Only sampling, censoring or interruption.")
    ] = None,
    median: Annotated[
        str | None, c.text("[SPAN]", "The published median; with no value, the table's.")
    ] = None,
    mean: c.Mean = None,
    sd: c.Sd = None,
    quartiles: c.Quartiles = None,
    growth: Annotated[
        str | None, c.text("SHARE", "calibrated: yearly growth in entrants, as 3% or -3%.")
    ] = None,
    delay: Annotated[
        str | None,
        c.text("SPAN", "calibrated: time before a newcomer is within reach, or gradual."),
    ] = None,
    edges: Annotated[
        str | None, c.text("NAME", "Between 0-2, 3-5: paper (2), completed (3), rounded, unknown.")
    ] = None,
    unit: c.Unit = None,
    column: c.Column = None,
    weight: r.Weight = None,
    strata: r.Strata = None,
    psu: r.Psu = None,
    by: r.By = None,
    missing: r.Missing = None,
    variable: c.Variable = None,
    group: c.Groups = None,
    layout: c.Layout = None,
    n: c.SampleSize = None,
    design_effect: c.DesignEffect = None,
    cap: Annotated[str | None, c.text("SPAN", "Longest time reported. [default: 35y]")] = None,
    min_duration: Annotated[str | None, c.text("SPAN", "Prior bound. [default: 0]")] = None,
    max_duration: Annotated[str | None, c.text("SPAN", "Prior bound. [default: 35y]")] = None,
    max_stops: Annotated[
        float | None, c.text("N", "Prior bound on mean stops. [default: 5]")
    ] = None,
    max_gap: Annotated[
        float | None, c.text("N", "Prior bound on the mean gap, in spells. [default: 5]")
    ] = None,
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
    form: c.Form = None,
) -> None:
    """Time in a risk group, from a published table.

    Give the table as it is printed; `jagswrap read` shows how it is read. Each group is fitted.
    """
    arguments = locals() | {"median": True if median == FROM_TABLE else median}
    c.deliver(
        jagswrap.fit_duration, arguments, "duration", c.default_folder("duration", table, method)
    )
