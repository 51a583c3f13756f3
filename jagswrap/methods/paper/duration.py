"""The three stages of Knight et al. (2023) for the time spent in a risk group."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.errors import InputError
from jagswrap.findings import within
from jagswrap.inputs.tables.partition import Partition
from jagswrap.inputs.tables.shares import Table
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.methods.paper import respondents
from jagswrap.options.tables import DurationOptions
from jagswrap.resources import read_model
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

if TYPE_CHECKING:
    import xarray as xr

# An estimate rests on a bound when this much of it lies in the nearest tenth of the prior.
AT_BOUND = 0.025


@dataclass(frozen=True)
class PaperDuration:
    stages: tuple[str, ...]
    form: str = DurationOptions.form.default
    stopped: float = math.nan
    stopped_size: float | None = None
    cap: float = DurationOptions.cap.default
    min_duration: float = DurationOptions.min_duration.default
    max_duration: float = DurationOptions.max_duration.default
    max_stops: float = DurationOptions.max_stops.default
    max_gap: float = DurationOptions.max_gap.default
    centre: str = "mean"

    @property
    def settings(self) -> dict[str, Any]:
        settings = {**vars(self), "stages": list(self.stages)}
        del settings["centre"]
        if math.isnan(self.stopped):
            del settings["stopped"]
        return settings

    def _capped(self, table: Table, partition: Partition) -> Partition:
        """Nobody reports more than the cap, so a top category that reaches it is open."""
        for label, (low, _) in zip(table.labels, partition.bounds(), strict=True):
            if low >= self.cap:
                raise InputError(
                    f'{table.source}, row {label.row}: category "{label.text}" lies above the cap '
                    f"of {self.cap:g} years. Raise --cap, or give --unit if these are not years."
                )
        return Partition(partition.edges[partition.edges < self.cap], partition.cells, False)

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        table, partition = group.table, group.partition
        partition = self._capped(table, partition)
        jobs = {}
        for stage in self.stages:
            data = respondents.table_data(table, partition)
            data["duration_bounds"] = [self.min_duration, self.max_duration]
            monitor = ["duration", "share"]
            if self.form == "respondents":
                data["cap"] = self.cap
            if stage == "interruption":
                data |= {"stopped": self.stopped, "stopped_size": self.stopped_size or table.size}
                data |= {"max_stops": self.max_stops, "max_gap": self.max_gap}
                monitor[1:1] = ["mean_stops", "mean_gap"]
            start = functools.partial(self._start, stage, respondents.typical(table, partition))
            if self.form == "counts":
                start = respondents.counts_start(partition, 3 if stage == "interruption" else 1)
            file = read_model(f"duration-{stage}-{self.form}")
            jobs[stage] = sampler.job(
                within(group.name, stage), file, data, start, monitor, tuning=self.form != "counts"
            )
        return jobs

    def _start(
        self, stage: str, reported: np.ndarray, random: np.random.Generator
    ) -> dict[str, Any]:
        fraction = 1.0 if stage == "sampling" else 0.5
        margin = 0.01 * (self.max_duration - self.min_duration)
        duration = reported.mean() / fraction * random.lognormal(0, 0.3)
        start: dict[str, Any] = {
            "duration": np.clip(duration, self.min_duration + margin, self.max_duration - margin)
        }
        if stage == "interruption":
            stops = -math.log(1 - self.stopped) * random.lognormal(0, 0.2)
            start["mean_stops"] = min(stops, 0.9 * self.max_stops)
            start["mean_gap"] = self.max_gap * random.uniform(0.1, 0.9)
            start["stops"] = np.zeros(reported.size)
        start["stay"] = reported / fraction
        if stage != "sampling":
            start["fraction"] = np.full(reported.size, fraction)
        return start

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        table = group.table
        outcome = Outcome(units={"duration": "years", "turnover": "per year"})
        for stage in self.stages:
            posterior = respondents.labelled(fits[stage], table)
            outcome.posteriors[stage] = posterior.assign(turnover=1 / posterior["duration"])
            outcome.warnings += self._bound_warnings(stage, posterior)
        if "interruption" in self.stages and self.stopped_size is None:
            outcome.notes.append(
                "The proportion who ever stopped was assumed to have the same effective sample "
                f"size as the table, {table.size:.0f}. Give --stopped-n if it comes from another "
                "sample."
            )
        return outcome

    def _bound_warnings(self, stage: str, posterior: xr.Dataset) -> list[str]:
        tenth = (self.max_duration - self.min_duration) / 10
        duration = posterior["duration"]
        near = {f"--max-duration {self.max_duration:g}": duration > self.max_duration - tenth}
        if self.min_duration > 0:
            low = self.min_duration + min(tenth, self.min_duration / 10)
            near[f"--min-duration {self.min_duration:g}"] = duration < low
        if stage == "interruption":
            near[f"--max-stops {self.max_stops:g}"] = posterior["mean_stops"] > 0.9 * self.max_stops
        return [
            f"The {stage} estimate depends on the prior bound {bound}: {share:.0%} of the "
            "posterior draws lie close to it. The table alone does not determine the estimate; "
            "change the bound to see how sensitive it is."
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
            expected[stage] = respondents.shares_of(np.minimum(reported, self.cap), group.partition)
        return expected


def crude_mean(median: float) -> float:
    """The mean of an exponential distribution with this median."""
    return median / math.log(2)


def interpolated_median(table: Table, partition: Partition) -> float:
    cumulative = np.cumsum(table.shares)
    at = int(np.searchsorted(cumulative, 0.5))
    low, high = partition.bounds()[at]
    if math.isinf(high):
        raise InputError(
            f"{table.source}: the median lies in the open top category, so it cannot be "
            'interpolated. Give the published median, as in --median "4 years".'
        )
    return float(high - (high - low) * (cumulative[at] - 0.5) / table.shares[at])
