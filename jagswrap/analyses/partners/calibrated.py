"""The mean and variance of reported partner counts, and the rates that follow from them."""

import math
from dataclasses import dataclass

import numpy as np

from jagswrap.analyses.partners import classes
from jagswrap.analyses.partners.rates import (
    Durations,
    partner_units,
    rate_and_current,
)
from jagswrap.core import schema
from jagswrap.core.findings import within
from jagswrap.core.messages import Message, message
from jagswrap.methods.calibrated import checks, families
from jagswrap.methods.calibrated.model_files import model_file, summaries_in, table_job
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

FAMILIES = schema.COUNT_DISTRIBUTIONS
SPIKED = ("spike-negbin", "spike-lognormal")


@dataclass(frozen=True)
class CalibratedPartners:
    recall: float  # months
    durations: Durations
    per: str = "months"
    activity_classes: tuple[float, ...] = ()

    def observed(self, group: Group) -> Observed:
        summaries = group.evidence.summaries
        quantiles = {
            level: (math.floor(figure.value), math.ceil(figure.value) + 1)
            for level, figure in summaries.quantiles.items()
        }
        mean = (summaries.mean.value, summaries.mean.step) if summaries.mean else None
        sd = (
            (summaries.sd.value, summaries.sd.step) if summaries.sd and summaries.sd.value else None
        )
        return Observed.of(group, 0, quantiles=quantiles, mean=mean, sd=sd)

    def check(self, group: Group) -> None:
        """Raise where the summaries and the table contradict each other."""
        self.observed(group).data([])

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        observed = self.observed(group)
        data = observed.data(range(13))
        whole = max(0.05, observed.typical(group))
        excess = max(1, observed.typical(group, least=2) - 2)
        jobs = {}
        further = classes.MONITOR if self.activity_classes else {}
        for family in FAMILIES:
            jobs[family] = table_job(
                within(group.name, family),
                model_file("partners", family, summaries_in(data)),
                data | {"centre": excess if family in SPIKED else whole},
                ["reported", "variance", *further.get(family, [])],
                sampler,
            )
        return jobs

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        units: dict[str, str | None] = {
            "reported": "partners",
            **partner_units(self.per),
            "variance": "partners squared",
        }
        outcome = Outcome(units=units, cells=self.observed(group).strata)
        for family in FAMILIES:
            reported = fits[family].posterior["reported"]
            duration = self.durations[group.name].draws(reported, seed)
            derived = rate_and_current(reported, "adjusted", self.recall, duration, self.per)
            outcome.posteriors[family] = fits[family].posterior.assign(derived)
        adjusted = outcome.posteriors["adjusted"] = families.combine(outcome, fits, FAMILIES, seed)
        if self.activity_classes:
            classes.add_classes(outcome, self.activity_classes, seed)
        quantities = {"reported": "rate"}
        if self.activity_classes:  # no other answer depends on it
            quantities["variance"] = "variance of the count"
        outcome.messages += families.prior_warnings(outcome, fits, "adjusted", quantities)
        outcome.messages += _open_top_cautions(group, float(adjusted["reported"].median()))
        if group.evidence.table is not None:
            checks.check_counts(outcome, group)
        both = self.recall + self.durations[group.name].central
        outcome.say(
            "partners.usual-readings",
            rate=both / self.recall,
            current=both / self.durations[group.name].central,
        )
        return outcome

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, "adjusted")


def _open_top_cautions(group: Group, mean: float) -> list[Message]:
    table = group.evidence.table
    if table is None or not group.partition.open_top or group.evidence.summaries.mean:
        return []
    closed = table.shares[:-1] @ np.mean(group.partition.bounds(), axis=1)[:-1]
    top = 1 - closed / mean
    if table.shares[-1] == 0 or top <= 0.5:
        return []
    return [message("partners.open-top-decides-mean", proportion=top, label=table.labels[-1].text)]
