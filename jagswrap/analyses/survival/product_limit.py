"""The product-limit estimator with left truncation, for many sets of weights at once."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy import sparse

QUANTILES = {"q10": 0.1, "q25": 0.25, "median": 0.5, "q75": 0.75, "q90": 0.9}
_TOLERANCE = 1.5e-8  # R's, for a curve that lies exactly on a quantile's level


@dataclass(frozen=True)
class Spells:
    """Each is at risk from `entry` to `exit`, both included."""

    entry: np.ndarray
    exit: np.ndarray
    ended: np.ndarray
    weight: np.ndarray
    unit: np.ndarray  # what is resampled, or what errors are clustered by; from 0

    def where(self, chosen: np.ndarray) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def at_risk(self, times: np.ndarray) -> np.ndarray:
        entered = np.searchsorted(np.sort(self.entry), times, "right")
        return entered - np.searchsorted(np.sort(self.exit), times, "left")


class ProductLimit:
    """Curves are (time, sample) arrays over `times`: zero, each end, and the longest duration."""

    def __init__(self, spells: Spells, units: int) -> None:
        self.times = np.unique([0, *spells.exit[spells.ended], spells.exit.max()])
        shape = (len(self.times), units)
        last = np.searchsorted(self.times, spells.exit, "right") - 1
        before = np.searchsorted(self.times, spells.entry, "left") - 1
        late = before >= 0

        def by_unit(rows: np.ndarray, chosen: np.ndarray | slice) -> sparse.csc_array:
            places = (rows[chosen], spells.unit[chosen])
            return sparse.csc_array((spells.weight[chosen], places), shape)

        self._ends = by_unit(last, spells.ended)
        # Summed from the longest time back, these give the weight at risk.
        self._changes = by_unit(last, slice(None)) - by_unit(before, late)

    def curves(self, multipliers: np.ndarray) -> np.ndarray:
        ends = self._ends @ multipliers
        risk = np.cumsum((self._changes @ multipliers)[::-1], axis=0)[::-1]
        hazard = np.divide(ends, risk, out=np.zeros_like(ends), where=ends > 0)
        return np.cumprod(np.where(hazard > 1 - 1e-9, 0, 1 - hazard), axis=0)

    def at(self, curves: np.ndarray, times: np.ndarray) -> np.ndarray:
        return curves[np.searchsorted(self.times, times, "right") - 1]

    def quantile(self, curves: np.ndarray, share: float) -> np.ndarray:
        """Infinite where the curve stays above the level; the midpoint where it lies on it."""
        reaches = (curves > 1 - share + _TOLERANCE).sum(axis=0)
        passes = (curves > 1 - share - _TOLERANCE).sum(axis=0)
        first = np.append(self.times, np.inf)[reaches]
        return (first + np.append(self.times, self.times[-1])[passes]) / 2

    def restricted_mean(self, curves: np.ndarray, horizon: float) -> np.ndarray:
        return np.diff(np.minimum(self.times, horizon), append=horizon) @ curves
