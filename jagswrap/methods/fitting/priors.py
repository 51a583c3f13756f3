"""Gamma and lognormal distributions that stand in for a posterior in another model."""

from typing import Any

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr, ndtri

_LEVELS = np.linspace(0.005, 0.995, 199)
_ENDS = np.array([0.025, 0.975])
# Beyond either, a distribution is a poor match: in its distribution function, or in its median.
MOST_DISTANCE, MOST_SHIFT = 0.05, 0.05


def gamma_shape(log_ratio: float) -> float:
    """The shape whose 95% limits are this far apart."""
    from scipy.optimize import brentq

    def excess(log_shape: float) -> float:
        return np.ptp(np.log(gammaincinv(np.exp(log_shape), _ENDS))) - log_ratio

    least, most = -5.0, 35.0
    return float(np.exp(brentq(excess, least, most) if excess(least) > 0 else least))


def fitted_priors(draws: np.ndarray) -> list[dict[str, Any]]:
    """Both have the draws' own 95% interval, and the closer comes first.

    `distance` is the largest gap between the distribution functions.
    """
    draws = np.sort(draws[np.isfinite(draws) & (draws > 0)])
    if draws.size < 10:
        return []
    lower, upper, median = np.quantile(draws, [*_ENDS, 0.5])
    if (log_ratio := np.log(upper / lower)) < 1e-5:
        return []
    meanlog, sdlog = np.log(lower) + log_ratio / 2, log_ratio / np.ptp(ndtri(_ENDS))
    shape = gamma_shape(log_ratio)
    rate = gammaincinv(shape, _ENDS[1]) / upper
    points = np.interp(_LEVELS, np.linspace(0, 1, draws.size), draws)
    fits = {
        "gamma": (
            {"shape": shape, "rate": rate},
            gammaincinv(shape, [*_ENDS, 0.5]) / rate,
            gammainc(shape, rate * points),
        ),
        "lognormal": (
            {"meanlog": meanlog, "sdlog": sdlog},
            np.exp(meanlog + sdlog * ndtri([*_ENDS, 0.5])),
            ndtr((np.log(points) - meanlog) / sdlog),
        ),
    }
    rows = []
    for name, (parameters, quantiles, levels) in fits.items():
        row: dict[str, Any] = dict.fromkeys(("shape", "rate", "meanlog", "sdlog"), np.nan)
        row |= {"distribution": name, **parameters, "distance": abs(levels - _LEVELS).max()}
        row |= dict(zip(("lower", "upper", "median"), quantiles, strict=True))
        is_poor = row["distance"] > MOST_DISTANCE or abs(row["median"] / median - 1) > MOST_SHIFT
        rows.append(row | {"match": "poor" if is_poor else "good"})
    return sorted(rows, key=lambda row: row["distance"])
