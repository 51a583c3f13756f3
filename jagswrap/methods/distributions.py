"""Named distributions that R and SciPy both have, each found from its 95% limits."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv, logit, ndtri

ENDS = np.array([0.025, 0.975])
Z = float(ndtri(ENDS[1]))
# R's names for the parameters. A fixed value is a uniform distribution with no width.
PARAMETERS = {
    "gamma": ("shape", "rate"),
    "lognormal": ("meanlog", "sdlog"),
    "beta": ("shape1", "shape2"),
    "normal": ("mean", "sd"),
    "uniform": ("min", "max"),
}


@dataclass(frozen=True)
class Distribution:
    family: str
    first: float
    second: float

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(PARAMETERS[self.family], (self.first, self.second), strict=True))

    @property
    def is_fixed(self) -> bool:
        return self.family == "uniform" and self.first == self.second

    def quantiles(self, levels: np.ndarray = ENDS) -> np.ndarray:
        first, second = self.first, self.second
        match self.family:
            case "gamma":
                return gammaincinv(first, levels) / second
            case "lognormal":
                return np.exp(first + second * ndtri(levels))
            case "beta":
                return betaincinv(first, second, levels)
            case "normal":
                return first + second * ndtri(levels)
        return first + (second - first) * levels

    def draws(self, random: np.random.Generator, size: int) -> np.ndarray:
        second = 1 / self.second if self.family == "gamma" else self.second
        return getattr(random, self.family)(self.first, second, size)

    def text(self) -> str:
        if self.is_fixed:
            return ""
        digits = digits_for(*self.quantiles(np.array([0.025, 0.5, 0.975])))
        return written(self.family, self.parameters, digits)


def digits_for(lower: float, median: float, upper: float) -> int:
    """A narrow distribution needs more digits, or rounding would move it."""
    return 4 + int(np.log10(max(1, abs(median) / max(upper - lower, 1e-300) / 3)))


def written(family: str, parameters: dict[str, float], digits: int) -> str:
    values = ", ".join(f"{name} {value:.{digits}g}" for name, value in parameters.items())
    return f"{family}({values})"


def through(family: str, lower: float, upper: float) -> Distribution:
    """The limits are its 95% interval, or a uniform's bounds. Equal limits give a fixed value."""
    if family == "uniform" or lower == upper:
        return Distribution("uniform", lower, upper)
    if family == "beta":
        return _beta(lower, upper)
    if family == "gamma":
        shape = _gamma_shape(np.log(upper / lower))
        return Distribution(family, shape, float(gammaincinv(shape, ENDS[1])) / upper)
    low, high = np.log([lower, upper]) if family == "lognormal" else (lower, upper)
    return Distribution(family, float(low + high) / 2, float(high - low) / (2 * Z))


def _gamma_shape(log_ratio: float) -> float:
    """The shape whose 95% limits are this far apart."""
    from scipy.optimize import brentq  # slow to load

    def excess(log_shape: float) -> float:
        return np.ptp(np.log(gammaincinv(np.exp(log_shape), ENDS))) - log_ratio

    least, most = -5.0, 35.0
    if excess(most) > 0:
        return float(np.exp(most))
    return float(np.exp(brentq(excess, least, most) if excess(least) > 0 else least))


def _beta(lower: float, upper: float) -> Distribution:
    from scipy.optimize import least_squares

    ends, mean = logit([lower, upper]), (lower + upper) / 2

    def misses(logs: np.ndarray) -> np.ndarray:
        return logit(betaincinv(*np.exp(logs), ENDS).clip(1e-300, 1 - 1e-15)) - ends

    size = 16 * mean * (1 - mean) / (upper - lower) ** 2
    first, second = np.exp(least_squares(misses, np.log([size * mean, size * (1 - mean)])).x)
    return Distribution("beta", float(first), float(second))
