"""The mean and SD of answers that may be ranges, or open at the top."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jagswrap.methods.distributions import Z
from jagswrap.methods.quantities.closed_form import Estimate

# The 95% limits for the mean excess over a top code lie this factor from its estimate, beside any
# sampling error. Lognormal tails are up to so much longer than exponential ones, and normal ones
# shorter.
TAIL_FACTOR = 2.0
OFF_CENTRE = 0.15  # of a range's width: how far from its middle its answers' mean may lie

type Variance = Callable[[np.ndarray], float]  # of the weighted mean of these values


@dataclass(frozen=True)
class Ranges:
    """Each answer lies between its ends, which are equal if it is exact."""

    low: np.ndarray
    high: np.ndarray  # infinite where it is open
    step: float = 0.0  # 1 where the ends are whole numbers, and both are included

    def __getitem__(self, rows: np.ndarray) -> "Ranges":
        return Ranges(self.low[rows], self.high[rows], self.step)

    @property
    def is_open(self) -> np.ndarray:
        return np.isinf(self.high)

    @property
    def width(self) -> np.ndarray:
        return np.where(self.is_open, 0, self.high - self.low)

    @property
    def as_recorded(self) -> np.ndarray:
        """The middle of each range, and the start of an open one."""
        return self.low + self.width / 2


def mean_excess(answers: Ranges, weights: np.ndarray) -> float | None:
    """Of open answers over their start, if the tail goes on falling as it last halved.

    None where no closed answers lie below them.
    """
    if not (top := weights[answers.is_open].sum()):
        return 0.0
    start = np.average(answers.low[answers.is_open], weights=weights[answers.is_open])
    below = ~answers.is_open & (answers.low < start) & (weights > 0)
    if not below.any():
        return None
    starts, place = np.unique(-answers.low[below], return_inverse=True)
    reaching = top + np.cumsum(np.bincount(place, weights[below]))
    at = min(np.searchsorted(reaching, 2 * top), len(starts) - 1)
    return float((start + starts[at]) / np.log(reaching[at] / top))


def interval_of(value: float, below: float, above: float, is_positive: bool) -> Estimate:
    """With the distances to its limits. A mean that cannot be negative never gets such draws."""
    if is_positive and value < 2 * below:
        lower = value * math.exp(-below / value)
        return Estimate.between(value, lower, value + max(above, below), "gamma")
    is_even = math.isclose(below, above, rel_tol=1e-6) or value <= below
    return Estimate.between(value, value - below, value + above, "normal" if is_even else "gamma")


def mean_and_sd(
    answers: Ranges,
    weights: np.ndarray,
    variance: Variance,
    size: float,
    excess: float = 0.0,
    less: np.ndarray | float = 0.0,
) -> tuple[Estimate, Estimate]:
    """`less` is taken from each answer. Errors from sampling, the ranges and the tail are added
    in quadrature."""
    is_open, width = answers.is_open, answers.width

    def figures(tail: float, shift: float = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        values = answers.as_recorded + shift * width + tail * is_open - less
        mean = np.average(values, weights=weights)
        within = width * (width + 2 * answers.step) / 12 + tail**2 * is_open
        squares = ((values - mean) ** 2 + within) * size / max(size - 1, 1)
        return np.array([mean, np.sqrt(np.average(squares, weights=weights))]), values, squares

    centre, values, squares = figures(excess)
    mean, sd = centre
    sampling = Z * np.sqrt([variance(values), variance(squares) / (4 * sd**2) if sd else 0])
    in_tail = size * np.average(is_open, weights=weights)
    factor = math.exp(math.hypot(math.log(TAIL_FACTOR), Z / math.sqrt(max(in_tail, 3))))
    ranges = figures(excess, OFF_CENTRE)[0] - centre
    below, above = (
        np.sqrt(sampling**2 + ranges**2 + (figures(excess * change)[0] - centre) ** 2)
        for change in (1 / factor, factor)
    )
    is_positive = values.min() >= 0 and mean > 0
    return (
        interval_of(float(mean), below[0], above[0], bool(is_positive)),
        interval_of(float(sd), below[1], above[1], bool(sd)),
    )
