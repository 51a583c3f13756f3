"""The mean and variance of reported partner counts, and the rates that follow from them."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from jagswrap.aggregate.model import Outcome
from jagswrap.aggregate.partners import (
    PartnershipDuration,
    partner_units,
    rate_and_current,
    usual_readings_note,
)
from jagswrap.calibrated import families
from jagswrap.calibrated.observed import Observed
from jagswrap.findings import within
from jagswrap.inputs.partition import Partition
from jagswrap.inputs.shares import Table
from jagswrap.inputs.summaries import Summaries
from jagswrap.resources import model_path
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

FAMILIES = ("gamma-poisson", "spike-negbin", "spike-lognormal", "lognormal-poisson")
SPIKED = FAMILIES[1:3]


@dataclass(frozen=True)
class CalibratedPartners:
    recall: float  # months
    duration: PartnershipDuration
    summaries: Summaries
    per: str = "months"
    centre: str = "median"

    def _observed(self, table: Table, partition: Partition) -> Observed:
        quantiles = {
            level: (math.floor(figure.value), math.ceil(figure.value) + 1)
            for level, figure in self.summaries.quantiles.items()
        }
        mean = self.summaries.mean and (self.summaries.mean.value, self.summaries.mean.step)
        return Observed.of(table, partition, 0, quantiles=quantiles, mean=mean)

    def jobs(self, table: Table, partition: Partition, sampler: Sampler) -> dict[str, Job]:
        observed, values = self._observed(table, partition), partition.typical()
        data = observed.data(range(13))
        whole = max(0.05, observed.typical(values, table.shares))
        excess = max(1, observed.typical(values, table.shares * (values >= 2)) - 2)
        return {
            family: sampler.job(
                within(table.group, family),
                model_path("partners-calibrated"),
                data | {"family": number, "centre": excess if family in SPIKED else whole},
                functools.partial(families.start, 4 if family in SPIKED else 2),
                ["reported", "variance", *families.MONITOR],
            )
            for number, family in enumerate(FAMILIES, start=1)
        }

    def interpret(
        self, table: Table, partition: Partition, fits: dict[str, Fit], seed: int
    ) -> Outcome:
        units = {"reported": "partners", **partner_units(self.per), "variance": "partners squared"}
        outcome = Outcome(units=units, cells=self._observed(table, partition).strata)
        for family in FAMILIES:
            reported = fits[family].posterior["reported"]
            duration = self.duration.draws(reported, seed)
            derived = rate_and_current(reported, "adjusted", self.recall, duration, self.per)
            outcome.posteriors[family] = fits[family].posterior.assign(derived)
        mixed = [*units, "chance", "total_cost"]
        adjusted, outcome.tables["families"] = families.combine(
            outcome.posteriors, FAMILIES, mixed, seed
        )
        outcome.posteriors["adjusted"] = adjusted
        quantities = {"reported": "mean count", "variance": "variance of the count"}
        outcome.warnings += families.prior_warnings(outcome, "adjusted", quantities)

        closed = table.shares[:-1] @ np.mean(partition.bounds(), axis=1)[:-1]
        top = 1 - closed / float(adjusted["reported"].median())
        open_top = len(table.labels) > 1 and math.isinf(partition.bounds()[-1][1])
        if open_top and table.shares[-1] > 0 and top > 0.5 and not self.summaries.mean:
            outcome.warnings.append(
                f'About {top:.0%} of the mean count comes from the open top stratum "'
                f"{table.labels[-1].text}\", so the families' tails decide the answer. Look for a "
                "finer table or a published --mean."
            )
        both = self.recall + self.duration.central
        outcome.notes.append(usual_readings_note(both / self.recall, both / self.duration.central))
        return outcome

    def expected_shares(
        self, outcome: Outcome, partition: Partition, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, "adjusted")
