"""Each survey's fit and influence, and what the assumption of a steady state costs."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from jagswrap.analyses.pool.design import Design
from jagswrap.analyses.pool.jobs import GRID
from jagswrap.methods.calibrated.observed import Observed

CHECK_DRAWS = 200
_QUANTILES = {0.25: "q1", 0.5: "median", 0.75: "q3"}


def figures_fitted(
    observations: Sequence[Observed], names: Sequence[str], draws: dict[str, np.ndarray]
) -> Iterator[dict[str, Any]]:
    some = np.linspace(0, len(draws["spread"]) - 1, CHECK_DRAWS).astype(int)
    curves, log_grid = draws["log_hazard"][some], np.log(GRID)
    rising = np.maximum.accumulate(curves, axis=1)
    for at, (name, observed) in enumerate(zip(names, observations, strict=True)):
        scales = draws["log_scale"][some, at]
        figures: dict[str, tuple[str, float, Any]] = {}
        for time, share in zip(observed.starts[1:], np.cumsum(observed.shares), strict=False):
            hazards = [
                np.interp(np.log(time) - s, log_grid, c)
                for s, c in zip(scales, curves, strict=True)
            ]
            figures[f"under {time:.3g} years"] = ("proportion", share, -np.expm1(-np.exp(hazards)))
        for level, ends in observed.quantiles.items():
            times = [np.interp(np.log(-np.log1p(-level)), curve, log_grid) for curve in rising]
            figures[_QUANTILES[level]] = ("years", float(np.mean(ends)), np.exp(scales + times))
        if observed.mean:
            figures["mean"] = ("years", observed.mean[0], draws["so_far"][some, 0] * np.exp(scales))
        for figure, (unit, reported, fitted) in figures.items():
            lower, middle, upper = np.quantile(fitted, [0.025, 0.5, 0.975])
            row = {"survey": name, "figure": figure, "unit": unit, "reported": reported}
            yield row | {"fitted": middle, "lower": lower, "upper": upper}


def influence(alone: np.ndarray, design: Design, spread: float) -> dict[str, np.ndarray]:
    """How leaving each survey out would change the pooled mean and the trend, at the same shape.

    `alone` has draws of each one's log scale. This is least squares on their means and variances.
    """
    same_study = design.study[:, None] == design.study
    between = spread**2 * np.maximum(same_study / 2, np.eye(len(design.study)))
    inverse = np.linalg.inv(between + np.diag(alone.var(axis=0)))
    x, means = design.surveys, alone.mean(axis=0) - alone.mean()
    gain = np.linalg.solve(x.T @ inverse @ x + np.eye(x.shape[1]), x.T @ inverse)
    residual = inverse - inverse @ x @ gain
    change = -gain * (residual @ means) / np.diag(residual)
    trend = (
        np.full(len(means), np.nan) if design.decade is None else np.expm1(design.decade @ change)
    )
    return {"change": np.expm1(design.cases["pooled"] @ change), "trend_change": trend}


def sensitivity(so_far: float, decade: float | None) -> dict[str, float]:
    """For exponential durations, the factor on their mean that keeps the mean current duration."""
    t = so_far * np.linspace(0.005, 60, 6000)
    densities: dict[str, Callable[[float], np.ndarray]] = {
        "newcomers come within reach after a year on average": lambda d: (
            np.exp(-t / d) * -np.expm1(-t)
        ),
        "surveys admitted people who had left within a year": lambda d: np.exp(
            -np.maximum(t - 1, 0) / d
        ),
        "entrants grow by 3% a year": lambda d: np.exp(-t / d - 0.03 * t),
        "entrants fall by 3% a year": lambda d: np.exp(-t / d + 0.03 * np.minimum(t, 60)),
    }
    if decade:
        rate = np.log1p(decade) / 10
        densities["the exit rate had been changing at the trend's pace"] = lambda d: np.exp(
            -np.expm1(np.minimum(rate * t, 50)) / rate / d - 1e-3 * t / so_far
        )
    factors = np.geomspace(0.2, 10, 120)
    return {
        name: float(
            np.interp(
                so_far,
                [np.average(t, weights=density(f * so_far)) for f in factors],
                factors,
                np.nan,
                np.nan,
            )
        )
        for name, density in densities.items()
    }
