"""A named distribution that follows a parameter's draws, among those that R and SciPy both have.

Each has the draws' own 95% interval, and one that is shifted has their median too.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from jagswrap.methods.distributions import digits_for, through, written
from jagswrap.methods.fitting.priors import MOST_DISTANCE, MOST_SHIFT

_LEVELS = np.linspace(0.025, 0.975, 191)  # the first, the middle and the last are those printed
_MIDDLE = len(_LEVELS) // 2
_SHIFTS = 1 - np.geomspace(0.9, 0.002, 30)  # as proportions of the lower limit


@dataclass(frozen=True)
class Fit:
    family: str
    parameters: dict[str, float]  # by R's names
    quantiles: np.ndarray  # at _LEVELS
    shift: float = 0.0

    def distance(self, draws: np.ndarray) -> float:
        """The largest gap between its distribution function and that of the sorted draws."""
        below = np.searchsorted(draws, self.quantiles + self.shift) / len(draws)
        return float(abs(below - _LEVELS).max())

    def text(self, digits: int) -> str:
        shift = f"{self.shift:.{digits}g} + " if self.shift else ""
        return shift + written(self.family, self.parameters, digits)


def _usual(family: str, lower: float, upper: float) -> Fit:
    found = through(family, lower, upper)
    return Fit(family, found.parameters, found.quantiles(_LEVELS))


_normal, _lognormal, _gamma, _beta = (
    functools.partial(_usual, family) for family in ("normal", "lognormal", "gamma", "beta")
)


def _weibull(lower: float, upper: float) -> Fit:
    standard = np.log(-np.log1p(-_LEVELS))
    spread = np.log(upper / lower) / (standard[-1] - standard[0])
    scale = lower * np.exp(-spread * standard[0])
    return Fit("Weibull", {"shape": 1 / spread, "scale": scale}, scale * np.exp(spread * standard))


def _inverse_gamma(lower: float, upper: float) -> Fit:
    inverse = _gamma(1 / upper, 1 / lower)
    return Fit("1 / gamma", inverse.parameters, 1 / inverse.quantiles[::-1])


def _inverse_weibull(lower: float, upper: float) -> Fit:
    inverse = _weibull(1 / upper, 1 / lower)
    return Fit("1 / Weibull", inverse.parameters, 1 / inverse.quantiles[::-1])


def _shifted(family: Callable[[float, float], Fit], limits: np.ndarray) -> Fit:
    """A shift skews it further, until it has the median too."""
    lower, median, upper = limits
    shifts = lower * _SHIFTS
    medians = [one + family(lower - one, upper - one).quantiles[_MIDDLE] for one in shifts]
    shift = float(np.interp(-median, -np.array(medians), shifts))
    fit = family(lower - shift, upper - shift)
    return Fit(fit.family, fit.parameters, fit.quantiles, shift)


def _choices(limits: np.ndarray, least: float, is_proportion: bool) -> Iterator[list[Fit]]:
    """The most familiar first. None gives a sign that the draws lack, or a proportion over 1."""
    lower, _, upper = limits
    if is_proportion and (least >= 0 or lower > 0):
        yield [_beta(lower, upper)] if lower > 0 and upper < 1 else []
    elif least < 0:
        yield [_normal(lower, upper)]
    elif lower > 0:
        yield [_gamma(lower, upper), _lognormal(lower, upper)]
        yield [family(lower, upper) for family in (_weibull, _inverse_gamma, _inverse_weibull)]
        yield [_shifted(family, limits) for family in (_gamma, _lognormal, _weibull)]


def following(draws: np.ndarray, is_proportion: bool) -> dict[str, str]:
    """The `distribution` and `match` of parameters.csv. A value that is fixed has neither."""
    draws = np.sort(draws)
    if draws.size < 10:
        return {}
    lower, median, upper = limits = np.quantile(draws, [0.025, 0.5, 0.975])
    if upper - lower <= 1e-5 * abs(median):
        return {}
    digits = digits_for(lower, median, upper)
    allowed = MOST_SHIFT * (abs(median) if draws[0] >= 0 else upper - lower)
    for fits in _choices(limits, draws[0], is_proportion):
        for fit in sorted(fits, key=lambda fit: fit.distance(draws)):
            misses = abs(fit.quantiles[[0, _MIDDLE, -1]] + fit.shift - limits)
            if fit.distance(draws) <= MOST_DISTANCE and misses.max() <= allowed:
                return {"distribution": fit.text(digits), "match": "good"}
    return {"match": "poor"}
