"""One group's data, with its category boundaries and the other ways to read them."""

import contextlib
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.partition import (
    READINGS,
    Partition,
    count_partition,
    duration_partition,
    recorded_step,
)
from jagswrap.inputs.tables.shares import Table
from jagswrap.inputs.tables.summaries import Summaries


@dataclass(frozen=True)
class Group:
    evidence: Evidence
    partition: Partition  # without a table, one cell that holds everyone
    others: dict[str, Partition] = field(default_factory=dict)  # by reading, where they differ
    edges_unknown: bool = False  # then every reading counts equally

    @property
    def name(self) -> str | None:
        return self.evidence.group

    @property
    def table(self) -> Table:
        """For the steps that cannot work from summaries."""
        if self.evidence.table is None:
            raise refusal("fitting.table-needed")
        return self.evidence.table

    def read_as(self, reading: str) -> "Group":
        return Group(self.evidence, self.others[reading])


def count_group(evidence: Evidence) -> Group:
    if evidence.table is None:
        return Group(evidence, Partition.undivided(whole=True))
    return Group(evidence, count_partition(evidence.table))


def duration_group(evidence: Evidence, asked: str | None, default: str) -> Group:
    if asked == "unknown":
        group = duration_group(evidence, None, "completed")
        return replace(group, edges_unknown=True)
    table, reading = evidence.table, asked or default
    if table is None:
        others = {name: Partition.undivided(whole=False, reading=name) for name in READINGS}
        return Group(evidence, others.pop(reading), others)
    possible = {}
    for name in READINGS:
        with contextlib.suppress(InputError):
            possible[name] = duration_partition(table, name)
    if not asked and reading not in possible and "completed" in possible:
        table.messages.append(message("fitting.no-width", reading=reading))
        reading = "completed"
    partition = possible.get(reading) or duration_partition(table, reading)
    others = {
        name: other
        for name, other in possible.items()
        if not np.array_equal(other.edges, partition.edges)
    }
    if len(possible) > 1 and not others:
        table.messages.append(message("fitting.no-gaps"))
    if reading != "completed" and "completed" in others and says_completed(table):
        partition.messages.append(message("fitting.says-completed", reading=reading))
    return Group(evidence, partition, others)


def says_completed(table: Table) -> bool:
    """`<10, 10-19, 20+` has no place for 19.5 unless 19 runs up to 20."""
    ends = [(a.high, b.low) for a, b in itertools.pairwise(table.labels) if a.high and b.low]
    opens_at_edge = any(high.excluded and high.size == low.size for high, low in ends)
    return table.says_completed or (opens_at_edge and recorded_step(table) > 0)


def without_conflicts(findings: Findings, group: Group, check: Callable[[Group], object]) -> Group:
    """Exclude printed summary statistics that contradict the table beside them."""
    if group.evidence.table is None or not group.evidence.summaries:
        return group
    bare = replace(group, evidence=replace(group.evidence, summaries=Summaries()))
    check(bare)
    try:
        check(group)
    except InputError as error:
        findings.messages += about(
            group.name, [message("fitting.summaries-conflict", cause=error.message)]
        )
        return bare
    return group


def about_group(name: str | None, messages: list[Message]) -> list[Message]:
    """Only cautions name the group, so that any other message is said once for all groups."""
    return [about(name if one.is_caution else None, [one])[0] for one in messages]
