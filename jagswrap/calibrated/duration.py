"""The mean stay of entrants, from the times so far that a survey sees."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from jagswrap.aggregate.model import Outcome
from jagswrap.calibrated import families
from jagswrap.calibrated.observed import Observed
from jagswrap.findings import within
from jagswrap.inputs.labels import End
from jagswrap.inputs.partition import READINGS, Partition, recorded_step
from jagswrap.inputs.shares import Table
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.summaries import Summaries
from jagswrap.resources import model_path
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

FAMILIES = ("exponential", "gamma", "weibull", "lognormal")
# Gamma and Weibull both hold the exponential. Counting it again makes intervals cover too
# often where stays are exponential, and too seldom where they are not.
MIXED = FAMILIES[1:]
UNITS = {"duration": "years", "turnover": "per year", "eventual_stay": "years"}
_GROWTH_KNOTS = np.array([0.15, 0.35, 0.6, 1, 1.5, 2.2, 3.2, 5])  # growth rate times years


def _years(figure: End) -> tuple[float, float]:
    """The value and its last printed digit."""
    return figure.size / 12, figure.step * MONTHS[figure.unit or "years"] / 12


@dataclass(frozen=True)
class CalibratedDuration:
    summaries: Summaries
    growth: float = 0.0  # the exponential rate, a year
    delay: float = 0.0  # years
    whole_mean: bool = False  # a mean that stands alone is of answers in whole units
    centre: str = "median"

    def step(self, table: Table) -> float:
        """The whole unit in which people answered, in years; 0 if they answered exactly."""
        if len(table.labels) > 1:
            return recorded_step(table)
        figures = list(self.summaries.quantiles.values())
        if self.whole_mean and not figures and self.summaries.mean:
            return MONTHS[self.summaries.mean.unit or "years"] / 12
        whole = figures and all(figure.value % 1 == 0 for figure in figures)
        return min(MONTHS[figure.unit or "years"] for figure in figures) / 12 if whole else 0

    def observed(self, table: Table, partition: Partition) -> Observed:
        step = self.step(table)
        shift = step * (READINGS[partition.reading] - 0.5)
        quantiles = {}
        for level, figure in self.summaries.quantiles.items():
            value, digit = _years(figure)
            quantiles[level] = (
                value + shift - (step or digit) / 2,
                value + shift + (step or digit) / 2,
            )
        mean = self.summaries.mean and _years(self.summaries.mean)
        mean = mean and (mean[0] + shift, mean[1])
        return Observed.of(table, partition, max(self.delay, 1e-9), quantiles=quantiles, mean=mean)

    def jobs(self, table: Table, partition: Partition, sampler: Sampler) -> dict[str, Job]:
        observed = self.observed(table, partition)
        data = observed.data(_GROWTH_KNOTS / self.growth if self.growth else [])
        data |= {
            "growth": self.growth,
            "centre": observed.typical(partition.typical(), table.shares),
        }
        return {
            family: sampler.job(
                within(table.group, family),
                model_path("duration-calibrated"),
                data | {"family": number},
                functools.partial(families.start, 2),
                ["duration", "eventual_stay", *families.MONITOR],
            )
            for number, family in enumerate(FAMILIES, start=1)
        }

    def interpret(
        self, table: Table, partition: Partition, fits: dict[str, Fit], seed: int
    ) -> Outcome:
        outcome = Outcome(units=dict(UNITS))
        for family in FAMILIES:
            posterior = fits[family].posterior
            outcome.posteriors[family] = posterior.assign(turnover=1 / posterior["duration"])
        mixed = [*UNITS, "chance", "total_cost"]
        combined, outcome.tables["families"] = families.combine(
            outcome.posteriors, MIXED, mixed, seed
        )
        outcome.posteriors["combined"] = combined
        quantities = {"duration": "mean stay of entrants"}
        outcome.warnings += families.prior_warnings(outcome, "combined", quantities)
        if len(table.labels) == 1 and not outcome.warnings:
            outcome.warnings.append(
                "Summaries alone say little about how much stays vary, so the mean stay of "
                "entrants leans on the prior however large the survey. Quote the interval, and add "
                "a table if you can."
            )
        observed = self.observed(table, partition)
        if (
            len(table.labels) > 1
            and math.isinf(partition.bounds()[-1][1])
            and table.shares[-1] > 0.4
        ):
            outcome.warnings.append(
                f'{table.shares[-1]:.0%} are in the open top stratum "{table.labels[-1].text}", so '
                "the families' tails decide the answer. Look for a finer table or a published mean."
            )
        for level, (low, high) in observed.quantiles.items():
            outcome.notes.append(
                f"The {level:.0%} quantile was read as {low:.3g} to {high:.3g} years."
            )
        if observed.mean:
            outcome.notes.append(f"The mean time so far was read as {observed.mean[0]:.3g} years.")
        outcome.cells = observed.strata
        return outcome

    def expected_shares(
        self, outcome: Outcome, partition: Partition, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, "combined")
