"""A printed table's categories as ranges of answers."""

import numpy as np

from jagswrap.analyses.mean.moments import Ranges
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.partition import count_partition, duration_partition
from jagswrap.inputs.tables.shares import Table


def ranges_in(table: Table) -> Ranges:
    """In the table's own unit. Answers are as they were recorded, so `3-5` has its middle at 4."""
    ends = [end for label in table.labels for end in (label.low, label.high) if end]
    are_counts = table.unit is None and not any(end.unit or end.value % 1 for end in ends)
    if are_counts:
        low, high = np.array(count_partition(table).bounds(), dtype=float).T
    else:
        in_unit = 12 / MONTHS[table.unit or "years"]
        low, high = in_unit * np.array(duration_partition(table, "rounded").bounds()).T
    # Ages "under 20" do not start at 0, so an open bottom is no wider than its neighbour allows.
    if table.labels[0].low is None and len(low) > 2 and high[0] > 2 * (high[1] - low[1] + 1):
        low[0] = high[0] - (high[1] - low[1])
    return Ranges(low, high, float(are_counts))
