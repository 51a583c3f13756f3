"""Morris & O'Gorman's recall error and unit heaping."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from jagswrap.analyses.concurrency.measures import Partnerships
from jagswrap.core.units import DAYS_A_MONTH

MONTH, YEAR = DAYS_A_MONTH, 12 * DAYS_A_MONTH
UNITS = {"days": 1, "weeks": 7, "months": MONTH, "18 months": 18 * MONTH, "years": YEAR}
# Table A3: from the first day to the last, the finer unit gives way to the coarser.
MIXTURES = (
    (4, 10, "days", "weeks"),
    (15, 31, "weeks", "months"),
    (181, 365, "months", "years"),
    (510, 570, "18 months", "years"),
)


@dataclass(frozen=True)
class DateError:
    recall: float = 1.0  # times the paper's standard deviation
    heaping: float = 1.0  # the proportion of dates that are rounded
    left_at_end: float = 0.01  # the finer unit's chance just past a mixture; it sets the decay
    as_variance: bool = False  # the footnote's symbol, though its numbers are standard deviations

    def recalled(self, days: np.ndarray, random: np.random.Generator) -> np.ndarray:
        years = (0.2028 + 0.1013 * np.minimum(days / 365, 10)) ** (0.5 if self.as_variance else 1)
        errors = random.normal(0, self.recall * YEAR * years)
        return np.maximum(0, days + np.where(np.round(days) > 365, errors, 0))

    def unit_chances(self, days: np.ndarray) -> dict[str, np.ndarray]:
        whole = np.round(days)
        chances = {name: np.full(len(days), float(name == "days")) for name in UNITS}
        for start, end, finer, coarser in MIXTURES:
            inside, progress = whole >= start, np.maximum(whole - start + 1, 0) / (end - start + 2)
            kept = np.where(whole <= end, self.left_at_end**progress, 0)
            for name, chance in chances.items():
                chance[inside] = (kept * (name == finer) + (1 - kept) * (name == coarser))[inside]
        return chances

    def heaped(self, days: np.ndarray, random: np.random.Generator) -> np.ndarray:
        below = np.cumsum(list(self.unit_chances(days).values()), axis=0)[:-1]
        unit = np.take(list(UNITS.values()), (random.random(len(days)) >= below).sum(axis=0))
        return np.where(random.random(len(days)) < self.heaping, np.round(days / unit) * unit, days)

    def applied(
        self, true: Partnerships, spousal: np.ndarray, random: np.random.Generator
    ) -> Partnerships:
        """A spouse's two dates err independently; other partnerships move whole."""
        first, last = true.first * MONTH, true.last * MONTH
        end = self.recalled(last, random)
        start = end + first - last
        again = np.flatnonzero(spousal)
        while again.size:
            start[again], end[again] = (self.recalled(t[again], random) for t in (first, last))
            again = again[start[again] < end[again]]
        start, end = (np.round(self.heaped(t, random) / MONTH, 8) for t in (start, end))
        return dataclasses.replace(true, first=np.maximum(start, end), last=end)
