"""The mean rate of partner change in classes of people, from the least active to the most.

A concentration function gives, draw by draw, the proportion of all partnerships that belongs to the
most active proportion of people.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import gammaincc, gammainccinv, ndtr, ndtri

from jagswrap.methods.fitting.model import Outcome

if TYPE_CHECKING:
    import xarray as xr

type Concentration = Callable[[float], np.ndarray]

_HIGHEST_COUNT = 100_000


def of_gamma_rates(shape: np.ndarray) -> Concentration:
    return lambda top: gammaincc(shape + 1, gammainccinv(shape, top))


def of_lognormal_rates(log_sd: np.ndarray) -> Concentration:
    return lambda top: ndtr(ndtri(top) + log_sd)


def of_counts(mean: np.ndarray, reaching: Callable[[int, np.ndarray], np.ndarray]) -> Concentration:
    """`reaching` gives the probability of a count or more, for the draws at some places."""

    def concentration(top: float) -> np.ndarray:
        others, places = np.zeros(len(mean)), np.arange(len(mean))
        for count in range(1, _HIGHEST_COUNT):
            beyond_the_top = reaching(count, places) - top
            places = places[beyond_the_top > 0]
            if not places.size:
                break
            others[places] += beyond_the_top[beyond_the_top > 0]
        return 1 - others / mean

    return concentration


def relative_rates(concentration: Concentration, classes: Sequence[float]) -> np.ndarray:
    """(class, draw): each class's mean over that of everyone."""
    held = np.array([concentration(top) for top in 1 - np.cumsum(classes)[:-1]])
    return np.maximum(-np.diff(held, axis=0, prepend=1, append=0), 0) / np.array(classes)[:, None]


def add_classes(outcome: Outcome, case: str, relative: np.ndarray) -> None:
    posterior: xr.Dataset = outcome.posteriors[case]
    for number, factors in enumerate(relative, start=1):
        name = f"class_{number}_rate"
        posterior[name] = posterior["rate"] * factors.reshape(posterior["rate"].shape)
        outcome.units[name] = outcome.units["rate"]
