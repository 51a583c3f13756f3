"""Choose how a duration table's edges are read, and find the readings that would differ."""

import contextlib

import numpy as np

from jagswrap.aggregate.analysis import Group
from jagswrap.errors import InputError
from jagswrap.inputs.partition import READINGS, duration_partition
from jagswrap.inputs.shares import Table


def duration_group(table: Table, asked: str | None, default: str, cap: float = np.inf) -> Group:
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
        if not np.array_equal(other.edges, partition.edges) and other.bounds()[-1][0] < cap
    }
    if len({tuple(other.edges) for other in possible.values()}) == 1 and len(possible) > 1:
        table.notes.append("The labels leave no gaps, so --edges does not change the result.")
    return Group(table, partition, reading, others)
