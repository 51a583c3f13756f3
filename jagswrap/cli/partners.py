from typing import Annotated

import jagswrap
from jagswrap.cli import common as c
from jagswrap.cli import records as r


def partners(
    recall: Annotated[str, c.text("SPAN", 'The period asked about, such as "30 days".')],
    table: c.Table = None,
    duration: Annotated[
        str | None, c.text("SPAN", 'Mean partnership length: "4 months", or "2-6 months".')
    ] = None,
    duration_from: Annotated[
        str | None, c.text("RESULT", "Take the duration from a saved result of survival.")
    ] = None,
    per: Annotated[str, c.text("UNIT", "Give the rate per day, week, month or year.")] = "month",
    method: c.Method = "paper",
    mean: c.Mean = None,
    median: Annotated[str | None, c.text("VALUE", "calibrated: the published median.")] = None,
    sd: c.Sd = None,
    quartiles: c.Quartiles = None,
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
    """Partner change rate and current partners, from a published table.

    Give the table as it is printed; `jagswrap read` shows how it is read. Each group is fitted.
    """
    c.deliver(
        jagswrap.fit_partners, locals(), "partners", c.default_folder("partners", table, method)
    )
