"""Trace and density plots."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

import numpy as np

from jagswrap.core.findings import Findings
from jagswrap.report.drawing import colour, outline, shortened
from jagswrap.report.page import Picture, Section
from jagswrap.report.terms import Terms

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_POINTS = 800


def _draw(figure: Figure, traces: list[tuple[str, np.ndarray]]) -> None:
    grid = figure.subplots(len(traces), 2, squeeze=False, width_ratios=[5, 2])
    for (trace, density), (name, draws) in zip(grid, traces, strict=True):
        shown = np.arange(0, draws.shape[1], -(-draws.shape[1] // MOST_POINTS))
        for index, chain in enumerate(draws[:8]):
            trace.plot(shown + 1, chain[shown], color=colour(index), linewidth=0.4, alpha=0.75)
            if (finite := chain[np.isfinite(chain)]).size:
                few_whole = (finite % 1 == 0).all() and np.ptp(finite) < 100
                density.plot(*outline(finite, 1 if few_whole else None), color=colour(index), lw=1)
        trace.set_title(shortened(name, 95), loc="left")
        density.set(yticks=[], ylim=(0, None))
        density.spines["left"].set_visible(False)
    grid[-1][0].set_xlabel("Draw")
    grid[-1][1].set_xlabel("Value")


def trace_section(findings: Findings, terms: Terms, most: int = 8) -> Section:
    """Where there are too many to draw, those with the fewest effective draws."""
    from jagswrap.sampling.posterior import elements  # loads xarray

    rows = findings.estimates.reset_index()
    rows = rows[rows["case"].isin([*findings.runs, "pooled"]) & rows["lower"].notna()]
    if findings.kind != "run":
        rows = rows[rows["quantity"] != "turnover"]  # one over the duration, so the same trace
    rows = rows.sort_values("ess", kind="stable").head(most).sort_values("index")
    wanted = list(zip(rows["case"], rows["quantity"], strict=True))
    several = len(findings.posteriors) > 1
    traces = []
    for case, pairs in itertools.groupby(wanted, key=lambda pair: pair[0]):
        draws = dict(elements(findings.posteriors[case]))
        group, name = terms.split(case)
        fit = ", ".join(filter(None, [shortened(group, 22), terms.term(name)]))
        for _, quantity in pairs:
            title = terms.quantities.get(quantity) or terms.quantity(quantity)
            traces.append((f"{fit}: {title}" if several else title, draws[quantity]))
    text = ["Each chain has its own colour. The chains should overlap and show no trend."]
    if len(traces) == most < len(findings.rows):
        text[0] += f" These are the {len(traces)} estimates with the fewest effective draws."
    picture = Picture("traces", (7, 0.4 + 1.05 * len(traces)), lambda f: _draw(f, traces))
    return Section("Traces and densities", text, picture=picture if traces else None)
