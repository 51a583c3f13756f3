"""A named distribution that follows a parameter's draws, among those that R and SciPy both have.

Each has the draws' own 95% interval, and one that is shifted has their median too.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv, logit, ndtri

from jagswrap.methods.fitting.priors import MOST_DISTANCE, MOST_SHIFT, gamma_shape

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
        values = ", ".join(f"{name} {value:.{digits}g}" for name, value in self.parameters.items())
        shift = f"{self.shift:.{digits}g} + " if self.shift else ""
        return f"{shift}{self.family}({values})"


def _stretched(standard: np.ndarray, lower: float, upper: float) -> tuple[float, float, np.ndarray]:
    """The location and scale that give standard quantiles these ends, and the new quantiles."""
    scale = (upper - lower) / (standard[-1] - standard[0])
    location = lower - scale * standard[0]
    return location, scale, location + scale * standard


def _normal(lower: float, upper: float) -> Fit:
    mean, sd, quantiles = _stretched(ndtri(_LEVELS), lower, upper)
    return Fit("normal", {"mean": mean, "sd": sd}, quantiles)


def _lognormal(lower: float, upper: float) -> Fit:
    mean, sd, logs = _stretched(ndtri(_LEVELS), np.log(lower), np.log(upper))
    return Fit("lognormal", {"meanlog": mean, "sdlog": sd}, np.exp(logs))


def _weibull(lower: float, upper: float) -> Fit:
    centre, spread, logs = _stretched(np.log(-np.log1p(-_LEVELS)), np.log(lower), np.log(upper))
    return Fit("Weibull", {"shape": 1 / spread, "scale": np.exp(centre)}, np.exp(logs))


def _gamma(lower: float, upper: float) -> Fit:
    shape = gamma_shape(np.log(upper / lower))
    standard = gammaincinv(shape, _LEVELS)
    rate = standard[-1] / upper
    return Fit("gamma", {"shape": shape, "rate": rate}, standard / rate)


def _inverse_gamma(lower: float, upper: float) -> Fit:
    inverse = _gamma(1 / upper, 1 / lower)
    return Fit("1 / gamma", inverse.parameters, 1 / inverse.quantiles[::-1])


def _inverse_weibull(lower: float, upper: float) -> Fit:
    inverse = _weibull(1 / upper, 1 / lower)
    return Fit("1 / Weibull", inverse.parameters, 1 / inverse.quantiles[::-1])


def _beta(lower: float, upper: float) -> Fit:
    from scipy.optimize import least_squares

    ends, mean = logit([lower, upper]), (lower + upper) / 2

    def misses(logs: np.ndarray) -> np.ndarray:
        limits = betaincinv(*np.exp(logs), _LEVELS[[0, -1]])
        return logit(limits.clip(1e-300, 1 - 1e-15)) - ends

    size = 16 * mean * (1 - mean) / (upper - lower) ** 2
    first, second = np.exp(least_squares(misses, np.log([size * mean, size * (1 - mean)])).x)
    return Fit("beta", {"shape1": first, "shape2": second}, betaincinv(first, second, _LEVELS))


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
    if is_proportion and least >= 0:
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
    # A narrow distribution needs more digits, or rounding would move it.
    digits = 4 + int(np.log10(max(1, abs(median) / (upper - lower) / 3)))
    allowed = MOST_SHIFT * (abs(median) if draws[0] >= 0 else upper - lower)
    for fits in _choices(limits, draws[0], is_proportion):
        for fit in sorted(fits, key=lambda fit: fit.distance(draws)):
            misses = abs(fit.quantiles[[0, _MIDDLE, -1]] + fit.shift - limits)
            if fit.distance(draws) <= MOST_DISTANCE and misses.max() <= allowed:
                return {"distribution": fit.text(digits), "match": "good"}
    return {"match": "poor"}
