"""What rounded dates say of each partnership's duration, and the likelihood that follows.

First sex is uniform within its range. So each chance is the survival function averaged over a
stretch as wide as that range, and an end is the difference of two such averages.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from jagswrap.analyses.survival.distributions import Distribution
from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.analyses.survival.spells import has_whole_months, whole_months_only
from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.reader import Records

EXACT = 1e-3  # months; the step of times that are not rounded
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
# Cubed, the nodes crowd towards the start, where survival can fall infinitely fast.
_PLACES, _SHARES = ((_NODES + 1) / 2) ** 3, 1.5 * _WEIGHTS * ((_NODES + 1) / 2) ** 2


@dataclass(frozen=True)
class Rounded:
    """Each partnership's stretches start at these ages, and are `width` wide."""

    entered: np.ndarray  # it was reported because it lasted this long
    reached: np.ndarray  # it lasted this long
    gone: np.ndarray  # it did not last this long; infinite if it goes on
    width: np.ndarray
    single: np.ndarray
    weight: np.ndarray
    unit: np.ndarray

    def where(self, chosen: np.ndarray) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))


def recorded_step(records: Records) -> float:
    """The largest unit, in months, of which every duration is a whole number."""
    for step in sorted(MONTHS.values(), reverse=True):
        steps = records.duration / step
        if np.allclose(steps, steps.round(), rtol=0, atol=1e-4):
            return step
    return EXACT


def by_whole_months(records: Records) -> bool:
    """Whether the window's first and last months are partly observed, and so best excluded."""
    return has_whole_months(records) and recorded_step(records) == 1 and not records.leeway.any()


def rounded(records: Records, spells: Spells, unit: str) -> Rounded:
    step, window = recorded_step(records) / MONTHS[unit], records.file.layout.window
    if by_whole_months(records):
        whole = whole_months_only(records, spells, unit)
        reached = np.where(whole.ended, whole.exit - step, whole.exit)
        gone, width = np.where(whole.ended, whole.exit, np.inf), np.full(len(whole.exit), step)
        return Rounded(
            whole.entry - step, reached, gone, width, records.single, whole.weight, whole.unit
        )
    leeway = np.nan_to_num(records.leeway, posinf=0, neginf=0) / MONTHS[unit]
    coarse = leeway[:, 1:] > leeway[:, :1]
    first, last = np.where(coarse, leeway, np.array([[-step], [step]]) / 2)
    width, start = first[1] - first[0], spells.exit + first[0]
    truncated = (spells.entry > 0) | (records.first >= window)
    return Rounded(
        np.where(truncated, spells.entry + first[0], -width),
        start - np.where(spells.ended, last[1], last.mean(axis=0)),
        np.where(spells.ended, start - last[0], np.inf),
        width,
        records.single,
        spells.weight,
        spells.unit,
    )


class Stretches:
    """Averages of a survival function, which is 1 before age 0. Equal stretches are done once."""

    def __init__(self, start: np.ndarray, width: np.ndarray) -> None:
        keys, self._index = np.unique(np.round(start + 1j * width, 7), return_inverse=True)
        self._before = np.clip(-keys.real / keys.imag, 0, 1)
        after = (keys.imag * (1 - self._before))[:, None]
        ages = np.maximum(keys.real, 0)[:, None] + after * _PLACES
        self._log_ages = np.log(np.maximum(ages, 1e-300))
        self.before = self._before[self._index]  # the proportion of each that lies before age 0

    def log_survival(self, lasting: Distribution) -> np.ndarray:
        logs = lasting.log_survival(self._log_ages)
        after = logs[:, 0] + np.log(np.exp(logs - logs[:, :1]) @ _SHARES)
        return mix(self._before, 0, after)[self._index]


def mix(
    share: np.ndarray | float, log_one: np.ndarray | float, log_other: np.ndarray
) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.logaddexp(np.log(share) + log_one, np.log1p(-share) + log_other)


class Likelihood:
    """Partnerships that were recorded alike form one pattern, with one term."""

    def __init__(self, data: Rounded) -> None:
        single = np.nan_to_num(data.single, nan=-1)
        columns = [data.entered, data.reached, data.gone, data.width, single]
        patterns, self.pattern = np.unique(np.round(columns, 7), axis=1, return_inverse=True)
        entered, reached, gone, width, self._single = patterns
        self.weight = np.bincount(self.pattern, data.weight / data.weight.mean())
        self._ended = np.isfinite(gone)
        self._entered, self._reached = Stretches(entered, width), Stretches(reached, width)
        self._gone = Stretches(np.where(self._ended, gone, 0), width)

    def terms(self, family: str, parameters: np.ndarray) -> np.ndarray:
        share, lasting = parameters[0], Distribution(family, parameters)
        reached = self._reached.log_survival(lasting)
        fall = np.minimum(self._gone.log_survival(lasting) - reached, -1e-300)
        as_lasting = reached + np.where(self._ended, np.log(-np.expm1(fall)), 0)
        as_single = np.where(
            self._ended, np.maximum(self._reached.before - self._gone.before, 0), 0
        )
        as_single = np.where(self._single < 0, as_single, self._single)
        with np.errstate(divide="ignore"):
            seen = mix(share, np.log(as_single), np.where(self._single == 1, -np.inf, as_lasting))
            listed = mix(share, np.log(self._entered.before), self._entered.log_survival(lasting))
        return seen - listed
