"""The mean stay of entrants, from the times so far that a survey sees."""

import functools
from dataclasses import dataclass

import numpy as np

from jagswrap import schema
from jagswrap.findings import within
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.partition import READINGS, recorded_step
from jagswrap.methods.calibrated import families
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.resources import read_model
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
    growth: float = 0.0  # the exponential rate, a year
    delay: float = 0.0  # years
    whole_mean: bool = False  # a mean that stands alone is of answers in whole units
    centre: str = "median"

    def step(self, evidence: Evidence) -> float:
        """The whole unit in which people answered, in years; 0 if they answered exactly."""
        if evidence.table is not None:
            return recorded_step(evidence.table)
        mean, figures = evidence.summaries.mean, list(evidence.summaries.quantiles.values())
        if self.whole_mean and mean and not figures:
            return MONTHS[mean.unit or "years"] / 12
        if figures and all(figure.value % 1 == 0 for figure in figures):
            return min(MONTHS[figure.unit or "years"] for figure in figures) / 12
        return 0

    def observed(self, group: Group) -> Observed:
        summaries, step = group.evidence.summaries, self.step(group.evidence)
        shift = step * (READINGS[group.partition.reading] - 0.5)
        quantiles, mean = {}, None
        for level, figure in summaries.quantiles.items():
            value, digit = _years(figure)
            half = (step or digit) / 2
            quantiles[level] = (value + shift - half, value + shift + half)
        if summaries.mean:
            value, digit = _years(summaries.mean)
            mean = (value + shift, digit)
        return Observed.of(group, max(self.delay, 1e-9), quantiles=quantiles, mean=mean)

    def check(self, group: Group) -> None:
        """Raise where the summaries and the table contradict each other."""
        self.observed(group).data([])

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        observed = self.observed(group)
        data = observed.data(_GROWTH_KNOTS / self.growth if self.growth else [])
        data["centre"] = observed.typical(group)
        if self.growth:
            data["growth"] = self.growth
        population = "growing" if self.growth else "steady"
        return {
            family: sampler.job(
                within(group.name, family),
                read_model(f"calibrated/duration-{family}", population=population),
                data,
                functools.partial(families.start, 2),
                ["duration", "eventual_stay", *families.MONITOR],
            )
            for family in FAMILIES
        }

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        outcome = Outcome(units=dict(UNITS))
        for family in FAMILIES:
            posterior = fits[family].posterior
            outcome.posteriors[family] = posterior.assign(turnover=1 / posterior["duration"])
        mixed = [*UNITS, "chance", "total_cost"]
        combined, outcome.tables[schema.FAMILIES] = families.combine(
            outcome.posteriors, MIXED, mixed, seed
        )
        outcome.posteriors["combined"] = combined
        quantities = {"duration": "mean stay of entrants"}
        outcome.warnings += families.prior_warnings(outcome, "combined", quantities)
        table = group.evidence.table
        if table is None and not outcome.warnings:
            outcome.warnings.append(
                "Summaries alone say little about how much stays vary, so the mean stay of "
                "entrants leans on the prior however large the survey. Quote the interval, and add "
                "a table if you can."
            )
        observed = self.observed(group)
        if table is not None and group.partition.open_top and table.shares[-1] > 0.4:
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
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, "combined")
