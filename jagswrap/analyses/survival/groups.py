"""The groups of `--by`, whose columns may describe partnerships or people."""

from dataclasses import replace

import numpy as np
import pandas as pd

from jagswrap.analyses.survival.network import Group
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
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
        raise InputError(f"--by makes {len(groups)} groups. Merge them to {MOST_LEVELS}.")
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
        findings.warnings.append(
            f'No respondent has partners in two groups of "{", ".join(by)}", so it seems to '
            f"describe people. But {people.file.name} does not give each person's group, so every "
            "group is divided by all respondents, and its mean degree, rates and proportions with "
            "partners are too low. Add the column to that file."
        )
    findings.assumptions = replace(findings.assumptions, groups_of=groups_of)
    if by:
        among = f"respondents of the same {', '.join(personal)}" if personal else "all respondents"
        findings.notes.append(f"Each group's network figures are among {among}.")
    return groups


def _never_varies(person: np.ndarray, codes: np.ndarray) -> bool:
    each = pd.Series(codes[codes >= 0]).groupby(person[codes >= 0])
    return (each.size() > 1).sum() >= FEWEST_WITH_SEVERAL and each.nunique().max() == 1
