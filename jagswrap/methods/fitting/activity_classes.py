"""The mean rate of partner change in classes of people, from the least active to the most.

A concentration function gives, draw by draw, the proportion of all partnerships that belongs to the
most active proportion of people.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import gammaincc, gammainccinv, ndtr, ndtri

from jagswrap.errors import InputError
from jagswrap.methods.fitting.model import Outcome

if TYPE_CHECKING:
    import xarray as xr

type Concentration = Callable[[float], np.ndarray]

MOST_CLASSES, SMALLEST_CLASS = 10, 0.001
_HIGHEST_COUNT = 100_000


def parse_classes(given: str | Sequence[str | float]) -> list[float]:
    """Percentages or proportions, as proportions."""
    text = given if isinstance(given, str) else ",".join(map(str, np.atleast_1d(given).tolist()))
    parts = re.split(r"\s*[,;]\s*|\s+", text.replace("%", "").strip())
    if not all(re.fullmatch(r"\d*\.?\d+", part) for part in parts) or len(parts) < 2:
        raise InputError(
            "--classes takes the percentage of people in each class, from the least active to the "
            f'most, as in --classes 80,15,5; got "{text}".'
        )
    sizes = np.array(parts, dtype=float)
    if min(abs(sizes.sum() / whole - 1) for whole in (1, 100)) > 0.0101:
        raise InputError(f'--classes must add up to 100, but "{text}" adds up to {sizes.sum():g}.')
    if len(sizes) > MOST_CLASSES or sizes.min() / sizes.sum() < SMALLEST_CLASS - 1e-9:
        raise InputError(
            f"--classes takes at most {MOST_CLASSES} classes, each with {SMALLEST_CLASS:.1%} of "
            f'people or more; got "{text}".'
        )
    return (sizes / sizes.sum()).round(10).tolist()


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
