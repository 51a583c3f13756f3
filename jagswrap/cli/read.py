from pathlib import Path
from typing import Annotated

from typer import Argument

import jagswrap
from jagswrap.cli import common as c


def read(
    table: Annotated[str, Argument(help=c.TABLE_HELP, metavar="TABLE")],
    variable: c.Variable = None,
    group: c.Groups = None,
    layout: c.Layout = None,
    unit: c.Unit = None,
    n: c.SampleSize = None,
    design_effect: c.DesignEffect = None,
    encoding: c.Encoding = None,
    sheet: c.Sheet = None,
    out: Annotated[
        Path | None, c.text("FILE", "Write the tidy table to this .csv file, or into this folder.")
    ] = None,
    as_json: c.Json = False,
) -> None:
    """Show how a published table is read, without fitting it."""
    options = {name: value for name, value in locals().items() if name not in ("out", "as_json")}
    result = jagswrap.read_table(**options)
    if out is not None:
        out = out if out.suffix.lower() == ".csv" else out / "table.csv"
        result.save(out)
    c.show(result, as_json)
    if out is not None:
        c.say(f"Tidy table: {out}")
