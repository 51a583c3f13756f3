"""Figures for fits to published tables: the paper's, and the same ones for users' tables."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jagswrap.report.drawing import (
    colour,
    legend_above,
    line_style,
    log_scale,
    outline,
    panels,
    point_style,
    shortened,
    violin,
)

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

type Cases = Mapping[str, xr.Dataset]


def _reported_mark() -> object:
    from matplotlib.lines import Line2D

    return Line2D(
        [], [], color="black", marker="o", markersize=3.5, label="reported (95% interval)"
    )


def cumulative_durations(figure: Figure, groups: Mapping[str, Cases]) -> None:
    """The exponential distribution of durations at each stage's estimate, with its 95% band."""
    grid = panels(figure, len(groups), 2)
    for axes, (title, stages) in zip(grid, groups.items(), strict=True):
        means = {stage: posterior["duration"].to_numpy() for stage, posterior in stages.items()}
        years = np.linspace(0, 3.2 * max(draws.mean() for draws in means.values()), 200)
        for index, draws in enumerate(means.values()):
            low, high = (
                100 * -np.expm1(-years / end) for end in np.quantile(draws, [0.025, 0.975])
            )
            axes.fill_between(years, low, high, color=colour(index), alpha=0.18, linewidth=0)
            axes.plot(years, 100 * -np.expm1(-years / draws.mean()), **line_style(index))
            axes.plot(draws.mean(), 100 * -np.expm1(-1), "o", color=colour(index), mec="white")
        axes.set(xlim=(0, years[-1]), ylim=(0, 100), title=shortened(title, 38))
        axes.set(xlabel="Duration (years)", ylabel="Cumulative proportion (%)")
    legend_above(figure, list(next(iter(groups.values()))))


def is_crowded(groups: Mapping[str, Cases]) -> bool:
    """Whether there are too many violins for panels side by side."""
    return sum(map(len, groups.values())) > 9


def _name_groups(axes: Axes, names: list[str], letters_across: int) -> None:
    width = letters_across // len(names)
    wrapped = [textwrap.fill(shortened(name, 3 * width), width) for name in names]
    axes.set_xticks(range(len(names)), wrapped, size=7.5)
    for x in range(1, len(names)):
        axes.axvline(x - 0.5, color="0.85", linewidth=0.6)


def _legend_of_fills(figure: Figure, names: list[str]) -> None:
    from matplotlib.patches import Patch

    handles = [
        Patch(color=colour(index), alpha=0.65, linewidth=0, label=name)
        for index, name in enumerate(names)
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=3, title="From left to right")


def posterior_violins(
    figure: Figure, groups: Mapping[str, Cases], labels: Mapping[str, str], centre: str = "mean"
) -> None:
    """One panel a quantity, with groups along the axis and cases side by side."""
    stacked, several = is_crowded(groups), len(groups) > 1
    in_years = "duration" in labels  # then the panels share a scale
    grid = panels(figure, len(labels), 1 if stacked else len(labels), sharey=in_years)
    for axes, (quantity, label) in zip(grid, labels.items(), strict=True):
        ticks = {}
        for x, cases in enumerate(groups.values()):
            for index, (case, posterior) in enumerate(cases.items()):
                if quantity not in posterior:
                    continue
                draws = np.maximum(posterior[quantity].to_numpy().ravel(), 1e-12)
                at = x + (index - (len(cases) - 1) / 2) * 0.85 / len(cases)
                ticks[at] = case
                logs, height = outline(np.log(draws))
                violin(axes, at, (np.exp(logs), height), 0.8 / len(cases), colour(index))
                middle = getattr(np, centre)(draws)
                axes.plot(at, middle, "o", color="white", mec="black", mew=0.6, markersize=3)
        axes.set(ylabel=label, xlim=(-0.5, len(groups) - 0.5))
        if several:
            _name_groups(axes, list(groups), 92 if stacked else 46)
        else:
            slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
            axes.set_xticks(list(ticks), ticks.values(), **slant if len(ticks) > 3 else {})
            axes.set_title(shortened(next(iter(groups))))
    if several:
        _legend_of_fills(figure, list(next(iter(groups.values()))))
    for axes in grid:
        alike = [panel.dataLim for panel in (grid if in_years else [axes])]
        low, high = min(box.y0 for box in alike), max(box.y1 for box in alike)
        if high > 25 * low:
            log_scale(axes)
        else:
            axes.set_ylim(0, 1.05 * high)
        axes.tick_params(labelleft=True)


def _reported(axes: Axes, categories: pd.DataFrame, title: str, xlabel: str, shift: float) -> None:
    x = np.arange(len(categories))
    axes.vlines(
        x + shift, 100 * categories["lower"], 100 * categories["upper"], color="black", linewidth=1
    )
    axes.plot(x + shift, 100 * categories["share"], "o", color="black", markersize=3.5)
    names = [shortened(name.replace(" to ", "–"), 16) for name in categories["stratum"]]
    crowded = len(names) * max(map(len, names)) > 36
    axes.set_xticks(x, names, rotation=35 * crowded, ha="right" if crowded else "center")
    axes.set(title=shortened(title, 38), xlabel=xlabel, ylabel="Proportion (%)", ylim=(0, None))


def simulated_proportions(
    figure: Figure, groups: Mapping[str, tuple[pd.DataFrame, Cases]], xlabel: str
) -> None:
    """Reported proportions beside the posterior proportions of the simulated respondents."""
    for axes, (title, (categories, cases)) in zip(
        panels(figure, len(groups), 1), groups.items(), strict=True
    ):
        for index, posterior in enumerate(cases.values()):
            for x, draws in enumerate(
                100 * posterior["share"].to_numpy().reshape(-1, len(categories)).T
            ):
                at = x - 0.13 + 0.21 * index
                violin(axes, at, outline(draws, 1), 0.2, colour(index))
                axes.plot(at, draws.mean(), **point_style(index), mec="black", mew=0.4)
        _reported(axes, categories, title, xlabel, -0.33)
    legend_above(figure, list(next(iter(groups.values()))[1]), point_style, [_reported_mark()])


def fitted_proportions(
    figure: Figure, categories: pd.DataFrame, fit: pd.DataFrame, xlabel: str, ylabel: str = ""
) -> None:
    """Reported proportions beside those that the fitted model expects in the population."""
    groups = list(categories.groupby("group", sort=False))
    cases = list(fit["case"].unique())
    first = -0.15 * len(cases) / 2  # so that a category's points are centred on its label
    for axes, (group, reported) in zip(panels(figure, len(groups), 2), groups, strict=True):
        for index, case in enumerate(cases):
            rows = fit[(fit["group"] == group) & (fit["case"] == case)]
            x = np.arange(len(rows)) + first + 0.15 * (index + 1)
            axes.vlines(x, 100 * rows["lower"], 100 * rows["upper"], color=colour(index))
            axes.plot(x, 100 * rows["fitted"], **point_style(index))
        _reported(axes, reported, str(group), xlabel, first)
        if ylabel:
            axes.set_ylabel(ylabel)
    legend_above(figure, cases, point_style, [_reported_mark()])


def bias_curves(figure: Figure, curves: pd.DataFrame) -> None:
    recalls = list(curves["recall"].unique())
    assumptions = list(curves["assumption"].unique())
    grid = figure.subplots(2, len(recalls), sharex=True, sharey="row")
    labels = {"rate": "Rate of partner change, Q", "current": "Current partners, K"}
    for row, (quantity, label) in zip(grid, labels.items(), strict=True):
        for axes, recall in zip(row, recalls, strict=True):
            for index, assumption in enumerate(assumptions):
                curve = curves[(curves["recall"] == recall) & (curves["assumption"] == assumption)]
                axes.plot(curve["duration"], curve[quantity], **line_style(index))
            log_scale(axes, "x", (1,))
            log_scale(axes, "y", (1,))
            axes.minorticks_off()  # hundreds of them, which take longer than all the rest
        row[0].set_ylabel(label)
    for top, bottom, recall in zip(*grid, recalls, strict=True):
        top.set_title(f"Recall period {recall:g}")
        bottom.set_xlabel("Partnership duration")
    legend_above(figure, assumptions)
