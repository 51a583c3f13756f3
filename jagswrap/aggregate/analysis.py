"""Fit a model to each group of a user's table, then check and summarise the fits."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from jagswrap.aggregate.fit_check import check_fit
from jagswrap.aggregate.model import Model, Outcome
from jagswrap.aggregate.priors import fitted_priors
from jagswrap.aggregate.record import record_outcome, record_strata
from jagswrap.errors import InputError
from jagswrap.findings import Findings, about, within
from jagswrap.inputs.partition import Partition
from jagswrap.inputs.shares import Table
from jagswrap.sampling.job import Job, stream
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

# Another reading of the edges needs only its estimate, to about half a percent.
OTHER_READING_ITERATIONS = 4000


@dataclass
class Group:
    """A table with its edges as chosen, and as the other readings would have them."""

    table: Table
    partition: Partition
    reading: str | None = None
    others: Mapping[str, Partition] = field(default_factory=dict)


def analyse(findings: Findings, groups: Sequence[Group], model: Model, sampler: Sampler) -> None:
    draws = min(OTHER_READING_ITERATIONS, sampler.chains * sampler.iterations)
    brief = dataclasses.replace(sampler, chains=1, iterations=draws)
    jobs: dict[str, Job] = {}
    plans = []
    for group in groups:
        table = group.table
        table.shares = table.shares / table.shares.sum()
        plan: dict[str | None, dict[str, Job]] = {None: model.jobs(table, group.partition, sampler)}
        for name, other in group.others.items():
            with contextlib.suppress(InputError):  # that reading clashes with the cap or the delay
                plan[name] = model.jobs(table, other, brief)
        group.others = {name: other for name, other in group.others.items() if name in plan}
        plans.append(plan)
        for reading, own in plan.items():
            jobs |= {_key(table, name, reading): job for name, job in own.items()}
    fits = sampler.run(jobs)

    for group, plan in zip(groups, plans, strict=True):
        by_reading = {
            reading: {name: fits[_key(group.table, name, reading)] for name in own}
            for reading, own in plan.items()
        }
        _record(findings, group, model, by_reading, sampler.seed)


def _key(table: Table, name: str, reading: str | None) -> str:
    return within(table.group, f"{name} (edges {reading})" if reading else name)


def _record(
    findings: Findings,
    group: Group,
    model: Model,
    fits: Mapping[str | None, dict[str, Fit]],
    seed: int,
) -> None:
    table, partition = group.table, group.partition
    outcome = model.interpret(table, partition, fits[None], seed)
    if len(table.labels) > 1:
        record_strata(findings, table, partition)
        expected = model.expected_shares(outcome, partition, stream(seed, "fit check"))
        outcome.tables["fit"], misfits = check_fit(table, expected)
        outcome.warnings += misfits
    if group.others:
        outcomes = {group.reading: outcome} | {
            reading: model.interpret(table, other, fits[reading], seed)
            for reading, other in group.others.items()
        }
        _compare_readings(group, outcomes, model.centre)
    findings.notes += table.notes + about(table.group, outcome.notes)
    findings.warnings += about(table.group, table.warnings + partition.warnings + outcome.warnings)
    record_outcome(findings, table.group, outcome, fits[None], model.centre)
    for case, posterior in outcome.posteriors.items():
        for quantity, unit in outcome.units.items():
            label = {"case": within(table.group, case), "quantity": quantity, "unit": unit}
            priors = fitted_priors(posterior[quantity].to_numpy())
            findings.append("priors", [label | prior for prior in priors])


def _compare_readings(group: Group, outcomes: Mapping[str | None, Outcome], centre: str) -> None:
    chosen = outcomes[group.reading]
    rows = chosen.tables["edges"] = []
    for case in chosen.posteriors:
        estimates = {
            reading: float(getattr(np, centre)(own.posteriors[case]["duration"].to_numpy()))
            for reading, own in outcomes.items()
        }
        for reading, estimate in estimates.items():
            edges = group.others.get(reading or "", group.partition).edges
            row = {"case": case, "reading": reading, "edges": "; ".join(f"{e:.4g}" for e in edges)}
            change = estimate / estimates[group.reading] - 1
            rows.append(row | {"duration": estimate, "change": change})
    moves = " and ".join(
        f"{row['change']:+.0%} with --edges {row['reading']}" for row in rows[-len(group.others) :]
    )
    chosen.notes.append(
        f"Edges were read as `{group.reading}`. The {rows[-1]['case']} estimate moves by {moves}."
    )
