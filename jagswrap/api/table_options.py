"""The keyword arguments that the two table functions share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from jagswrap.api.common import given
from jagswrap.errors import InputError, require_choice
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.files.text import source_name
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.reader import read_tables
from jagswrap.inputs.tables.summaries import Summaries

METHODS = ("paper", "calibrated")


@dataclass(frozen=True)
class TableOptions:
    n: float | None = None
    design_effect: float | None = None
    encoding: str | None = None
    sheet: str | None = None


def described(source: Any) -> str | None:
    if source is None:
        return None
    return "a DataFrame" if hasattr(source, "columns") else source_name(source)


def check_method(method: str, source: Source | None, only_for: dict[str, dict[str, Any]]) -> None:
    """Refuse the options that were given and belong to the other method."""
    require_choice("--method", method, METHODS)
    if method == "paper" and source is None:
        raise InputError("Name a table. Published summaries alone need --method calibrated.")
    (other,) = set(METHODS) - {method}
    for name, value in only_for[other].items():
        if value is not None:
            option = "--" + name.replace("_", "-")
            why = " does not model interruptions, so it" if "stop" in name else ""
            raise InputError(
                f"The {method} method{why} cannot take {option}. Use --method {other}."
            )


def evidence_for(
    source: Source | None,
    options: TableOptions,
    unit: str | None,
    summaries_in: Callable[[str | None], Summaries],
) -> list[Evidence]:
    """`summaries_in` reads the figures that were typed, with bare numbers in a given unit."""
    if source is None:
        effect = 1 if options.design_effect is None else options.design_effect
        return [Evidence.of_summaries(summaries_in(unit), options.n, effect)]
    tables = read_tables(source, unit=unit, **given(options))
    summaries = summaries_in(tables[0].unit or unit)
    if summaries and len(tables) > 1:
        raise InputError(
            "One mean, median or pair of quartiles cannot serve several groups. Split the file."
        )
    return [Evidence.of_table(table.rescaled(), summaries) for table in tables]
