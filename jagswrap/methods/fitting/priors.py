"""Gamma and lognormal distributions that stand in for a posterior in another model."""

from typing import Any

import numpy as np
from scipy.special import gammainc, ndtr

from jagswrap.methods.distributions import ENDS, through

_LEVELS = np.linspace(0.005, 0.995, 199)
# Beyond either, a distribution is a poor match: in its distribution function, or in its median.
MOST_DISTANCE, MOST_SHIFT = 0.05, 0.05


def fitted_priors(draws: np.ndarray) -> list[dict[str, Any]]:
    """Both have the draws' own 95% interval, and the closer comes first.

    `distance` is the largest gap between the distribution functions.
    """
    draws = np.sort(draws[np.isfinite(draws) & (draws > 0)])
    if draws.size < 10:
        return []
    lower, upper, median = np.quantile(draws, [*ENDS, 0.5])
    if np.log(upper / lower) < 1e-5:
        return []
    gamma, lognormal = (through(family, lower, upper) for family in ("gamma", "lognormal"))
    points = np.interp(_LEVELS, np.linspace(0, 1, draws.size), draws)
    fits = {
        gamma: gammainc(gamma.first, gamma.second * points),
        lognormal: ndtr((np.log(points) - lognormal.first) / lognormal.second),
    }
    rows = []
    for fit, levels in fits.items():
        quantiles = fit.quantiles(np.append(ENDS, 0.5))
        row: dict[str, Any] = dict.fromkeys(("shape", "rate", "meanlog", "sdlog"), np.nan)
        row |= {
            "distribution": fit.family,
            **fit.parameters,
            "distance": abs(levels - _LEVELS).max(),
        }
        row |= dict(zip(("lower", "upper", "median"), quantiles, strict=True))
        is_poor = row["distance"] > MOST_DISTANCE or abs(row["median"] / median - 1) > MOST_SHIFT
        rows.append(row | {"match": "poor" if is_poor else "good"})
    return sorted(rows, key=lambda row: row["distance"])
