"""The groups of `--by`, whose columns may describe partnerships or people."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.cox import Variance, compare_groups
from jagswrap.analyses.survival.curves import duration_cases
from jagswrap.analyses.survival.network import Group
from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import message
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.inputs.records.people.covariates import MOST_LEVELS, read_levels
from jagswrap.inputs.records.people.respondents import Respondents, match
from jagswrap.inputs.records.reader import Records

FEWEST_WITH_SEVERAL = 20  # among so many people, some have partners of two kinds


def partnership_levels(
    read: Records, people: Respondents | None, by: list[str]
) -> tuple[np.ndarray, list[str]]:
    if not by:
        return np.full(len(read.ids), -1), []
    if people is None or all(map(read.file.has, by)):
        return read_levels(read.file, by, read.source)
    columns = []
    for name in by:
        if people.file.has(name) and not read.file.has(name):
            codes, levels = read_levels(people.file, [name], people.source)
            columns.append((codes[match(read, people)], levels))
        else:
            columns.append(read_levels(read.file, [name], read.source))
    crossed = np.column_stack([codes for codes, _ in columns])
    known, codes = (crossed >= 0).all(axis=1), np.full(len(crossed), -1)
    groups, codes[known] = np.unique(crossed[known], axis=0, return_inverse=True)
    if len(groups) > MOST_LEVELS:
        raise refusal("survival.too-many-groups", count=len(groups), most=MOST_LEVELS)
    names = [[levels[at] for (_, levels), at in zip(columns, row, strict=True)] for row in groups]
    return codes, [", ".join(parts) for parts in names]


def network_groups(
    findings: Findings,
    people: Respondents,
    person: np.ndarray,
    by: list[str],
    codes: np.ndarray,
    levels: list[str],
) -> dict[str | None, Group]:
    """A group of people is its own denominator. A kind of partnership has everyone.

    `person` and `codes` give each partnership's respondent and level.
    """
    everyone = np.full(len(people.ids), True)
    personal = [
        name for name in by if people.file.has(name) and not people.file.varies_by_block(name)
    ]
    kinds = np.zeros(len(everyone), dtype=int)
    if personal:
        kinds = read_levels(people.file, personal, people.source)[0]
    groups: dict[str | None, Group] = {None: (np.full(len(person), True), everyone)}
    for code, level in enumerate(levels):
        groups[level] = (codes == code, np.isin(kinds, kinds[person[codes == code]]))
    groups_of = "people" if personal else "partnerships"
    if not personal and len(levels) > 1 and _never_varies(person, codes):
        groups_of = "unknown"
        findings.say("survival.groups-of-people", by=by, file=people.file.name)
    findings.assumptions = replace(findings.assumptions, groups_of=groups_of)
    if by:
        findings.say("survival.denominators", columns=personal)
    return groups


def _never_varies(person: np.ndarray, codes: np.ndarray) -> bool:
    each = pd.Series(codes[codes >= 0]).groupby(person[codes >= 0])
    return (each.size() > 1).sum() >= FEWEST_WITH_SEVERAL and each.nunique().max() == 1


def grouped_cases(
    findings: Findings,
    spells: Spells,
    adjusted: Spells,
    codes: np.ndarray,
    levels: Sequence[str],
    variance: Variance,
) -> dict[str, Spells]:
    """The curves to estimate. With groups, also test their difference."""

    def cases_of(chosen: np.ndarray, group: str | None) -> dict[str, Spells]:
        group_cases = duration_cases(spells.where(chosen), group)
        if (chosen := chosen & (adjusted.weight > 0)).any():
            group_cases[within(group, "adjusted")] = adjusted.where(chosen)
        return group_cases

    cases = cases_of(np.full(len(spells.exit), True), None)
    if not levels:
        return cases
    for code, level in enumerate(levels):
        cases |= cases_of(codes == code, level)
    if unknown := int((codes < 0).sum()):
        caution = message("records.no-group", count=unknown, total=len(codes), of_people=False)
        findings.messages.append(unless_few(caution))
    known = spells.where(codes >= 0)
    if len(levels) > 1 and known.ended.any():
        statistic, freedom, p = compare_groups(known, codes[codes >= 0], variance)
        findings.add("difference", "p_value", None, estimate=p)
        findings.append(sheets.DIFFERENCE, [{"chi_square": statistic, "df": freedom, "p_value": p}])
    return cases
