"""Each measure of concurrency, as a value for every respondent and a way to average it."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

TIE_RULES = ("strict", "inclusive")
DHS_RULE = "dhs-rule"  # the case that has DHS's own rule for the point prevalence
PAIRS = ((0, 1), (0, 2), (1, 2))
POINT_MONTHS, YEAR_MONTHS = 6, 12


@dataclass(frozen=True)
class Partnerships:
    """Times are months before the interview. Each person's rows are together, partner 1 first."""

    people: int
    person: np.ndarray
    first: np.ndarray
    last: np.ndarray
    kind: np.ndarray  # an index into the kinds' names, or -1

    def sorted_by(self, *keys: np.ndarray) -> Self:
        return self.where(np.lexsort([*reversed(keys), self.person]))

    def where(self, chosen: np.ndarray) -> Self:
        columns = (self.person, self.first, self.last, self.kind)
        return type(self)(self.people, *(column[chosen] for column in columns))

    @property
    def rank(self) -> np.ndarray:
        counts = np.bincount(self.person, minlength=self.people)
        return np.arange(len(self.person)) - (np.cumsum(counts) - counts)[self.person]

    def latest_three(self) -> np.ndarray:
        """First sex, last sex and kind, as (3, partner, person), with NaN where there is none."""
        rank = self.rank
        table = np.full((3, 3, self.people), np.nan)
        columns = np.array([self.first, self.last, self.kind])
        table[:, rank[rank < 3], self.person[rank < 3]] = columns[:, rank < 3]
        return table


@dataclass(frozen=True)
class Measure:
    values: np.ndarray  # NaN for those to whom it does not apply
    unit: str = "proportion"
    is_median: bool = False

    @functools.cached_property
    def _rising(self) -> np.ndarray:
        known = np.flatnonzero(~np.isnan(self.values))
        return known[np.argsort(self.values[known])]

    def average(self, weights: np.ndarray) -> np.ndarray:
        """For each column of (person, sample) weights; NaN where it applies to nobody."""
        if not self.is_median:
            known = ~np.isnan(self.values)
            with np.errstate(invalid="ignore"):
                return (np.where(known, self.values, 0) @ weights) / (known @ weights)
        order = self._rising
        if not order.size:
            return np.full(weights.shape[1], np.nan)
        below = np.cumsum(weights[order], axis=0)
        ends = [(below < below[-1] * (0.5 + slack)).sum(axis=0) for slack in (-1e-12, 1e-12)]
        return np.where(below[-1] > 0, self.values[order][ends].mean(axis=0), np.nan)


def _before(earlier: np.ndarray | float, later: np.ndarray | float, ties: str) -> np.ndarray:
    return np.greater(earlier, later) if ties == "strict" else np.greater_equal(earlier, later)


def _anyone_overlaps(partnerships: Partnerships, ties: str) -> np.ndarray:
    found = np.zeros(partnerships.people, dtype=bool)
    one = np.arange(len(partnerships.person))
    for step in itertools.count(1):
        one = one[one + step < len(partnerships.person)]
        one = one[partnerships.person[one] == partnerships.person[one + step]]
        if not one.size:
            break
        other = one + step
        both = _before(partnerships.first[one], partnerships.last[other], ties)
        both &= _before(partnerships.first[other], partnerships.last[one], ties)
        found[partnerships.person[one[both]]] = True
    return found


def partners_at_point(partnerships: Partnerships, rule: str) -> np.ndarray:
    """Each person's partners six months before the interview.

    DHS counts completed months, so "6 months ago" lies before that moment, at either end.
    """
    ties = ("inclusive", "strict") if rule == DHS_RULE else (rule, rule)
    began = _before(partnerships.first, POINT_MONTHS, ties[0])
    spans = began & _before(POINT_MONTHS, partnerships.last, ties[1])
    return np.bincount(partnerships.person[spans], minlength=partnerships.people)


def unaids_measures(
    partnerships: Partnerships, ties: str, window: float, undated: np.ndarray | int = 0
) -> dict[str, Measure]:
    """Those of the three indicators that the window is long enough for.

    `undated` is each person's number of further partners in the year, whose dates are not usable.
    """
    found = {}
    if window >= POINT_MONTHS:
        found["point_prevalence"] = partners_at_point(partnerships, ties) >= 2
    if window >= YEAR_MONTHS - 0.01:  # "365 days" is a year
        year = partnerships.where(partnerships.last <= YEAR_MONTHS)
        overlap = found["cumulative_prevalence"] = _anyone_overlaps(year, ties)
        several = np.bincount(year.person, minlength=partnerships.people) + undated >= 2
        found["concurrent_share"] = np.where(several, overlap, np.nan)
    return {name: Measure(values.astype(float)) for name, values in found.items()}


def paper_measures(
    partnerships: Partnerships, ties: str, kinds: Sequence[str] = ()
) -> dict[str, Measure]:
    """Morris & O'Gorman's. Prevalences are among everyone, whatever their number of partners."""
    first, last, kind = partnerships.latest_three()
    shares = {"any": Measure(_anyone_overlaps(partnerships, ties).astype(float))}
    details = {}
    for recent, prior in PAIRS:
        pair = f"{recent + 1}_{prior + 1}"
        overlap = _before(first[recent], last[prior], ties) & _before(
            first[prior], last[recent], ties
        )
        shared = np.minimum(first[recent], first[prior]) - np.maximum(last[recent], last[prior])
        shares[f"overlap_{pair}"] = Measure(overlap.astype(float))
        length = np.where(overlap, shared, np.nan)
        details[f"length_mean_{pair}"] = Measure(length, "months")
        medians = {
            "length": length,
            "waiting": np.where(overlap, np.nan, abs(shared)),
            "crossover": np.where(overlap, first[recent] - last[prior], np.nan),
        }
        details |= {
            f"{name}_median_{pair}": Measure(v, "months", True) for name, v in medians.items()
        }
        typed = overlap & (kind[recent] >= 0) & (kind[prior] >= 0)
        for (a, one), (b, other) in itertools.product(enumerate(kinds), repeat=2):
            matches = (kind[recent] == a) & (kind[prior] == b)
            details[f"pairing_{pair}[{one}:{other}]"] = Measure(np.where(typed, matches, np.nan))
    return shares | details
