"""The mean duration among entrants, from the current durations that a survey sees."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from jagswrap import schema
from jagswrap.findings import within
from jagswrap.inputs.spans import MONTHS, half_step_text, timescale_years, years_text
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.partition import READINGS, recorded_step
from jagswrap.methods import empirical, matched_rate
from jagswrap.methods.calibrated import checks, families
from jagswrap.methods.calibrated.model_files import model_file
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.calibrated.plain import plain_data, plain_job, summaries_in
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome
from jagswrap.options.tables import GAP_YEARS, DurationOptions
from jagswrap.sampling.job import Job
from jagswrap.sampling.places import start_at_places
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler
from jagswrap.schema import HIDING_DELAY

FAMILIES = tuple(schema.DURATION_DISTRIBUTIONS)
# Gamma and Weibull both hold the exponential. Counting it again makes intervals cover too
# often where durations are exponential, and too seldom where they are not.
MIXED = tuple(name for name in FAMILIES if name != "exponential")
_GROWTH_KNOTS = np.array([0.15, 0.35, 0.6, 1, 1.5, 2.2, 3.2, 5])  # growth rate times years
_RECRUITMENT_KNOTS = np.array([0.04, 0.1, 0.2, 0.35, 0.6, 1, 2])  # of the typical current duration
_ZERO = 1e-9  # the models take its logarithm


@dataclass(frozen=True)
class Interruptions:
    stopped: float  # the proportion of those surveyed
    size: float | None  # of the sample behind it; None for the table's
    gap: tuple[float, float] = GAP_YEARS  # the range of the mean gap, in years


def shape_scores(family: str) -> int:
    """One for each parameter. The tuned files need two, so the exponential has a spare."""
    return max(2, len(schema.DURATION_DISTRIBUTIONS[family]))


def _years(figure: End) -> tuple[float, float]:
    """The value and its last printed digit."""
    return figure.size / 12, figure.step * MONTHS[figure.unit or "years"] / 12


@dataclass(frozen=True)
class CalibratedDuration:
    growth: float = 0.0  # the exponential rate, a year
    delay: float = 0.0  # years
    whole_mean: bool = False  # a mean that stands alone is of answers in whole units
    gradual: bool = False  # newcomers come within reach after a wait, which is estimated
    interruptions: Interruptions | None = None
    eligible: float = 0.0  # people who left within so many years are surveyed too
    timescale: float = timescale_years(DurationOptions.timescale.default)  # for the matched rate
    families: tuple[str, ...] = FAMILIES
    centre: str = "median"

    @property
    def mixed(self) -> tuple[str, ...]:
        """Short durations add to the first category and hidden newcomers take from it. No table
        can tell more of one from more of the other."""
        hidden = self.gradual or self.delay >= HIDING_DELAY
        return tuple(name for name in MIXED if not (hidden and name == "two-kinds"))

    @property
    def units(self) -> dict[str, str | None]:
        units: dict[str, str | None] = {"duration": "years", "turnover": "per year"}
        units |= {"matched_exit_rate": "per year"}
        units |= {"eventual_stay": "years", "sd": "years", "newcomers": "proportion"}
        if self.interruptions:
            units |= {"career": "years", "gap": "years"}
        return units | ({"delay": "years"} if self.gradual else {})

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
        sd = None
        if summaries.sd and summaries.sd.value:
            value, digit = _years(summaries.sd)
            sd = (math.sqrt(max(value**2 - step**2 / 12, value**2 / 2)), digit)  # less the rounding
        return Observed.of(group, max(self.delay, _ZERO), quantiles=quantiles, mean=mean, sd=sd)

    def _reading_note(self, group: Group) -> str:
        """Whether `observed` moved the summaries, why, and which option would change that."""
        evidence, reading = group.evidence, group.partition.reading
        if not (step := self.step(evidence)):
            printed = "The published summaries were taken as printed"
            if evidence.table is not None:
                why = "the table's categories do not show answers in whole units"
            elif evidence.summaries.quantiles:
                why = "the median or a quartile is not a whole number"
            else:
                assert evidence.summaries.mean
                half = half_step_text(MONTHS[evidence.summaries.mean.unit or "years"] / 12)
                return (
                    f"{printed}, because a mean does not show how people rounded their answers. "
                    f"If they gave completed units of time, give --edges completed, which adds "
                    f"{half} to the mean."
                )
            return f"{printed}, because {why}. Here --edges does not move them."
        half = half_step_text(step)
        if group.edges_unknown:
            return (
                f"The published summaries were fitted as printed, with {half} added, and with "
                f"{half} subtracted. The values in the notes below are those with {half} added. "
                "Give --edges completed, rounded or paper to choose one reading."
            )
        if reading == "rounded":
            return (
                "Answers were read as rounded to the nearest unit, so the published summaries "
                f"were taken as printed. With --edges completed, {half} is added."
            )
        why = ""
        if not self.whole_mean:  # so the user chose no reading
            why = ", as the median or quartiles are whole numbers"
            why = why if evidence.table is None else ", as in the table"
        also = "" if evidence.table is None else ", which also moves the category boundaries"
        words, moved = (
            ("completed units of time", "added to")
            if reading == "completed"
            else ("rounded up", "subtracted from")
        )
        return (
            f"Answers were read as {words}{why}, so {half} was {moved} each published mean, "
            f"median or quartile. To take them as printed, give --edges rounded{also}."
        )

    def check(self, group: Group) -> None:
        """Raise where the summaries and the table contradict each other."""
        self.observed(group).data([])

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        observed = self.observed(group)
        centre, knots = observed.typical(group), [_ZERO, 1]
        if self.growth:
            knots += list(
                np.minimum(_GROWTH_KNOTS / abs(self.growth), 100 if self.growth < 0 else np.inf)
            )
        if self.gradual:
            knots += list(_RECRUITMENT_KNOTS * centre)
        data = observed.data(knots) | {"centre": centre}
        data["one_year"] = np.searchsorted(data["knot"], 1) + 1
        if self.growth or self.gradual:
            data["growth"] = self.growth
        if stops := self.interruptions:
            data |= {"stopped": stops.stopped, "stopped_size": stops.size or group.evidence.size}
            data["gap_bounds"] = stops.gap
        if self.eligible:
            data["eligible"] = self.eligible
        assumed = {"growth": self.growth, "gradual": self.gradual, "returning": stops}
        assumed["eligible"] = self.eligible
        features = [name for name, value in assumed.items() if value] + summaries_in(data)
        monitor = [name for name in self.units if name not in ("turnover", "matched_exit_rate")]
        jobs = {}
        for family in self.families:
            key, parameters = within(group.name, family), schema.DURATION_DISTRIBUTIONS[family]
            shaping = shape_scores(family)
            scores = shaping + (2 if stops else 0) + self.gradual
            tuned = sampler.job(
                key,
                model_file("tuned", "duration", family, features),
                data | {"scores": scores} | ({"return_score": shaping + 1} if stops else {}),
                functools.partial(start_at_places, scores),
                [*monitor, *parameters, *families.MONITOR],
                tuning=False,
            )
            plain = model_file("plain", "duration", family, features)
            jobs[family] = replace(
                tuned, plain=plain_job(key, plain, plain_data(data), centre, monitor, sampler)
            )
        return jobs

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        observed = self.observed(group)
        outcome = Outcome(units=self.units, cells=observed.strata, main="combined")
        for family in self.families:
            posterior = fits[family].posterior
            matched = matched_rate.of_distribution(family, posterior, self.timescale)
            outcome.posteriors[family] = posterior.assign(
                turnover=1 / posterior["duration"], matched_exit_rate=(("chain", "draw"), matched)
            )
            outcome.parameters[family] = schema.DURATION_DISTRIBUTIONS[family]
        mixed = [*self.units, "chance", "total_cost"]
        combined, outcome.tables[schema.FAMILIES] = families.combine(
            outcome.posteriors, self.mixed, mixed, seed
        )
        outcome.posteriors["combined"] = combined
        factors = empirical.error_factors(combined["duration"].shape, seed, group.name)
        powers = {name: power for name, power in empirical.POWERS.items() if name in combined}
        outcome.posteriors["empirical"] = combined[list(powers)].assign(
            {name: combined[name] * factors**power for name, power in powers.items()}
        )
        quantities = {"duration": "mean duration among entrants"}
        outcome.warnings += families.prior_warnings(outcome, "combined", quantities)
        if group.evidence.table is not None:
            checks.check_durations(
                outcome, group, self.gradual or self.growth < 0 or self.delay > 0
            )
        elif not outcome.warnings:
            outcome.warnings.append(families.SUMMARIES_ALONE)
        if "two-kinds" not in self.mixed:
            outcome.notes.append(
                "The delay hides short durations, so the two-component mixture has no weight."
            )
        if self.interruptions:
            checks.show_the_gap(outcome, self.interruptions.gap)
        if group.evidence.summaries:
            outcome.notes.append(self._reading_note(group))
        for level, (low, high) in observed.quantiles.items():
            outcome.notes.append(
                f"The {level:.0%} quantile was read as {low:.3g} to {high:.3g} years."
            )
        if observed.mean:
            outcome.notes.append(
                f"The mean current duration was read as {years_text(observed.mean[0])}."
            )
        return outcome

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, "combined")
