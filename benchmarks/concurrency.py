"""1,000 histories against the day-by-day loop, and growth with the number of people"""

import random

import numpy as np

import jagswrap
from benchmarks.measure import growth, seconds, verdict
from benchmarks.survival import simulated
from jagswrap.analyses.concurrency.histories import (
    SETTLED_DAY,
    Rates,
    active_days,
    last_three,
    simulate,
)
from tests.analyses.concurrency.day_by_day import history


def histories(people):
    generator = np.random.default_rng(1)
    return lambda: last_three(simulate(Rates(), active_days(people, generator), generator))


def measured(rows):
    return lambda: jagswrap.measure_concurrency(rows, unit="months", bootstrap=200)


def main():
    active = active_days(1000, np.random.default_rng(1)).tolist()
    loop = seconds(lambda: [history(Rates(), days, random, SETTLED_DAY) for days in active], 1)
    verdict("seconds for 1,000 histories", ours := seconds(histories(1000)), most=1)
    verdict("times faster than the loop", loop / ours, least=100)
    growth("histories", histories(10_000), histories(100_000))
    growth("a user's records", measured(simulated(10_000)), measured(simulated(100_000)))
