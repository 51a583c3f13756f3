from typing import Annotated

from typer import Option

import jagswrap
from jagswrap.cli import common as c
from jagswrap.cli import records as r


def survival(
    records: r.File,
    window: Annotated[
        str | None, c.text("SPAN", 'How far back partners were listed: "12 months".')
    ] = None,
    fit: Annotated[
        bool, Option("--fit", help="Fit exponential, Weibull and lognormal distributions.")
    ] = False,
    respondents: Annotated[
        str | None, c.text("FILE", "Everyone interviewed; adds the network at the interview.")
    ] = None,
    preset: r.Preset = None,
    unit: r.Unit = None,
    weight: r.Weight = None,
    total: Annotated[str | None, r.column("Partners in all, to weight up those described.")] = None,
    by: r.By = None,
    cox: Annotated[
        str | None, c.text("A,B", "Cox covariates; factor(A) for numbered levels.")
    ] = None,
    cox_strata: Annotated[str | None, c.text("A,B", "Stratify the Cox model.")] = None,
    hiatus: Annotated[str | None, c.text("SPAN", "So long without sex ends a partnership.")] = None,
    horizon: Annotated[
        str | None, c.text("SPAN", "Limit of the restricted mean. [default: longest duration]")
    ] = None,
    whole_months: Annotated[
        bool, Option("--whole-months", help="Adjust by the months wholly inside the window.")
    ] = False,
    bootstrap: r.Bootstrap = None,
    strata: r.Strata = None,
    psu: r.Psu = None,
    missing: r.Missing = None,
    yes_no: r.YesNo = None,
    ago: r.Ago = None,
    date_order: r.DateOrder = None,
    id: r.Id = None,
    first_sex: r.FirstSex = None,
    last_sex: r.LastSex = None,
    first_sex_unit: r.FirstSexUnit = None,
    last_sex_unit: r.LastSexUnit = None,
    interview: r.Interview = None,
    entry: Annotated[str | None, r.column("In place of dates: its age at entry.")] = None,
    exit: Annotated[str | None, r.column("In place of dates: its age at exit.")] = None,
    ongoing: r.Ongoing = None,
    ended: r.Ended = None,
    duration: r.Duration = None,
    single: r.Single = None,
    partner: r.Partner = None,
    dictionary: r.Dictionary = None,
    encoding: c.Encoding = None,
    sheet: c.Sheet = None,
    out: c.Out = None,
    as_json: c.Json = False,
    no_report: c.NoReport = False,
    seed: c.Seed = None,
    jobs: c.Jobs = None,
) -> None:
    """Partnership duration, from individual records.

    One row a partnership, with the columns id, first_sex, last_sex, ongoing and interview.
    """
    c.deliver(jagswrap.fit_survival, locals(), "survival", c.default_folder("survival", records))
