"""Figures for pooled surveys."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from jagswrap.report.drawing import colour, log_scale, panels, shortened

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

DURATION = "Mean duration among entrants (years, log scale)"
TICKS = (1, 2, 3, 5, 7)  # durations often span less than a factor of ten


def forest(figure: Figure, surveys: pd.DataFrame, durations: pd.DataFrame) -> None:
    """`durations` has the estimates of duration, by case."""
    axes = figure.subplots()
    y, pooled = np.arange(len(surveys)), durations.loc["survey/" + surveys["survey"]]
    for index, (rows, middle, name) in enumerate(
        [(surveys, "alone", "each survey alone"), (pooled, "estimate", "partially pooled")]
    ):
        at = y + 0.3 * index - 0.15
        axes.hlines(at, rows["lower"], rows["upper"], color=colour(index), linewidth=1)
        axes.plot(rows[middle], at, "os"[index], color=colour(index), markersize=3, label=name)
    summary, below = durations.loc[["pooled", "new-survey"]], len(y) + np.array([0.5, 1.5])
    axes.hlines(below, summary["lower"], summary["upper"], color="black")
    axes.plot(summary["estimate"], below, "D", color="black", markersize=4)
    axes.axvline(summary["estimate"].iloc[0], color="0.7", linewidth=0.7, zorder=0)
    names = [
        *(shortened(name, 36) for name in surveys["survey"]),
        "The median survey",
        "A new setting",
    ]
    axes.set_yticks([*y, *below], names, fontsize=7.5)
    log_scale(axes, "x", TICKS)
    axes.set(ylim=(below[-1] + 0.7, -0.7), xlabel=DURATION)
    figure.legend(loc="outside upper center", ncols=2)


def trend(figure: Figure, surveys: pd.DataFrame, pooled: xr.Dataset, year: float) -> None:
    axes = figure.subplots()
    years = np.linspace(surveys["year"].min() - 1, surveys["year"].max() + 1, 40)
    duration, change = (pooled[name].to_numpy().reshape(-1, 1) for name in ("duration", "trend"))
    lower, middle, upper = np.quantile(
        duration * (1 + change) ** ((years - year) / 10), [0.025, 0.5, 0.975], axis=0
    )
    axes.fill_between(years, lower, upper, color=colour(1), alpha=0.25, linewidth=0)
    axes.plot(years, middle, color=colour(1), label="the median survey, with its 95% credible band")
    axes.vlines(
        surveys["year"], surveys["lower"], surveys["upper"], color=colour(0), alpha=0.3, lw=0.8
    )
    axes.plot(
        surveys["year"],
        surveys["alone"],
        "o",
        color=colour(0),
        markersize=3,
        label="each survey alone",
    )
    log_scale(axes, "y", TICKS)
    axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set(xlabel="Year", ylabel=DURATION)
    figure.legend(loc="outside upper center", ncols=2)


def fit(figure: Figure, figures: pd.DataFrame) -> None:
    by_unit = list(figures.groupby("unit"))
    for axes, (unit, rows) in zip(panels(figure, len(by_unit), 2), by_unit, strict=True):
        scale, words = (
            (100, "proportion below a boundary (%)")
            if unit == "proportion"
            else (1, "mean or quantile (years)")
        )
        reported, fitted, lower, upper = (
            scale * rows[c] for c in ("reported", "fitted", "lower", "upper")
        )
        axes.axline((0, 0), slope=1, color="0.7", linewidth=0.7)
        axes.vlines(reported, lower, upper, color=colour(0), alpha=0.4, linewidth=0.8)
        axes.plot(reported, fitted, "o", color=colour(0), markersize=3)
        worst = abs(reported - fitted).idxmax()
        name = shortened(rows.loc[worst, "survey"], 30)
        side = "right" if reported[worst] > reported.mean() else "left"
        axes.annotate(f" {name} ", (reported[worst], fitted[worst]), fontsize=7, ha=side)
        axes.set(xlabel=f"Reported {words}", ylabel=f"Fitted {words}")
