"""The three stages of Knight et al. (2023) for the time spent in a risk group."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.analyses.duration.assumptions import Paper
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Message, message
from jagswrap.core.names import option
from jagswrap.core.resources import read_model
from jagswrap.inputs.spans import parse_span
from jagswrap.inputs.tables.partition import Partition
from jagswrap.inputs.tables.shares import Table
from jagswrap.methods.fitting import respondents
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

if TYPE_CHECKING:
    import xarray as xr

# An estimate rests on a bound when this much of it lies in the nearest tenth of the prior.
AT_BOUND = 0.025


@dataclass(frozen=True)
class PaperDuration:
    assumed: Paper

    def _capped(self, table: Table, partition: Partition) -> Partition:
        """Nobody reports more than the cap, so a top category that reaches it is open."""
        for label, (low, _) in zip(table.labels, partition.bounds(), strict=True):
            if low >= self.assumed.cap:
                raise refusal(
                    "duration.above-cap",
                    source=table.source,
                    row=label.row or None,
                    label=label.text,
                    cap=self.assumed.cap,
                )
        return Partition(
            partition.edges[partition.edges < self.assumed.cap], partition.cells, False
        )

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        table, partition = group.table, group.partition
        partition = self._capped(table, partition)
        jobs = {}
        for stage in self.assumed.stages:
            data = respondents.table_data(table, partition)
            data["duration_bounds"] = [self.assumed.min_duration, self.assumed.max_duration]
            monitor = ["duration", "share"]
            if self.assumed.form == "respondents":
                data["cap"] = self.assumed.cap
            if stage == "interruption":
                data |= {
                    "stopped": self.assumed.stopped,
                    "stopped_size": self.assumed.stopped_size or table.size,
                }
                data |= {"max_stops": self.assumed.max_stops, "max_gap": self.assumed.max_gap}
                monitor[1:1] = ["mean_stops", "mean_gap"]
            start = functools.partial(self._start, stage, respondents.typical(table, partition))
            if self.assumed.form == "counts":
                start = respondents.counts_start(partition, 3 if stage == "interruption" else 1)
            file = read_model(f"duration-{stage}-{self.assumed.form}")
            jobs[stage] = sampler.job(
                within(group.name, stage),
                file,
                data,
                start,
                monitor,
                tuning=self.assumed.form != "counts",
            )
        return jobs

    def _start(
        self, stage: str, reported: np.ndarray, random: np.random.Generator
    ) -> dict[str, Any]:
        fraction = 1.0 if stage == "sampling" else 0.5
        margin = 0.01 * (self.assumed.max_duration - self.assumed.min_duration)
        duration = reported.mean() / fraction * random.lognormal(0, 0.3)
        start: dict[str, Any] = {
            "duration": np.clip(
                duration, self.assumed.min_duration + margin, self.assumed.max_duration - margin
            )
        }
        if stage == "interruption":
            stops = -math.log(1 - self.assumed.stopped) * random.lognormal(0, 0.2)
            start["mean_stops"] = min(stops, 0.9 * self.assumed.max_stops)
            start["mean_gap"] = self.assumed.max_gap * random.uniform(0.1, 0.9)
            start["stops"] = np.zeros(reported.size)
        start["stay"] = reported / fraction
        if stage != "sampling":
            start["fraction"] = np.full(reported.size, fraction)
        return start

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        table = group.table
        outcome = Outcome(units={"duration": "years", "turnover": "per year"})
        for stage in self.assumed.stages:
            posterior = respondents.labelled(fits[stage], table)
            outcome.posteriors[stage] = posterior.assign(turnover=1 / posterior["duration"])
            outcome.messages += self._at_bounds(stage, posterior)
        if "interruption" in self.assumed.stages and self.assumed.stopped_size is None:
            outcome.say("duration.stopped-size", size=table.size)
        return outcome

    def _at_bounds(self, stage: str, posterior: xr.Dataset) -> list[Message]:
        assumed, duration = self.assumed, posterior["duration"]
        tenth = (assumed.max_duration - assumed.min_duration) / 10
        near = {"max_duration": duration > assumed.max_duration - tenth}
        if assumed.min_duration > 0:
            near["min_duration"] = duration < assumed.min_duration + min(
                tenth, assumed.min_duration / 10
            )
        if stage == "interruption":
            near["max_stops"] = posterior["mean_stops"] > 0.9 * assumed.max_stops
        return [
            message(
                "duration.at-prior-bound",
                stage=stage,
                bound=bound,
                value=getattr(assumed, bound),
                proportion=share,
            )
            for bound, draws in near.items()
            if (share := float(draws.mean())) > AT_BOUND
        ]

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        size = respondents.CHECK_SIZE
        expected = {}
        for stage, posterior in outcome.posteriors.items():
            stays = 1.0 if stage == "sampling" else random.uniform(size=size)
            if stage == "interruption":
                stops = random.poisson(respondents.some_draws(posterior, "mean_stops"), size)
                gaps = random.exponential(respondents.some_draws(posterior, "mean_gap"), size)
                stays = stays + stops * (1 + gaps)
            reported = stays * random.exponential(
                respondents.some_draws(posterior, "duration"), size
            )
            expected[stage] = respondents.shares_of(
                np.minimum(reported, self.assumed.cap), group.partition
            )
        return expected


def crude_mean(median: float) -> float:
    """The mean of an exponential distribution with this median."""
    return median / math.log(2)


def interpolated_median(table: Table, partition: Partition) -> float:
    cumulative = np.cumsum(table.shares)
    at = int(np.searchsorted(cumulative, 0.5))
    low, high = partition.bounds()[at]
    if math.isinf(high):
        raise refusal("duration.median-in-open-top", source=table.source)
    return float(high - (high - low) * (cumulative[at] - 0.5) / table.shares[at])


def record_crude(
    findings: Findings, groups: list[Group], median: str | float | bool, unit: str | None
) -> None:
    if median is not True and len(groups) > 1:
        raise refusal("duration.one-median-for-groups")
    for group in groups:
        if median is True:
            years = interpolated_median(group.table, group.partition)
        else:
            years = parse_span(median, option.median, unit or group.table.unit or "years") / 12
        case = within(group.name, "crude")
        findings.add(case, "median", "years", estimate=years)
        findings.add(case, "mean", "years", estimate=crude_mean(years))
