"""Fit a model to each group of a user's table, then check and summarise the fits."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jagswrap.core import schema
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Message, about, message
from jagswrap.methods.fitting.fit_check import check_fit
from jagswrap.methods.fitting.group import Group, about_group
from jagswrap.methods.fitting.model import Model, Outcome
from jagswrap.methods.fitting.record import record_outcome, record_priors, record_strata
from jagswrap.sampling.job import Job, stream
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

# A sensitivity analysis needs only its estimate, to about half a percent.
ITERATIONS_FOR_AN_ESTIMATE = 4000
IMPLAUSIBLE = {"duration": 30, "current": 1000}  # years, and partners
_CHANGES = {"change": "duration", "exit_change": "matched_exit_rate", "career_change": "career"}

type Posteriors = Mapping[str, Any]  # by case


def analyse(findings: Findings, groups: Sequence[Group], model: Model, sampler: Sampler) -> None:
    plans = [_plan(group, model, sampler) for group in groups]
    fits = sampler.run(
        {
            _key(group, name, reading): job
            for group, plan in zip(groups, plans, strict=True)
            for reading, jobs in plan.items()
            for name, job in jobs.items()
        }
    )
    for group, plan in zip(groups, plans, strict=True):
        by_reading = {
            reading: {name: fits[_key(group, name, reading)] for name in jobs}
            for reading, jobs in plan.items()
        }
        _record(findings, group, model, by_reading, sampler.seed)
    findings.rows.sort(key=lambda row: row["case"].rpartition("/")[2] == "records")  # fits first


def check_jobs(groups: Sequence[Group], model: Model) -> None:
    """Raise where a table clashes with the model's settings."""
    for group in groups:
        model.jobs(group, Sampler(chains=1))


def for_an_estimate(sampler: Sampler) -> Sampler:
    draws = min(ITERATIONS_FOR_AN_ESTIMATE, sampler.chains * sampler.iterations)
    return dataclasses.replace(sampler, chains=1, iterations=draws)


def _plan(group: Group, model: Model, sampler: Sampler) -> dict[str, dict[str, Job]]:
    """The jobs for each reading of the category boundaries, the chosen one first."""
    brief = sampler if group.edges_unknown else for_an_estimate(sampler)
    plan = {group.partition.reading: model.jobs(group, sampler)}
    for reading in group.others:
        with contextlib.suppress(InputError):  # that reading clashes with the cap or the delay
            plan[reading] = model.jobs(group.read_as(reading), brief)
    return plan


def _key(group: Group, name: str, reading: str) -> str:
    is_chosen = reading == group.partition.reading
    return within(group.name, name if is_chosen else f"{name} (edges {reading})")


def _record(
    findings: Findings,
    group: Group,
    model: Model,
    fits: dict[str, dict[str, Fit]],
    seed: int,
) -> None:
    table, partition = group.evidence.table, group.partition
    chosen = fits.pop(partition.reading)
    outcome = model.interpret(group, chosen, seed)
    if table is not None:
        record_strata(findings, table, partition)
        expected = model.expected_shares(outcome, group, stream(seed, "fit check"))
        outcome.tables[schema.FIT], misfits = check_fit(table, expected)
        outcome.messages += [] if schema.FIT_CHECK in outcome.tables else misfits
        findings.messages += about_group(group.name, table.messages + partition.messages)
    if fits:
        others = {
            reading: model.interpret(group.read_as(reading), reading_fits, seed)
            for reading, reading_fits in fits.items()
        }
        alone = {partition.reading: dict(outcome.posteriors)}
        alone |= {reading: other.posteriors for reading, other in others.items()}
        if group.edges_unknown:
            _mix_readings(outcome, list(others.values()), seed)
            chosen = {
                f"{name} (edges {reading})": fit
                for reading, reading_fits in {partition.reading: chosen, **fits}.items()
                for name, fit in reading_fits.items()
            }
        _compare_readings(group, outcome, alone, findings.assumptions.centre)
    outcome.messages += _beyond_a_life(outcome)
    findings.messages += about(group.name, outcome.messages)
    record_outcome(findings, group.name, outcome, chosen, findings.assumptions.centre)
    record_priors(findings, group.name, outcome, list(outcome.posteriors))


def readings_drawn(seed: int, readings: int, shape: tuple[int, ...]) -> np.ndarray:
    """Which of several readings each draw of their mixture comes from."""
    return stream(seed, "edges").integers(readings, size=shape)


def _mix_readings(chosen: Outcome, others: list[Outcome], seed: int) -> None:
    """Each draw comes from one reading. A table says too little about which to weigh them."""
    for case, posterior in chosen.posteriors.items():
        shape = (posterior.sizes["chain"], posterior.sizes["draw"])
        picks = readings_drawn(seed, 1 + len(others), shape)
        mixed = chosen.posteriors[case] = posterior.copy(deep=True)
        for index, other in enumerate(others, start=1):
            for name, draws in other.posteriors[case].items():
                if draws.shape == mixed[name].shape:
                    mixed[name].data[picks == index] = draws.data[picks == index]


def _beyond_a_life(outcome: Outcome) -> list[Message]:
    main = outcome.posteriors[outcome.main_case]
    for quantity, most in IMPLAUSIBLE.items():
        if quantity in outcome.units and (value := float(main[quantity].median())) > most:
            return [message("fitting.implausible", quantity=quantity, value=value)]
    return []


def _compare_readings(
    group: Group, answer: Outcome, alone: Mapping[str, Posteriors], centre: str
) -> None:
    """Each reading alone against the answer, which is one of them or a mixture of all."""

    def estimate(posteriors: Posteriors, case: str, quantity: str = "duration") -> float:
        draws = posteriors[case].get(quantity)
        return np.nan if draws is None else float(getattr(np, centre)(draws.to_numpy()))

    rows = answer.tables[schema.EDGES] = []
    for case in answer.posteriors:
        for reading, own in alone.items():
            edges = group.others.get(reading, group.partition).edges
            row = {"case": case, "reading": reading, "edges": "; ".join(f"{e:.4g}" for e in edges)}
            moves = {
                column: estimate(own, case, name) / estimate(answer.posteriors, case, name) - 1
                for column, name in _CHANGES.items()
            }
            rows.append(row | {"duration": estimate(own, case)} | moves)
    case, reading = answer.main_case, group.partition.reading
    changes = {
        row["reading"]: row["change"]
        for row in rows
        if row["case"] == case and (group.edges_unknown or row["reading"] != reading)
    }
    answer.say(
        "fitting.edges", case=case, reading=reading, is_unknown=group.edges_unknown, changes=changes
    )
