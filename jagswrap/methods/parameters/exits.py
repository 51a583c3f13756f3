"""Two exponential compartments that stand in for stays of another shape.

Both keep the mean stay, and come as close as they can to the times so far of a steady population.
"""

import numpy as np
from scipy.special import gammaincc

from jagswrap.methods.parameters.saved import Stay
from jagswrap.methods.parameters.supply import thinned

_STARTS = np.array([0, 0.1, 0.25, 0.5, 1, 1.5, 2.5, 4, 7])  # in mean stays
_STEPS = 70


def _times_so_far(stay: Stay) -> tuple[np.ndarray, np.ndarray]:
    """Cells' starts, in mean stays, and their shares: the fitted table's, or else a gamma's."""
    mean, sd = (thinned(stay.source[name])[:, None] for name in ("duration", "sd"))
    if stay.table is not None:
        return stay.table[0] / mean, thinned(stay.table[1])
    shape = (mean / sd) ** 2
    above = gammaincc(shape + 1, shape * _STARTS) - _STARTS * gammaincc(shape, shape * _STARTS)
    return np.broadcast_to(_STARTS, above.shape), -np.diff(above, append=0)


def _closest(stay: Stay, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of these pairs of mean times, in mean stays, the best for the estimate and for each draw."""
    present = (one * (other - 1) / (other - one))[:, None]  # the first one's share of the group
    best = []
    for starts, shares in zip(*_times_so_far(stay), strict=True):
        above = present * np.exp(-starts / one[:, None])
        above += (1 - present) * np.exp(-starts / other[:, None])
        best.append((np.log(np.maximum(-np.diff(above, append=0), 1e-300)) @ shares).argmax())
    return one[best], other[best]


def side_by_side(stay: Stay) -> dict[str, np.ndarray]:
    """For stays that vary more than an exponential's: entrants join a short class or a long."""
    shorts, longs = np.meshgrid(np.geomspace(0.02, 0.98, _STEPS), np.geomspace(1.01, 12, _STEPS))
    short, long = _closest(stay, shorts.ravel(), longs.ravel())
    mean = thinned(stay.source["duration"])
    return {
        "short_share": (long - 1) / (long - short),
        "short_exit_rate": 1 / (short * mean),
        "long_exit_rate": 1 / (long * mean),
    }


def in_series(stay: Stay) -> dict[str, np.ndarray]:
    """For stays that vary less: everyone passes through two stages."""
    firsts = np.linspace(0.01, 0.499, _STEPS)
    first, second = _closest(stay, firsts, 1 - firsts)
    mean = thinned(stay.source["duration"])
    return {"first_stage_rate": 1 / (first * mean), "second_stage_rate": 1 / (second * mean)}
