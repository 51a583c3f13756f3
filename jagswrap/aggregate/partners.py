"""Knight & Mishra's model for the rate of partner change and the number of current partners."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from jagswrap.aggregate import model
from jagswrap.aggregate.model import Outcome
from jagswrap.findings import within
from jagswrap.inputs.partition import Partition
from jagswrap.inputs.shares import Table
from jagswrap.inputs.spans import MONTHS
from jagswrap.resources import model_path
from jagswrap.sampling.job import Job, stream
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

ASSUMPTIONS = ("short", "long", "adjusted")
PRIOR_TOP = 1000


@dataclass(frozen=True)
class PartnershipDuration:
    """In months: uniform between two ends, which may be equal, or resampled from `samples`."""

    low: float
    high: float
    samples: np.ndarray | None = None

    @property
    def central(self) -> float:
        return (self.low + self.high) / 2 if self.samples is None else float(self.samples.mean())

    def draws(self, like: xr.DataArray, seed: int) -> xr.DataArray:
        """The counts say nothing about the duration, so it is drawn apart from the fit."""
        random = stream(seed, "partnership duration")
        if self.samples is None:
            return like.copy(data=random.uniform(self.low, self.high, like.shape))
        return like.copy(data=random.choice(self.samples, like.shape))


def window[T: (float, np.ndarray, xr.DataArray)](
    assumption: str, recall: float, duration: T
) -> Any:
    """The time over which reported partnerships began, under each assumption."""
    return {"short": recall, "long": duration, "adjusted": recall + duration}[assumption]


def rate_and_current(
    reported: xr.DataArray, assumption: str, recall: float, duration: xr.DataArray, per: str
) -> dict[str, xr.DataArray]:
    monthly = reported / window(assumption, recall, duration)
    return {"rate": monthly * MONTHS[per], "current": monthly * duration}


def partner_units(per: str) -> dict[str, str]:
    return {"rate": f"per {per[:-1]}", "current": "partners"}


@dataclass(frozen=True)
class PaperPartners:
    recall: float  # months
    duration: PartnershipDuration
    per: str = "months"
    form: str = "counts"
    assumptions: tuple[str, ...] = ASSUMPTIONS
    centre: str = "mean"

    def _window(self, assumption: str) -> float:
        return float(window(assumption, self.recall, self.duration.central))

    def jobs(self, table: Table, partition: Partition, sampler: Sampler) -> dict[str, Job]:
        reported = model.typical_respondents(table, partition)
        return {
            assumption: sampler.job(
                within(table.group, assumption),
                model_path(f"partners-{self.form}"),
                model.table_data(table, partition) | {"window": self._window(assumption)},
                functools.partial(self._start, reported, self._window(assumption)),
                ["monthly_rate", "gamma_shape", "share"],
            )
            for assumption in self.assumptions
        }

    def _start(
        self, reported: np.ndarray, months: float, random: np.random.Generator
    ) -> dict[str, Any]:
        mean = max(reported.mean(), 0.02)
        rate = mean / months * random.lognormal(0, 0.1)
        largest_shape = PRIOR_TOP * min(rate, 1)
        by_moments = mean**2 / max(reported.var() - mean, 1e-9)
        shape = min(by_moments, largest_shape) * random.uniform(0.4, 0.95)
        if self.form == "respondents":
            return {"gamma_shape": shape, "gamma_rate": shape / rate, "reported": reported}
        folded = rate if rate < 1 else 2 - 1 / rate
        return {"folded": folded, "spread": math.log(largest_shape / shape)}

    def interpret(
        self, table: Table, partition: Partition, fits: dict[str, Fit], seed: int
    ) -> Outcome:
        outcome = Outcome(units=partner_units(self.per))
        for assumption in self.assumptions:
            posterior = model.labelled(fits[assumption], table)
            reported = posterior["monthly_rate"] * self._window(assumption)
            duration = self.duration.draws(reported, seed)
            derived = rate_and_current(reported, assumption, self.recall, duration, self.per)
            outcome.posteriors[assumption] = posterior.assign(derived)
        if math.isinf(partition.bounds()[-1][1]) and table.shares[-1] > 0.5:
            outcome.warnings.append(
                f'{table.shares[-1]:.0%} are in the open top stratum "{table.labels[-1].text}", '
                "so the estimates rest on the model's tail and its prior. Look for a finer table."
            )
        elif len(table.labels) < 3:
            outcome.warnings.append(
                "Two strata cannot show how much people differ, so the estimates rest on the "
                "prior, which favours little difference. Look for a finer table."
            )
        if set(self.assumptions) == set(ASSUMPTIONS):
            outcome.notes.append(_usual_readings(outcome))
        return outcome

    def expected_shares(
        self, outcome: Outcome, partition: Partition, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        # The assumptions differ only in their priors, so one check serves all three.
        posterior = outcome.posteriors["adjusted"]
        shape = model.some_draws(posterior, "gamma_shape")
        mean = model.some_draws(posterior, "monthly_rate") * self._window("adjusted")
        own = random.gamma(shape, mean / shape, (model.CHECK_DRAWS, model.CHECK_PEOPLE))
        return {"adjusted": model.shares_of(random.poisson(np.minimum(own, 1e15)), partition)}


def _usual_readings(outcome: Outcome) -> str:
    def factor(assumption: str, quantity: str) -> float:
        usual, adjusted = (outcome.posteriors[case][quantity] for case in (assumption, "adjusted"))
        return float(usual.mean() / adjusted.mean())

    return usual_readings_note(factor("short", "rate"), factor("long", "current"))


def usual_readings_note(rate_factor: float, current_factor: float) -> str:
    return (
        f"Reading the count as new partners (short) gives {rate_factor:.2f} times the adjusted "
        f"rate. Reading it as current partners (long) gives {current_factor:.2f} times the "
        "adjusted number."
    )
