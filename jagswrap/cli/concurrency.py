from typing import Annotated

from typer import Option

import jagswrap
from jagswrap.cli import common as c
from jagswrap.cli import records as r


def concurrency(
    records: r.File,
    respondents: Annotated[
        str | None, c.text("FILE", "Everyone interviewed, with their weights and groups.")
    ] = None,
    window: Annotated[str | None, c.text("SPAN", "Use partnerships active this recently.")] = None,
    preset: r.Preset = None,
    unit: r.Unit = None,
    weight: r.Weight = None,
    by: r.By = None,
    partner_type: Annotated[str | None, r.column("Kind of partner, for pairings.")] = None,
    to_interview: Annotated[
        bool, Option("--to-interview", help="Count ongoing partnerships up to the interview.")
    ] = False,
    date_error: Annotated[
        bool, Option("--date-error", help="Show how far date errors move each measure.")
    ] = False,
    recall_error: Annotated[
        float | None, c.text("N", "Times the paper's recall error. [default: 1]")
    ] = None,
    heaping: Annotated[float | None, c.text("N", "Share of dates rounded. [default: 1]")] = None,
    spouse: Annotated[str | None, c.text("A,B", "Partner types that are spouses.")] = None,
    repeats: Annotated[int | None, c.text("N", "Times to add errors. [default: 200]")] = None,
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
    """Overlap between partnerships, from individual records.

    One row a partnership, with the columns id, first_sex, last_sex and interview; or one row a
    respondent, with first_sex_1, last_sex_1, first_sex_2 and so on.
    """
    c.deliver(
        jagswrap.measure_concurrency,
        locals(),
        "concurrency",
        c.default_folder("concurrency", records),
    )
