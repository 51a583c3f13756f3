"""The mean duration among entrants, from the current durations that a survey sees."""

import math
from dataclasses import dataclass, field

import numpy as np

from jagswrap.analyses.duration import empirical, matched_rate
from jagswrap.analyses.duration.assumptions import Calibrated
from jagswrap.core import schema
from jagswrap.core.findings import within
from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.partition import READINGS, recorded_step
from jagswrap.methods.calibrated import checks, families
from jagswrap.methods.calibrated.model_files import model_file, summaries_in, table_job
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

FAMILIES = tuple(schema.DURATION_DISTRIBUTIONS)
# Gamma and Weibull both hold the exponential. Counting it again makes intervals cover too
# often where durations are exponential, and too seldom where they are not.
MIXED = tuple(name for name in FAMILIES if name != "exponential")
_GROWTH_KNOTS = np.array([0.15, 0.35, 0.6, 1, 1.5, 2.2, 3.2, 5])  # growth rate times years
_RECRUITMENT_KNOTS = np.array([0.04, 0.1, 0.2, 0.35, 0.6, 1, 2])  # of the typical current duration
_ZERO = 1e-9  # the models take its logarithm


def _years(figure: End) -> tuple[float, float]:
    """The value and its last printed digit."""
    return figure.size / 12, figure.step * MONTHS[figure.unit or "years"] / 12


@dataclass(frozen=True)
class CalibratedDuration:
    assumed: Calibrated = field(default_factory=Calibrated)
    families: tuple[str, ...] = FAMILIES

    @property
    def mixed(self) -> tuple[str, ...]:
        hidden = self.assumed.hides_short_durations
        return tuple(name for name in MIXED if not (hidden and name == "two-kinds"))

    @property
    def units(self) -> dict[str, str | None]:
        units: dict[str, str | None] = {"duration": "years", "turnover": "per year"}
        units |= {"matched_exit_rate": "per year"}
        units |= {"eventual_stay": "years", "sd": "years", "newcomers": "proportion"}
        if self.assumed.stopped:
            units |= {"career": "years", "gap": "years"}
        return units | ({"delay": "years"} if self.assumed.gradual else {})

    def step(self, evidence: Evidence) -> float:
        """The whole unit in which people answered, in years; 0 if they answered exactly."""
        if evidence.table is not None:
            return recorded_step(evidence.table)
        mean, figures = evidence.summaries.mean, list(evidence.summaries.quantiles.values())
        if self.assumed.edges_given and mean and not figures:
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
        sd = None
        if summaries.sd and summaries.sd.value:
            value, digit = _years(summaries.sd)
            sd = (math.sqrt(max(value**2 - step**2 / 12, value**2 / 2)), digit)  # less the rounding
        return Observed.of(
            group, max(self.assumed.delay, _ZERO), quantiles=quantiles, mean=mean, sd=sd
        )

    def _how_read(self, group: Group) -> Message:
        """Whether `observed` moved the summaries, why, and which option would change that."""
        evidence, reading = group.evidence, group.partition.reading
        has_table, has_quantiles = evidence.table is not None, bool(evidence.summaries.quantiles)
        if not (step := self.step(evidence)):
            if has_table or has_quantiles:
                return message("duration.summaries-exact", has_table=has_table)
            assert evidence.summaries.mean
            step = MONTHS[evidence.summaries.mean.unit or "years"] / 12
            return message("duration.mean-as-printed", step=step)
        if group.edges_unknown:
            return message("duration.summaries-each-way", step=step)
        if reading == "rounded":
            return message("duration.summaries-rounded", step=step)
        return message(
            "duration.summaries-moved",
            step=step,
            reading=reading,
            has_table=has_table,
            has_quantiles=has_quantiles,
        )

    def check(self, group: Group) -> None:
        """Raise where the summaries and the table contradict each other."""
        self.observed(group).data([])

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        observed = self.observed(group)
        centre, knots = observed.typical(group), [_ZERO, 1]
        if self.assumed.growth:
            knots += list(
                np.minimum(
                    _GROWTH_KNOTS / abs(self.assumed.growth),
                    100 if self.assumed.growth < 0 else np.inf,
                )
            )
        if self.assumed.gradual:
            knots += list(_RECRUITMENT_KNOTS * centre)
        data = observed.data(knots) | {"centre": centre, "has_mean": bool(observed.mean)}
        data["one_year"] = np.searchsorted(data["knot"], 1) + 1
        if self.assumed.growth or self.assumed.gradual:
            data["growth"] = self.assumed.growth
        if stops := self.assumed.stopped:
            data |= {
                "stopped": stops,
                "stopped_size": self.assumed.stopped_size or group.evidence.size,
            }
            data["gap_bounds"] = self.assumed.gap
        if self.assumed.eligible:
            data["eligible"] = self.assumed.eligible
        assumed = {
            "growth": self.assumed.growth,
            "gradual": self.assumed.gradual,
            "returning": stops,
            "eligible": self.assumed.eligible,
        }
        features = [name for name, value in assumed.items() if value] + summaries_in(data)
        monitor = [name for name in self.units if name not in ("turnover", "matched_exit_rate")]
        return {
            family: table_job(
                within(group.name, family),
                model_file("duration", family, features),
                data,
                [*monitor, *schema.DURATION_DISTRIBUTIONS[family]],
                sampler,
            )
            for family in self.families
        }

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        observed = self.observed(group)
        outcome = Outcome(units=self.units, cells=observed.strata, main="combined")
        for family in self.families:
            posterior = fits[family].posterior
            matched = matched_rate.of_distribution(family, posterior, self.assumed.timescale_years)
            outcome.posteriors[family] = posterior.assign(
                turnover=1 / posterior["duration"], matched_exit_rate=(("chain", "draw"), matched)
            )
            outcome.parameters[family] = schema.DURATION_DISTRIBUTIONS[family]
        combined = outcome.posteriors["combined"] = families.combine(
            outcome, fits, self.mixed, seed
        )
        outcome.posteriors["empirical"] = empirical.widened(
            combined, self.assumed.empirical_sd, seed, group.name
        )
        quantities = {"duration": "mean duration among entrants"}
        outcome.messages += families.prior_warnings(outcome, fits, "combined", quantities)
        if group.evidence.table is not None:
            checks.check_durations(
                outcome,
                group,
                self.assumed.gradual or self.assumed.growth < 0 or self.assumed.delay > 0,
            )
        elif not outcome.messages:
            outcome.say("calibrated.summaries-alone")
        if "two-kinds" not in self.mixed:
            outcome.say("duration.mixture-hidden")
        if group.evidence.summaries:
            outcome.messages.append(self._how_read(group))
        for level, (low, high) in observed.quantiles.items():
            outcome.say("duration.quantile-read", level=level, low=low, high=high)
        if observed.mean:
            outcome.say("duration.mean-read", mean=observed.mean[0])
        return outcome

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, "combined")
