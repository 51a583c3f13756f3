"""The cells of the study, and one simulated survey of each, printed as a report would print it."""

import functools
import math
from dataclasses import dataclass, field, replace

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
    holds: bool = True  # the calibrated method's assumptions
    told: dict = field(default_factory=dict)  # options of the calibrated method
    clustered: bool = False
    published: str = "table"  # or "quartiles" or "sd", each with a mean; or "heaped" records
    edges: str = "completed"
    strata: tuple[int, ...] = ()  # where each begins, if not as usual
    most_bias: float = 0.05  # at n = 3,000

    def answers(self, random, n):
        """With the share who ever stopped."""
        if self.population.command == "partners":
            answers, stopped = self.population.answers(random, n), 0
        else:
            years, ever = self.population.surveyed(random, n)
            # With unknown edges, each survey's people round down, to the nearest year, or up.
            shift = random.choice([0, 0.5, 1]) if self.edges == "unknown" else 0
            answers, stopped = np.floor(years + shift), ever.mean()
        if self.published == "heaped":
            rounds = (answers > 2) & (random.random(n) < 0.5)
            answers = np.where(rounds, 5 * np.round(answers / 5), answers)
        if self.clustered:  # some share the history of the peer who recruited their cluster
            peers = replace(self, clustered=False).answers(random, n // CLUSTER_SIZE)[0]
            answers = np.where(random.random(n) < COPIES, np.repeat(peers, CLUSTER_SIZE), answers)
        return answers, stopped

    def printed(self, answers):
        starts = self.strata or STRATA[self.population.command]
        if self.edges == "unknown":  # rounded up, nobody would answer 0
            starts = (0, *starts[2:])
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


_harder = functools.partial(Scenario, most_bias=0.1)
SCENARIOS = (
    *(
        Scenario(f.__name__, Stayers(f), ALL_SIZES)
        for f in (p.exponential, p.gamma, p.weibull, p.lognormal)
    ),
    Scenario("gamma, clustered", Stayers(p.gamma), clustered=True),
    Scenario("gamma, 4% growth", Stayers(p.gamma, growth=0.04), told={"growth": "4%"}),
    Scenario("gamma, 1 year's delay", Stayers(p.gamma, delay=1), told={"delay": 1}),
    Scenario("gamma, leavers eligible", Stayers(p.gamma, eligible=1), told={"eligible": "1y"}),
    # Summaries do not identify the shape, so these two are judged on coverage alone.
    Scenario(
        "gamma, mean and quartiles only",
        Stayers(p.gamma),
        published="quartiles",
        most_bias=math.inf,
    ),
    Scenario("gamma, mean and SD only", Stayers(p.gamma), published="sd", most_bias=math.inf),
    _harder("two kinds of stayer", Stayers(p.two_kinds)),
    _harder("short and settled", Stayers(p.short_and_settled)),
    _harder("45% return, gap known", Stayers(p.exponential, returns=0.45), told={"gap": "2y"}),
    _harder("45% return, default gap", Stayers(p.gamma, returns=0.45)),
    _harder(
        "45% return, leavers eligible",
        Stayers(p.exponential, returns=0.45, eligible=1),
        told={"gap": "2y", "eligible": "1y"},
    ),
    _harder(
        "gamma, gradual recruitment", Stayers(p.gamma, recruitment=1), told={"delay": "gradual"}
    ),
    _harder("gamma, shrinking by 3%", Stayers(p.gamma, growth=-0.03), told={"growth": "-3%"}),
    _harder("gamma, edges unknown", Stayers(p.gamma), edges="unknown"),
    _harder("gamma, heaped records", Stayers(p.gamma), published="heaped"),
    # A first stratum of three years hides short stays, so the prior on them shows.
    Scenario("gamma, four strata", Stayers(p.gamma), strata=(0, 3, 6, 11), holds=False),
    # A table says little of the wait, so its prior shows on either side of the cell above.
    *(
        Scenario(
            f"gamma, recruited over {words}",
            Stayers(p.gamma, recruitment=years),
            (3000,),
            holds=False,
            told={"delay": "gradual"},
        )
        for words, years in {"6 months": 0.5, "2 years": 2}.items()
    ),
    # Mixtures that are not the model's own
    Scenario("lognormal and Weibull", Stayers(p.lognormal_and_weibull), holds=False),
    Scenario("three kinds of stayer", Stayers(p.three_kinds), holds=False),
    Scenario("40% stay a month", Stayers(p.fleeting), holds=False),
    Scenario("4% growth ignored", Stayers(p.gamma, growth=0.04), holds=False),
    Scenario("45% return, ignored", Stayers(p.exponential, returns=0.45), holds=False),
    Scenario("eligible leavers ignored", Stayers(p.gamma, eligible=1), (3000,), holds=False),
    Scenario("gamma rates", Partnered(p.gamma_rates), ALL_SIZES),
    Scenario("lognormal rates", Partnered(p.lognormal_rates), ALL_SIZES),
    Scenario("70% with a steady partner", Partnered(p.gamma_rates, steady=0.7), ALL_SIZES),
    Scenario("gamma rates, clustered", Partnered(p.gamma_rates), clustered=True),
    Scenario("Pareto rates", Partnered(p.pareto_rates), holds=False),
)
