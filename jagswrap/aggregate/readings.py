"""Choose how a duration table's edges are read, and find the readings that would differ."""

import contextlib

import numpy as np

from jagswrap.aggregate.analysis import Group
from jagswrap.errors import InputError
from jagswrap.inputs.partition import READINGS, Partition, duration_partition
from jagswrap.inputs.shares import Table


def duration_group(table: Table, asked: str | None, default: str) -> Group:
    if len(table.labels) == 1:  # published summaries stand alone, and the reading is theirs
        whole = {
            name: Partition(np.zeros(0), np.zeros(1, int), False, [], name) for name in READINGS
        }
        return Group(table, whole.pop(asked or default), asked or default, whole)
    possible = {}
    for reading in READINGS:
        with contextlib.suppress(InputError):
            possible[reading] = duration_partition(table, reading)
    reading = asked or default
    if not asked and reading not in possible and "completed" in possible:
        table.notes.append(
            f"Read as `{reading}`, a stratum would have no width, so the edges were read as "
            "`completed`: a label of 0 means under 1."
        )
        reading = "completed"
    partition = possible.get(reading) or duration_partition(table, reading)
    others = {
        name: other
        for name, other in possible.items()
        if not np.array_equal(other.edges, partition.edges)
    }
    if len({tuple(other.edges) for other in possible.values()}) == 1 and len(possible) > 1:
        table.notes.append("The labels leave no gaps, so --edges does not change the result.")
    return Group(table, partition, reading, others)
