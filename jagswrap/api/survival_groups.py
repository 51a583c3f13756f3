"""The groups of `--by`, whose columns may describe partnerships or people."""

import numpy as np

from jagswrap.findings import Findings
from jagswrap.inputs.records.covariates import read_levels
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.respondents import Respondents, match
from jagswrap.methods.survival.network import Group


def partnership_levels(
    read: Records, people: Respondents | None, by: list[str]
) -> tuple[np.ndarray, list[str]]:
    if not by:
        return np.full(len(read.ids), -1), []
    if people and all(map(people.file.has, by)) and not all(map(read.file.has, by)):
        codes, levels = read_levels(people.file, by, people.source)
        return codes[match(read, people)], levels
    return read_levels(read.file, by, read.source)


def network_groups(
    findings: Findings, read: Records, people: Respondents, by: list[str]
) -> dict[str | None, Group]:
    """A group of people is its own denominator. A kind of partnership has everyone."""
    codes, levels = partnership_levels(read, people, by)
    person, everyone = match(read, people), np.full(len(people.ids), True)
    personal = [
        name for name in by if people.file.has(name) and not people.file.varies_by_block(name)
    ]
    kinds = np.zeros(len(everyone), dtype=int)
    if personal:
        kinds = read_levels(people.file, personal, people.source)[0]
    groups: dict[str | None, Group] = {None: (np.full(len(person), True), everyone)}
    for code, level in enumerate(levels):
        groups[level] = (codes == code, np.isin(kinds, kinds[person[codes == code]]))
    findings.settings["groups_of"] = "people" if personal else "partnerships"
    if by:
        among = f"respondents of the same {', '.join(personal)}" if personal else "all respondents"
        findings.notes.append(f"Each group's network figures are among {among}.")
    return groups
