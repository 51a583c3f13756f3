"""Check a study's formulas before it samples, and record its table of parameters afterwards."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.table import ParameterTable
from jagswrap.core import schema
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.inputs.amounts import PER_YEAR, PROPORTION, YEARS, in_years
from jagswrap.methods.quantities.joint import DRAWS, ESTIMATED, Quantity
from jagswrap.studies.conditions import FIRST_TRIED, Kept, kept_by
from jagswrap.studies.file.reader import Study
from jagswrap.studies.handing import Handover
from jagswrap.studies.planning import Planned
from jagswrap.studies.table import NotYet, StudyTable

RARELY_KEPT = 0.05  # conditions that keep fewer draws are at odds with the inputs


def check_names(study: Study, planned: dict[str, Planned], handover: Handover) -> None:
    """As far as the steps that give a parameter under their own name allow.

    Any faults are left in the study.
    """
    ready = {one.name: planned[one.name].prepared.findings for one in handover.own_steps}
    table = StudyTable(study, planned, ready, seed=0, size=DRAWS)

    @contextlib.contextmanager
    def checking() -> Iterator[None]:
        try:
            yield
        except NotYet:
            pass
        except InputError as error:
            study.faults.append(error.message)

    for name in ready:
        with checking():
            table.of_step(name)
    if section := study.parameters:
        if handover.options:
            with checking(), table.working_on(section):
                handover.check(planned, table.joint)
        for text in handover.require:
            with checking(), table.working_on(section):
                kept_by([text], table.joint)


def _worked_out(
    findings: Findings, study: Study, planned: dict[str, Planned], handover: Handover | None
) -> tuple[StudyTable, Kept]:
    """More draws are tried until enough meet the conditions."""
    section = study.parameters if handover else None
    is_plain = not (handover and (handover.own_steps or handover.require))
    size, seed = DRAWS if is_plain else FIRST_TRIED, findings.sampling.seed or 0
    if handover and handover.options:
        seed = handover.options.seed
    while True:
        table = StudyTable(study, planned, findings.steps, seed, size)
        if section and handover and handover.options:
            with table.working_on(section):
                table.model = handover.run(findings.steps, table.joint)
        for name in findings.steps:
            with contextlib.suppress(NotYet):  # the study stopped early
                if not handover or name not in handover.taken:
                    table.of_step(name)
        with table.working_on(section) if section else contextlib.nullcontext():
            kept = kept_by(handover.require if handover else [], table.joint)
            if (more := kept.more_to_try()) is None:
                return table, kept
        size = more


def record_table(
    findings: Findings, study: Study, planned: dict[str, Planned], handover: Handover | None
) -> Findings | None:
    """The model's parameters, which it returns, and then those of the steps that it did not take.

    A study that stopped early has no `handover`.
    """
    table, kept = _worked_out(findings, study, planned, handover)
    handed, others = None, ParameterTable(table.joint)
    if handover and table.model and study.parameters:
        table.model.table.keep(kept.draws, kept.steps)
        with table.working_on(study.parameters):
            handed = handover.finish(table.model)
        own = (sheets.PARAMETERS, sheets.ASSUMED_INPUTS, schema.PARAMETER_DRAWS)
        for sheet in filter(handed.__contains__, own):
            findings.append(sheet, handed[sheet])
    for name in filter(table.tables.__contains__, findings.steps):
        if not handover or name not in handover.taken:
            others.extend(table.tables[name])
    others.keep(kept.draws, kept.steps)
    others.write_to(findings)
    _record_named(findings, table, others)
    if handover and handover.require:
        required = {"require": tuple(handover.require), "kept": kept.proportion}
        findings.assumptions = replace(findings.assumptions, **required)
        if kept.proportion < RARELY_KEPT:
            found = {"kept": kept.proportion, "each": kept.by_condition}
            findings.say("studies.rarely-kept", steps=sorted(kept.steps), **found)
    for text in kept.idle:
        findings.say("studies.idle-condition", steps=[], text=text)
    if names := [name for own in table.tables.values() for name in own.approximated]:
        findings.say("studies.drawn-from-interval", names=names)
    return handed


def _record_named(findings: Findings, table: StudyTable, others: ParameterTable) -> None:
    """A formula's estimates are known only now, as are any draws that cannot be."""
    rows = {row["parameter"]: row for row in others.rows}
    for name, quantities in table.named.items():
        step = findings.steps[name] = replace(findings.steps[name])
        step.rows, step.messages, is_derived = [*step.rows], [*step.messages], not step.rows
        for one in quantities:
            row, draws = rows[one.name], findings[schema.PARAMETER_DRAWS][one.name].to_numpy()
            if is_derived:
                figures = {"estimate": row["value"], "lower": row["lower"], "upper": row["upper"]}
                step.add(one.group or schema.OVERALL, "value", one.unit, **figures)
            step.messages += about(one.group, _impossible(one, draws))


def _impossible(one: Quantity, draws: np.ndarray) -> list[Message]:
    """A time or a rate may be negative, as an age gap is, if it was estimated or assumed so."""
    is_signed = one.status == ESTIMATED or (one.limits is not None and one.limits[0] < 0)
    is_positive = in_years(one.unit)[1] in (PROPORTION, YEARS, PER_YEAR) and not is_signed
    counts = {
        "undefined": int((~np.isfinite(draws)).sum()),
        "below": int((draws < 0).sum()) if is_positive else 0,
        "above": int((draws > 1).sum()) if one.unit == PROPORTION else 0,
    }
    if not (count := sum(counts.values())):
        return []
    return [
        message("studies.impossible-draws", name=one.name, count=count, of=len(draws), **counts)
    ]
