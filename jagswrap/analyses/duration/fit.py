"""`jagswrap.fit_duration`."""

import math
from dataclasses import replace

import numpy as np

from jagswrap.analyses.duration.assumptions import (
    LIFE_TABLE,
    Calibrated,
    Followed,
    Paper,
    assumptions_of,
)
from jagswrap.analyses.duration.calibrated import CalibratedDuration
from jagswrap.analyses.duration.follow_up import (
    caution_of_unused_outcomes,
    outcome_of,
    read_follow_ups,
)
from jagswrap.analyses.duration.life_table import PIECES, LifeTable, record_bounds
from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.analyses.duration.paper import PaperDuration, record_crude
from jagswrap.api.doubts import weighs_doubts
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, progress_of, sampled
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.core.options.declare import Purpose
from jagswrap.core.schema import DURATION_DISTRIBUTIONS
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.summaries import Summaries, read_summaries
from jagswrap.methods.calibrated import families
from jagswrap.methods.fitting.analysis import analyse, check_jobs, readings_drawn
from jagswrap.methods.fitting.evidence import evidence_for, start_findings
from jagswrap.methods.fitting.group import Group, duration_group, says_completed, without_conflicts
from jagswrap.methods.fitting.model import Model
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler


@public(DurationOptions)
def fit_duration(options: DurationOptions) -> Findings:
    """Estimate the mean duration in a risk group, in years, from current durations.

    A cross-sectional survey asks how long people have been in the group, and meets those with long
    durations more often. The calibrated method corrects for this length-biased sampling: if
    durations have survival function S and mean m, current durations have the density S(t) / m.

    Returns:
        A Result, whose `summary()` has the quantities "duration" and "turnover". Under the
        calibrated method it also has "matched_exit_rate", for a compartmental model. There the rows
        "combined" are the Bayesian model average in a steady state, and "empirical" allows for the
        errors seen in real populations too. With a follow-up, "life-table" takes the place of
        "combined". The paper's method has rows for each stage.

    Examples:
        >>> years = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
        >>> result = jagswrap.fit_duration(years, method="calibrated", iterations=2000)
        >>> to_quote = result.summary().query("case == 'empirical'")
        >>> figure = result.plot()
    """
    return sampled(prepare(options), options)


@weighs_doubts
def prepare(options: DurationOptions) -> Prepared:
    findings = start_findings("duration", options)
    findings.assumptions = assumptions_of(options)
    unit, median = findings.assumptions.unit, None if options.median is False else options.median

    def typed_in(bare_unit: str | None) -> Summaries:
        if options.method == "paper":
            return Summaries()
        assert median is not True
        return read_summaries(
            options.mean, median, options.quartiles, bare_unit or "years", options.sd
        )

    def is_an_outcome(heading: str) -> bool:
        return outcome_of(heading, options) is not None

    is_beside = is_an_outcome if isinstance(findings.assumptions, Followed) else None
    progress = progress_of(options.progress)
    evidence = evidence_for(findings, options, unit, typed_in, True, progress, is_beside)
    model: Model
    cases = [*DURATION_DISTRIBUTIONS, "combined"]
    if isinstance(findings.assumptions, Paper):
        model = PaperDuration(findings.assumptions)
        groups = [duration_group(one, options.edges, "paper") for one in evidence]
        if median is not None:
            record_crude(findings, groups, median, unit)
    elif isinstance(findings.assumptions, Followed):
        model, groups = _life_table(findings, options, evidence)
        cases = [LIFE_TABLE]
    else:
        model, groups = _calibrated(findings, options, evidence, bool(typed_in(unit)))
    if not is_beside:
        caution_of_unused_outcomes(findings)
    if options.table is not None and any(one.unit is None for one in evidence):
        findings.say("duration.unit-assumed")
    findings.as_read = [one.to_dict() | {"unit": one.unit or "years"} for one in evidence]
    edges = "unknown" if options.edges == "unknown" else groups[0].partition.reading
    findings.assumptions = replace(findings.assumptions, edges=edges)

    def fit(findings: Findings, sampler: Sampler) -> None:
        analyse(findings, groups, model, sampler)
        if options.edges is None:
            _caution_of_rounding(findings, groups)
        if isinstance(model, LifeTable):
            for group in groups:
                record_bounds(findings, group, model, sampler)
        if isinstance(model, CalibratedDuration):
            for group in groups:
                _record_gaps(findings, group.name)
                if edges == "unknown":
                    record_mixed_weights(findings, group, model)

    return Prepared(
        findings,
        fit,
        check=lambda: check_jobs(groups, model),
        cases=[*cases, "empirical"],
        kept=["chance", *PIECES],
        stops_when_enough=options.method == "calibrated",
    )


def _caution_of_rounding(findings: Findings, groups: list[Group]) -> None:
    """Where only the default chose a reading, and another would give a different answer."""
    case = findings.assumptions.main_case
    for group in groups:
        if group.evidence.table is not None and says_completed(group.table):
            continue
        rows = (one for one in findings.rows_in(schema.EDGES) if one.group == (group.name or ""))
        others = [row for row in rows if row.case == case and abs(row.change) > schema.MOST_MOVED]
        if worst := max(others, key=lambda row: abs(row.change), default=None):
            said = message(
                "duration.rounding-assumed",
                reading=group.partition.reading,
                move=worst.change,
                exit_move=None if math.isnan(worst.exit_change) else worst.exit_change,
            )
            findings.messages += about(group.name, [said])


def _record_gaps(findings: Findings[Calibrated], group: str | None) -> None:
    """The estimates within each fifth of the gap's draws, once any readings have been mixed."""
    bounds = findings.assumptions.gap
    if not findings.assumptions.stopped or bounds[0] == bounds[1]:
        return
    posterior = findings.posteriors[within(group, "combined")]
    names = ("gap", "duration", "career", "matched_exit_rate")
    draws = {name: posterior[name].to_numpy().ravel() for name in names}
    own = {row.reading for row in findings.rows_in(schema.EDGES) if row.group == (group or "")}
    mixed = len(own) if own and findings.assumptions.edges == "unknown" else 1
    reading = readings_drawn(findings.sampling.seed or 0, mixed, posterior["gap"].shape).ravel()
    rows = []
    for fifth in np.array_split(np.argsort(draws["gap"]), min(5, draws["gap"].size)):
        # A fit with that gap would count the readings equally, though some favour it.
        weights = 1 / np.bincount(reading[fifth])[reading[fifth]]
        rows.append(
            {
                name: float(np.quantile(values[fifth], 0.5, weights=weights, method="inverted_cdf"))
                for name, values in draws.items()
            }
        )
    findings.append(schema.GAPS, [{"group": group or "", **row} for row in rows])
    said = message("duration.gap", bounds=bounds, shortest=rows[0], longest=rows[-1])
    findings.messages += about(group, [said])


def _calibrated(
    findings: Findings[Calibrated],
    options: DurationOptions,
    evidence: list[Evidence],
    summaries_typed: bool,
) -> tuple[Model, list[Group]]:
    model = CalibratedDuration(findings.assumptions)
    groups = [duration_group(one, options.edges, "completed") for one in evidence]
    for group in groups:
        if group.evidence.table is None and not model.step(group.evidence):
            group.others.clear()
    shown = [one.name for one in options.given_for(Purpose.SUMMARIES, Purpose.CALIBRATED)]
    findings.given |= {
        name: str(value)
        for name, value in options.given().items()
        if name in (*shown, "median", "stopped", "stopped_n") and value is not False
    }
    if not summaries_typed:
        groups = [without_conflicts(findings, group, model.check) for group in groups]
    steps = {model.step(group.evidence) for group in groups if group.evidence.summaries}
    findings.assumptions = replace(findings.assumptions, answer_step_years=tuple(sorted(steps)))
    return model, groups


def _life_table(
    findings: Findings[Followed], options: DurationOptions, evidence: list[Evidence]
) -> tuple[Model, list[Group]]:
    assumed, follow_ups = findings.assumptions, read_follow_ups(findings, options, evidence)
    shown = options.given_for(Purpose.CALIBRATED, Purpose.FOLLOW_UP)
    findings.given |= {one.name: str(options.given()[one.name]) for one in shown}
    if any(one.summaries for one in evidence):
        findings.say("duration.summaries-unused")
    if assumed.eligible and options.followed is None:
        findings.say("duration.leavers-followed", by_category=assumed.by_category)
    tables = (replace(one, summaries=Summaries()) for one in evidence)
    groups = [duration_group(one, options.edges, "completed") for one in tables]
    return LifeTable(assumed, follow_ups, options.design_effect), groups


def record_mixed_weights(findings: Findings, group: Group, model: CalibratedDuration) -> None:
    """Where the readings count equally, a distribution's weight is its mean weight over them."""
    rows = []
    for reading in (group.partition.reading, *group.others):
        keys = {name: within(group.name, f"{name} (edges {reading})") for name in model.families}
        if all(key in findings.run_draws for key in keys.values()):  # a reading may be impossible
            fits = {
                name: Fit(findings.runs[key], findings.run_draws[key], [])
                for name, key in keys.items()
            }
            labels = {"group": group.name or "", "reading": reading}
            rows += [labels | row for row in families.compare(fits, model.mixed)]
    if not rows:
        return
    findings.append(schema.FAMILIES_BY_EDGES, rows)
    table, by_edges = findings[schema.FAMILIES], findings[schema.FAMILIES_BY_EDGES]
    weights = by_edges[by_edges["group"] == (group.name or "")].groupby("family")["weight"].mean()
    own = table["group"] == (group.name or "")
    table.loc[own, "weight"] = table.loc[own, "family"].map(weights)
