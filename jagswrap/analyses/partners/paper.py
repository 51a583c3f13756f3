"""The model of Knight et al. (2023) for the rate of partner change and current partners."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from jagswrap.analyses.partners.activity_classes import add_classes, of_gamma_rates, relative_rates
from jagswrap.analyses.partners.rates import (
    Durations,
    partner_units,
    rate_and_current,
    window,
)
from jagswrap.core.findings import within
from jagswrap.core.messages import Message, message
from jagswrap.core.resources import read_model
from jagswrap.methods.fitting import respondents
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

ASSUMPTIONS = ("short", "long", "adjusted")
PRIOR_TOP = 1000


@dataclass(frozen=True)
class PaperPartners:
    recall: float  # months
    durations: Durations
    per: str = "months"
    form: str = "counts"
    assumptions: tuple[str, ...] = ASSUMPTIONS
    activity_classes: tuple[float, ...] = ()

    def _window(self, group: Group, assumption: str) -> float:
        return float(window(assumption, self.recall, self.durations[group.name].central))

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        table, partition = group.table, group.partition
        reported = respondents.typical(table, partition)
        return {
            assumption: sampler.job(
                within(group.name, assumption),
                read_model(f"partners-{self.form}"),
                respondents.table_data(table, partition)
                | {"window": self._window(group, assumption)},
                respondents.counts_start(partition, 2)
                if self.form == "counts"
                else functools.partial(self._start, reported, self._window(group, assumption)),
                ["monthly_rate", "gamma_shape", "share"],
                tuning=self.form != "counts",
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
        return {"gamma_shape": shape, "gamma_rate": shape / rate, "reported": reported}

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        table, partition = group.table, group.partition
        outcome = Outcome(units=partner_units(self.per))
        for assumption in self.assumptions:
            posterior = respondents.labelled(fits[assumption], table)
            reported = posterior["monthly_rate"] * self._window(group, assumption)
            duration = self.durations[group.name].draws(reported, seed)
            derived = rate_and_current(reported, assumption, self.recall, duration, self.per)
            outcome.posteriors[assumption] = posterior.assign(derived)
        if self.activity_classes:
            shape = outcome.posteriors["adjusted"]["gamma_shape"].to_numpy().ravel()
            relative = relative_rates(of_gamma_rates(shape), self.activity_classes)
            add_classes(outcome, "adjusted", relative)
            outcome.say("partners.classes-by-paper")
        if partition.open_top and table.shares[-1] > 0.5:
            outcome.say(
                "partners.open-top", proportion=table.shares[-1], label=table.labels[-1].text
            )
        elif len(table.labels) < 3:
            outcome.say("partners.two-categories")
        if set(self.assumptions) == set(ASSUMPTIONS):
            outcome.messages.append(_usual_readings(outcome))
        return outcome

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        # The assumptions differ only in their priors, so one check serves all three.
        posterior = outcome.posteriors["adjusted"]
        shape = respondents.some_draws(posterior, "gamma_shape")
        mean = respondents.some_draws(posterior, "monthly_rate") * self._window(group, "adjusted")
        personal_means = random.gamma(shape, mean / shape, respondents.CHECK_SIZE)
        return {
            "adjusted": respondents.shares_of(
                random.poisson(np.minimum(personal_means, 1e15)), group.partition
            )
        }


def _usual_readings(outcome: Outcome) -> Message:
    def factor(assumption: str, quantity: str) -> float:
        usual, adjusted = (outcome.posteriors[case][quantity] for case in (assumption, "adjusted"))
        return float(usual.mean() / adjusted.mean())

    return message(
        "partners.usual-readings", rate=factor("short", "rate"), current=factor("long", "current")
    )
