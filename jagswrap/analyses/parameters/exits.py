"""Two exponential compartments that approximate another distribution of durations.

Both arrangements keep the mean duration, and best match the current durations at steady state.
"""

import numpy as np
from scipy.special import gammaincc

from jagswrap.analyses.parameters.saved import Stay
from jagswrap.analyses.parameters.supply import thinned

_STARTS = np.array([0, 0.1, 0.25, 0.5, 1, 1.5, 2.5, 4, 7])  # in multiples of the mean duration
_STEPS = 70


def _times_so_far(stay: Stay) -> tuple[np.ndarray, np.ndarray]:
    """Cells' starts, in mean durations, and their proportions: as fitted, or else a gamma's."""
    mean, sd = (thinned(stay.steady[name])[:, None] for name in ("duration", "sd"))
    if stay.table is not None:
        return stay.table[0] / mean, thinned(stay.table[1])
    shape = (mean / sd) ** 2
    above = gammaincc(shape + 1, shape * _STARTS) - _STARTS * gammaincc(shape, shape * _STARTS)
    return np.broadcast_to(_STARTS, above.shape), -np.diff(above, append=0)


def _closest(stay: Stay, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of these pairs of means, relative to the overall mean, the best for estimate and draws."""
    present = (one * (other - 1) / (other - one))[:, None]  # the proportion in the first
    best = []
    for starts, shares in zip(*_times_so_far(stay), strict=True):
        above = present * np.exp(-starts / one[:, None])
        above += (1 - present) * np.exp(-starts / other[:, None])
        best.append((np.log(np.maximum(-np.diff(above, append=0), 1e-300)) @ shares).argmax())
    return one[best], other[best]


def side_by_side(stay: Stay) -> dict[str, np.ndarray]:
    """For durations more variable than exponential: a two-component mixture, short and long."""
    shorts, longs = np.meshgrid(np.geomspace(0.02, 0.98, _STEPS), np.geomspace(1.01, 12, _STEPS))
    short, long = _closest(stay, shorts.ravel(), longs.ravel())
    mean = thinned(stay.source["duration"])
    return {
        "short_share": (long - 1) / (long - short),
        "short_exit_rate": 1 / (short * mean),
        "long_exit_rate": 1 / (long * mean),
    }


def in_series(stay: Stay) -> dict[str, np.ndarray]:
    """For durations less variable than exponential: everyone passes through two stages."""
    firsts = np.linspace(0.01, 0.499, _STEPS)
    first, second = _closest(stay, firsts, 1 - firsts)
    mean = thinned(stay.source["duration"])
    return {"first_stage_rate": 1 / (first * mean), "second_stage_rate": 1 / (second * mean)}
