"""Distributions of durations that are given by a mean and an SD. Each function works by draw."""

import numpy as np
from scipy.special import gammaincc, gammaln, ndtr

_SPREADS = np.geomspace(0.005, 12, 2000)  # of a Weibull: one over its shape
_LOG_SECOND_MOMENTS = gammaln(1 + 2 * _SPREADS) - 2 * gammaln(1 + _SPREADS)
# Times as multiples of the mean, and the first of them in each category of current duration
_TIMES = np.exp(np.arange(-7, 8, 0.1))
_CATEGORIES = np.searchsorted(_TIMES, [0, 0.1, 0.25, 0.5, 1, 1.5, 2.5, 4])
_LONGEST = 20  # times the mean; a model whose deaths need more cannot be matched


def weibull_spread(mean: np.ndarray | float, sd: np.ndarray | float) -> np.ndarray:
    return np.interp(np.log1p((sd / mean) ** 2), _LOG_SECOND_MOMENTS, _SPREADS)


def survival(family: str, mean: np.ndarray, sd: np.ndarray, times: np.ndarray) -> np.ndarray:
    """(draw, time). An exponential distribution is a gamma."""
    mean, sd = mean[:, None], sd[:, None]
    if family == "lognormal":
        variance = np.log1p((sd / mean) ** 2)
        return ndtr((np.log(mean / times) - variance / 2) / np.sqrt(variance))
    if family == "weibull":
        spread = weibull_spread(mean, sd)
        log_hazard = (np.log(times / mean) + gammaln(1 + spread)) / spread
        return np.exp(-np.exp(np.minimum(log_hazard, 50)))
    return gammaincc((mean / sd) ** 2, times * mean / sd**2)


def _current_durations(family: str, logs: np.ndarray, deaths: np.ndarray) -> np.ndarray:
    """(draw, category) at steady state, from the logs of the mean and of the SD over the mean."""
    mean, variation = np.exp(logs.T)
    present = survival(family, mean, mean * variation, _TIMES) * _TIMES
    sums = np.add.reduceat(present * np.exp(-deaths[:, None] * _TIMES), _CATEGORIES, axis=1)
    return sums / sums.sum(axis=1, keepdims=True)


def before_deaths(
    family: str, mean: np.ndarray, sd: np.ndarray, mortality: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mean and SD that, once deaths cut them short, give the same current durations.

    Also the largest difference that is left in any category's proportion.
    """
    logs, deaths = np.column_stack([0 * mean, np.log(sd / mean)]), mortality * mean
    wanted = _current_durations(family, logs, 0 * deaths)

    def misfit(at: np.ndarray) -> np.ndarray:
        return np.sqrt(_current_durations(family, at, deaths)) - np.sqrt(wanted)

    for _ in range(12):  # damped Gauss-Newton steps
        now = misfit(logs)
        slopes = np.stack([(misfit(logs + step) - now) / 1e-4 for step in 1e-4 * np.eye(2)], axis=1)
        curvature = slopes @ slopes.mT + 1e-5 * np.eye(2)
        logs -= np.linalg.solve(curvature, slopes @ now[..., None])[..., 0].clip(-0.5, 0.5)
        logs = logs.clip([-1, -4], [np.log(_LONGEST), 4])
    left = abs(_current_durations(family, logs, deaths) - wanted).max(axis=1)
    return mean * np.exp(logs[:, 0]), mean * np.exp(logs.sum(axis=1)), left
