"""How a survey of STIsim's agents compares with the real one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters import sheets
from jagswrap.core.findings import Findings
from jagswrap.core.wording import number
from jagswrap.report.drawing import colour, log_scale
from jagswrap.report.page import Picture, Section, fixed, formatted, interval

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NETWORK_MEASURES = {
    "mean_degree": "Mean degree",
    "ongoing_age": "Age of ongoing partnerships",
    "no_partner": "No partner in the year",
    "two_or_more_in_year": "Two or more partners in the year",
    "two_or_more": "Two or more partners now",
    "new_partner_rate": "New partners",
    "single_rate": "Single encounters",
}
_FURTHEST = 20  # times the survey's value, or one over that; a point beyond is drawn at the edge


def _shown(value: float, row: Any) -> str:
    return number(100 * value if row.unit == "proportion" else value)


def _title(row: Any) -> str:
    unit = {"proportion": "%", "partners": ""}.get(row.unit, row.unit)
    return NETWORK_MEASURES[row.measure] + (f" ({unit})" if unit else "")


def _draw(figure: Figure, table: pd.DataFrame) -> None:
    table = table[table["survey"] > 0]
    axes, places = figure.subplots(), np.arange(len(table))

    def relative(column: str) -> pd.Series:
        return (table[column] / table["survey"]).clip(1 / _FURTHEST, _FURTHEST)

    axes.axvline(1, color="black", linewidth=0.7)
    ends, label = (1 - sheets.CLOSE_MATCH, 1 + sheets.CLOSE_MATCH), f"±{sheets.CLOSE_MATCH:.0%}"
    axes.vlines(ends, -0.5, len(table) - 0.5, "black", "dotted", linewidth=0.7, label=label)
    if table["lower"].notna().any():
        lower, width = relative("lower"), relative("upper") - relative("lower")
        axes.barh(places, width, 0.6, lower, color="0.85", label="Survey's 95% interval")
    hollow = {"markerfacecolor": "white", "color": colour(1)}
    axes.plot(relative("before"), places, "o", label="Before tuning", ms=8, **hollow)  # type: ignore[arg-type]
    axes.plot(relative("simulated"), places, "s", label="After tuning", ms=5, color=colour(0))
    reach = 1.15 * max(1.3, np.exp(np.abs(np.log([*map(relative, ("before", "simulated"))])).max()))
    ticks = (1, 2, 5) if reach > 4 else (1, 1.25, 1.5, 2, 3, 4, 5, 6.7, 8)
    log_scale(axes, "x", ticks)
    axes.set_xticks([], minor=True)
    names = [
        NETWORK_MEASURES[row.measure] + (" (not tuned)" if row.tuned == "no" else "")
        for row in table.itertuples()
    ]
    axes.set_yticks(places, names)
    axes.set(xlim=(1 / reach, reach), ylim=(len(table) - 0.5, -0.5))
    axes.set_xlabel("Simulated value divided by the survey's (log scale)")
    figure.legend(loc="outside upper center", ncols=4)


def match_sections(findings: Findings) -> list[Section]:
    if sheets.MATCH not in findings:
        return []
    table = findings[sheets.MATCH]
    columns: dict[str, Any] = {
        "Measure": _title,
        "Tuned": "tuned",
        "Survey": lambda row: (
            f"{_shown(row.survey, row)} "
            + interval(row.lower, row.upper, lambda end: _shown(end, row))
        ),
        "Before tuning": lambda row: _shown(row.before, row),
        "Simulated": lambda row: _shown(row.simulated, row),
        "Difference": lambda row: fixed(row.difference, "+.0%"),
        "Met": "met",
    }
    fresh = (findings[sheets.MATCH_RUNS]["stage"] == "after").sum()
    text = (
        f"Simulated values are means over {fresh} runs with seeds that the tuning never saw. A "
        f"measure is met if it is within {sheets.CLOSE_MATCH:.0%} of the survey's, or inside its "
        "95% bootstrap interval. Before tuning, STIsim had the surveys' values and its own "
        "defaults."
    )
    picture = Picture("match", (6.8, 1.2 + 0.35 * len(table)), lambda f: _draw(f, table))
    return [Section("The survey and STIsim", [text], formatted(table, columns), picture, True)]
