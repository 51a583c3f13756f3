"""Simulated people with life histories. Nothing here uses the models' formulas."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

MEAN_STAY, HISTORY_YEARS = 5, 250
RECALL, PARTNERSHIP = 12, 12  # months
HISTORY_MONTHS = 20 * PARTNERSHIP


def exponential(random, n):
    return random.exponential(MEAN_STAY, n)


def gamma(random, n):
    return random.gamma(2, MEAN_STAY / 2, n)


def weibull(random, n):
    return random.weibull(0.8, n) * MEAN_STAY / math.gamma(1 + 1 / 0.8)


def lognormal(random, n):
    return random.lognormal(math.log(MEAN_STAY) - 0.8**2 / 2, 0.8, n)


def two_kinds(random, n):
    """Half stay about six months, and half 9.5 years."""
    return random.exponential(random.choice([0.5, 9.5], n))


def short_and_settled(random, n):
    """Three in ten stay about a year. The rest have gamma stays of 6.7 years."""
    settled = random.gamma(3, 4.7 / 0.7 / 3, n)
    return np.where(random.random(n) < 0.3, random.exponential(1, n), settled)


def lognormal_and_weibull(random, n):
    """Half stay about a year, and half nine. Neither has the model's shape."""
    short = random.lognormal(-(0.6**2) / 2, 0.6, n)
    return np.where(
        random.random(n) < 0.5, short, random.weibull(1.5, n) * 9 / math.gamma(1 + 1 / 1.5)
    )


def three_kinds(random, n):
    return random.exponential(random.choice([0.75, 3, 11.25], n))


def fleeting(random, n):
    """Four in ten stay about a month, far less than the first stratum."""
    return np.where(
        random.random(n) < 0.4,
        random.exponential(1 / 12, n),
        random.gamma(2, (5 - 0.4 / 12) / 1.2, n),
    )


@dataclass(frozen=True)
class Stayers:
    stay: Callable
    growth: float = 0  # a year
    delay: float = 0  # years
    returns: float = 0  # the chance of another spell, after a gap of two years on average
    recruitment: float = 0  # the mean of an exponential wait until a newcomer can be reached
    eligible: float = 0  # years after leaving for which people can still be surveyed
    command, truth = "duration", MEAN_STAY

    def surveyed(self, random, n):
        """Of n people in the group today: years since first entry, and who ever stopped."""
        history = HISTORY_YEARS if self.growth >= 0 else 100
        years, stopped = np.zeros(0), np.zeros(0, dtype=bool)
        while len(years) < n:
            entered = random.uniform(0, history, 30 * n)
            cohort = (1 + self.growth) ** -entered
            entered = entered[random.random(len(entered)) < cohort / cohort.max()]
            left, spells = entered.copy(), np.zeros(len(entered))
            present, going = np.zeros(len(entered), dtype=bool), np.arange(len(entered))
            while going.size:
                left[going] -= self.stay(random, going.size)
                spells[going] += 1
                present[going] = left[going] < self.eligible
                going = going[(left[going] > 0) & (random.random(going.size) < self.returns)]
                left[going] -= random.exponential(2, going.size)
                going = going[left[going] > 0]
            seen = present & (
                entered >= self.delay + random.exponential(self.recruitment, len(entered))
            )
            years, stopped = np.append(years, entered[seen]), np.append(stopped, spells[seen] > 1)
        return years[:n], stopped[:n]


def gamma_rates(random, n):
    return random.gamma(1.5, 1 / 1.5, n)


def lognormal_rates(random, n):
    return random.lognormal(-(0.8**2) / 2, 0.8, n)


def pareto_rates(random, n):
    return random.pareto(1.5, n) / 2


@dataclass(frozen=True)
class Partnered:
    """`relative_rate` has mean 1. The `steady` always have one partner: when one leaves, the
    next arrives. Their partnerships last longer, and the others' less long."""

    relative_rate: Callable
    monthly_rate: float = 0.12
    steady: float = 0
    command = "partners"
    STEADY_MONTHS = 120

    @property
    def truth(self):
        return self.steady / self.STEADY_MONTHS + (1 - self.steady) * self.monthly_rate

    @property
    def mean_months(self):
        """Over all partnerships that begin."""
        return (self.steady + (1 - self.steady) * self.monthly_rate * PARTNERSHIP) / self.truth

    def answers(self, random, n):
        """Partners in the recall period."""
        rates = self.monthly_rate * self.relative_rate(random, n)
        owner = np.repeat(np.arange(n), random.poisson(rates * HISTORY_MONTHS))
        began = random.uniform(0, HISTORY_MONTHS, owner.size)
        recalled = began - random.exponential(PARTNERSHIP, owner.size) < RECALL
        changes = random.exponential(self.STEADY_MONTHS, (n, 8)).cumsum(axis=1) < RECALL
        counts = np.bincount(owner[recalled], minlength=n)
        return np.where(random.random(n) < self.steady, 1 + changes.sum(axis=1), counts)
