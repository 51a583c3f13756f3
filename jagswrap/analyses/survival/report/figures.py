"""Duration curves with their bands and numbers at risk."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from jagswrap.analyses.survival import sheets
from jagswrap.core.findings import Findings, within
from jagswrap.report.drawing import colour, line_style, panels, shortened
from jagswrap.report.terms import DURATION_DISTRIBUTIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TRUTH = "truth"


def draw_curves(
    axes: Axes, curves: pd.DataFrame, labels: Mapping[str, str], unit: str, bands: bool = True
) -> None:
    """Time is on a log scale from the first tick, since durations run from a night to decades."""
    for index, (case, label) in enumerate(labels.items()):
        curve = curves[curves["case"] == case]
        style = {"color": "black", "ls": ":"} if case == TRUTH else line_style(index)
        axes.step(
            curve["time"], 100 * curve["survival"], where="post", label=shortened(label), **style
        )
        if bands and len(band := curve.dropna(subset="lower")):
            ends = 100 * band["lower"], 100 * band["upper"]
            axes.fill_between(
                band["time"], *ends, step="post", color=colour(index), alpha=0.2, lw=0
            )
    longest = max(curves["time"].max(), 1e-3)
    ticks = [step * 10.0**power for power in range(-1, 6) for step in (1, 3)]
    ticks = [tick for tick in ticks if longest / 1000 <= tick <= longest] or [longest]
    axes.set_xscale("symlog", linthresh=ticks[0], linscale=0.45)
    axes.set_xticks([0, *ticks], [f"{tick:g}" for tick in (0, *ticks)])
    axes.set_xticks([], minor=True)
    axes.set(xlim=(0, longest), ylim=(0, 100), xlabel=f"Duration ({unit}, log scale)")
    axes.set_ylabel("Partnerships still ongoing (%)")


def curves_at_risk(figure: Figure, findings: Findings, labels: Mapping[str, str]) -> None:
    top, below = figure.subplots(2, sharex=True, height_ratios=[15, len(labels) + 0.5])
    draw_curves(top, findings[sheets.CURVES], labels, findings.rows[0]["unit"])
    top.tick_params(labelbottom=True)
    names = [shortened(label) for label in labels.values()]
    columns = min(4, 100 // (max(map(len, names), default=0) + 5))  # as many as fit across
    figure.legend(top.lines, names, loc="outside upper center", ncols=columns)
    for index, case in enumerate(labels):
        for row in findings[sheets.AT_RISK][findings[sheets.AT_RISK]["case"] == case].itertuples():
            below.text(row.time, index, f"{row.at_risk:,}", ha="center", va="center", size=7.5)
    below.set_ylim(len(labels) - 0.5, -0.5)
    below.set_yticks(range(len(labels)), [shortened(text, 20) for text in labels.values()])
    for index, label in enumerate(below.get_yticklabels()):
        label.set_color(colour(index))
    below.tick_params(length=0, labelbottom=False, pad=20)
    below.spines[:].set_visible(False)
    below.set_title("Number at risk", loc="left", size=8)


def fits_over_curves(figure: Figure, findings: Findings, groups: list[str]) -> None:
    fitted, unit = findings[sheets.FITTED_CURVES], findings.rows[0]["unit"]
    for axes, group in zip(panels(figure, len(groups), 2), groups, strict=True):
        draw_curves(axes, findings[sheets.CURVES], {within(group, "adjusted"): "adjusted"}, unit)
        for index, name in enumerate(("exponential", "weibull", "lognormal"), start=1):
            if len(curve := fitted[fitted["case"] == within(group, name)]):
                axes.plot(
                    curve["time"],
                    100 * curve["survival"],
                    label=DURATION_DISTRIBUTIONS[name],
                    **line_style(index),
                )
        axes.set_title(shortened(group) or "All partnerships", loc="left")
        axes.set_ylabel("Still ongoing (%)")
        axes.legend()
