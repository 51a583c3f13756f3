"""Gamma and lognormal distributions that stand in for a posterior in another model."""

from typing import Any

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr, ndtri

_LEVELS = np.linspace(0.005, 0.995, 199)
_ENDS = np.array([0.025, 0.975])


def fitted_priors(draws: np.ndarray) -> list[dict[str, Any]]:
    """Both by maximum likelihood, the closer first. `distance` is the largest gap in the CDF."""
    draws = np.sort(draws[np.isfinite(draws) & (draws > 0)])
    logs = np.log(draws)
    if draws.size < 10 or logs.std() < 1e-6:
        return []
    meanlog, sdlog = logs.mean(), logs.std()
    skew = np.log(draws.mean()) - meanlog
    shape = (3 - skew + np.sqrt((skew - 3) ** 2 + 24 * skew)) / (12 * skew)  # within 1.5% of ML
    rate = shape / draws.mean()
    points = np.interp(_LEVELS, np.linspace(0, 1, draws.size), draws)
    fits = {
        "gamma": (
            {"shape": shape, "rate": rate},
            gammaincinv(shape, _ENDS) / rate,
            gammainc(shape, rate * points),
        ),
        "lognormal": (
            {"meanlog": meanlog, "sdlog": sdlog},
            np.exp(meanlog + sdlog * ndtri(_ENDS)),
            ndtr((np.log(points) - meanlog) / sdlog),
        ),
    }
    blank = dict.fromkeys(("shape", "rate", "meanlog", "sdlog"), np.nan)
    rows: list[dict[str, Any]] = [
        {"distribution": name, **blank, **parameters, "lower": ends[0], "upper": ends[1]}
        | {"distance": abs(levels - _LEVELS).max()}
        for name, (parameters, ends, levels) in fits.items()
    ]
    return sorted(rows, key=lambda row: row["distance"])
