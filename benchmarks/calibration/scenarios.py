"""The cells of the study, and one simulated survey of each, printed as a report would print it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.calibration import populations as p
from benchmarks.calibration.populations import Partnered, Stayers

STRATA = {"duration": (0, 1, 2, 3, 5, 10, 15), "partners": (0, 1, 2, 3, 5, 10)}
CLUSTER_SIZE, COPIES = 10, 1 / 3  # a design effect of 2
ALL_SIZES, TWO_SIZES = (100, 300, 3000), (300, 3000)


@dataclass(frozen=True)
class Scenario:
    name: str
    population: Stayers | Partnered
    sizes: tuple[int, ...] = TWO_SIZES
    holds: bool = True  # the calibrated method's assumptions; if not, it is told nothing
    clustered: bool = False
    summaries_only: bool = False

    def answers(self, random, n):
        answers = self.population.answers(random, n)
        if self.clustered:  # some share the history of the peer who recruited their cluster
            seeds = np.repeat(self.population.answers(random, n // CLUSTER_SIZE), CLUSTER_SIZE)
            answers = np.where(random.random(n) < COPIES, seeds, answers)
        return answers

    def printed(self, answers):
        starts = STRATA[self.population.command]
        tops = [f"-{top - 1}" for top in starts[1:]] + ["+"]
        table = pd.DataFrame({"stratum": [f"{a}{b}" for a, b in zip(starts, tops, strict=True)]})
        member = np.eye(len(starts))[np.searchsorted(starts, answers, "right") - 1]
        if not self.clustered:
            return table.assign(count=member.sum(axis=0).astype(int))
        clusters = member.reshape(-1, CLUSTER_SIZE, len(starts)).mean(axis=1)
        share, error = clusters.mean(axis=0), stats.sem(clusters)
        margin = stats.t.ppf(0.975, len(clusters) - 1) * error
        ends = {"lower": np.maximum(0, share - margin), "upper": share + margin}
        return table.assign(
            **{k: np.round(100 * v, 1) for k, v in {"percent": share, **ends}.items()}
        )

    @property
    def told(self):
        """The growth rate and the delay that the calibrated method is given."""
        return (math.log1p(self.population.growth), self.population.delay) if self.holds else (0, 0)


SCENARIOS = (
    *(
        Scenario(f.__name__, Stayers(f), ALL_SIZES)
        for f in (p.exponential, p.gamma, p.weibull, p.lognormal)
    ),
    Scenario("gamma, clustered", Stayers(p.gamma), clustered=True),
    Scenario("gamma, 4% growth", Stayers(p.gamma, growth=0.04)),
    Scenario("gamma, 1 year's delay", Stayers(p.gamma, delay=1)),
    Scenario("gamma, mean and quartiles only", Stayers(p.gamma), summaries_only=True),
    Scenario("4% growth ignored", Stayers(p.gamma, growth=0.04), holds=False),
    Scenario("two kinds of stayer", Stayers(p.two_kinds), holds=False),
    Scenario("45% return after a gap", Stayers(p.exponential, returns=0.45), holds=False),
    Scenario("gamma rates", Partnered(p.gamma_rates), ALL_SIZES),
    Scenario("lognormal rates", Partnered(p.lognormal_rates), ALL_SIZES),
    Scenario("70% with a steady partner", Partnered(p.gamma_rates, steady=0.7), ALL_SIZES),
    Scenario("gamma rates, clustered", Partnered(p.gamma_rates), clustered=True),
    Scenario("Pareto rates", Partnered(p.pareto_rates), holds=False),
)
