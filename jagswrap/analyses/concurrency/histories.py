"""Morris & O'Gorman's partnership histories, by jumping from one day with a change to the next.

Each day, each partnership may end and one may begin, independently. So the wait for each is
geometric, and the next change is on the earliest of those days; all that fall on it happen.
"""

from dataclasses import astuple, dataclass

import numpy as np

from jagswrap.analyses.concurrency.measures import Partnerships
from jagswrap.core.units import DAYS_A_MONTH

KINDS = ("s", "n")  # spousal and non-spousal
DAYS_A_YEAR = 365.25
SETTLED_DAY = round(50 * DAYS_A_YEAR)
# Table A1b, closed at 0 and, by its last slope, at 34 years.
ACTIVE_YEARS = (0, 6, 11, 19, 26, 29, 33, 34)
ACTIVE_SHARES = (0, 0.256, 0.505, 0.749, 0.901, 0.945, 0.989, 1)


@dataclass(frozen=True)
class Rates:
    """Table A1a: daily chances, and the proportion of new partners who are spouses."""

    gain_0: float = 4.9451e-3
    gain_1: float = 3.9246e-4
    gain_2: float = 7.0644e-5
    lose_spousal: float = 1.1682e-4
    lose_nonspousal: float = 1.1774e-3
    spousal: float = 0.4249


@dataclass(frozen=True)
class Histories:
    """Partnerships that touch each person's observation interval, unsorted and all kept."""

    partnerships: Partnerships
    earlier: np.ndarray  # began before the interval


def active_days(people: int, random: np.random.Generator) -> np.ndarray:
    years = np.interp(random.random(people), ACTIVE_SHARES, ACTIVE_YEARS)
    return np.round(years * DAYS_A_YEAR)


def simulate(
    rates: Rates, active: np.ndarray, random: np.random.Generator, settled_day: int = SETTLED_DAY
) -> Histories:
    """An interval opens with the first new partner after `settled_day` and lasts `active` days."""
    people = len(active)
    chances = np.array([*astuple(rates)[:3], 0, rates.lose_spousal, rates.lose_nonspousal, 0])
    with np.errstate(divide="ignore"):
        scales = -1 / np.log1p(-chances)
    scales[chances == 0] = np.inf
    opened = np.full(people, np.inf)
    who, day = np.arange(people), np.zeros(people)
    kind, began = np.full((people, 3), -1), np.zeros((people, 3))
    found = []
    while who.size:
        clocks = np.column_stack([np.where(kind < 0, 6, 4 + kind), (kind >= 0).sum(axis=1)])
        waits = np.floor(random.standard_exponential(clocks.shape) * scales[clocks]) + 1
        wait = waits.min(axis=1)
        day, happens = day + wait, waits == wait[:, None]
        interview = opened[who] + active[who]
        over = (day > interview) | np.isinf(day)
        gains = np.flatnonzero(happens[:, 3] & ~over)
        opens = gains[(day[gains] > settled_day) & np.isinf(interview[gains])]
        opened[who[opens]] = day[opens]

        ends = (kind >= 0) & (happens[:, :3] | over[:, None])
        row, slot = np.nonzero(ends & ((day >= opened[who]) & np.isfinite(opened[who]))[:, None])
        found.append([who[row], began[row, slot], day[row], kind[row, slot]])
        free = (kind[gains] < 0).argmax(axis=1)
        kind[ends] = -1
        kind[gains, free], began[gains, free] = (
            random.random(gains.size) >= rates.spousal,
            day[gains],
        )
        who, day, kind, began = who[~over], day[~over], kind[~over], began[~over]

    person, start, stop, kinds = (np.concatenate(part) for part in zip(*found, strict=True))
    interview = (opened + active)[person]
    first, last = ((interview - np.minimum(t, interview)) / DAYS_A_MONTH for t in (start, stop))
    return Histories(Partnerships(people, person, first, last, kinds), start < opened[person])


def last_three(histories: Histories, earlier: bool = False, by_start: bool = False) -> Partnerships:
    """By last sex, then the later start first. `earlier` keeps those begun before the interval."""
    kept = histories.partnerships.where(earlier | ~histories.earlier)
    kept = kept.sorted_by(kept.first) if by_start else kept.sorted_by(kept.last, kept.first)
    return kept.where(kept.rank < 3)
