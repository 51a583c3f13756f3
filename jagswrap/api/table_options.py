"""The keyword arguments that the two table functions share."""

from typing import Any, cast

from jagswrap.api.common import Sampling
from jagswrap.errors import InputError, require_choice
from jagswrap.inputs.grid import Source
from jagswrap.inputs.shares import Table
from jagswrap.inputs.summaries import Summaries, stand_in_table
from jagswrap.inputs.tables import read_tables
from jagswrap.inputs.text import source_name

METHODS = ("paper", "calibrated")
READER_OPTIONS = ("n", "design_effect", "encoding", "sheet")


class TableOptions(Sampling, total=False):
    n: float | None
    design_effect: float | None
    encoding: str | None
    sheet: str | None


def split_options(options: TableOptions) -> tuple[dict[str, Any], Sampling]:
    """What was given for reading the table, and the rest."""
    reading = {k: v for k, v in options.items() if k in READER_OPTIONS and v is not None}
    return reading, cast(Sampling, {k: v for k, v in options.items() if k not in READER_OPTIONS})


def described(source: Any) -> str | None:
    if source is None:
        return None
    return "a DataFrame" if hasattr(source, "columns") else source_name(source)


def check_method(method: str, only_for: dict[str, dict[str, Any]]) -> None:
    """Refuse the options that were given and belong to the other method."""
    require_choice("--method", method, METHODS)
    (other,) = set(METHODS) - {method}
    for name, value in only_for[other].items():
        if value is not None:
            option = "--" + name.replace("_", "-")
            why = " does not model interruptions, so it" if "stop" in name else ""
            raise InputError(
                f"The {method} method{why} cannot take {option}. Use --method {other}."
            )


def tables_for(
    source: Source | None,
    summaries: Summaries | None,
    reading: dict[str, Any],
    unit: str | None = None,
) -> list[Table]:
    if source is None:
        if summaries is None:
            raise InputError("Name a table. Published summaries alone need --method calibrated.")
        sizes = {name: reading[name] for name in ("n", "design_effect") if name in reading}
        return [stand_in_table(summaries, **sizes)]
    tables = read_tables(source, unit=unit, **reading)
    if summaries and len(tables) > 1:
        raise InputError(
            "One mean, median or pair of quartiles cannot serve several groups. Split the file."
        )
    return tables
