"""Turn a table's labels into category boundaries, refusing overlaps and gaps."""

import itertools
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.labels import End, Label
from jagswrap.inputs.tables.shares import Table

# Where the category boundary falls between labels such as 0–2 and 3–5: at 2, 3 or 2.5.
READINGS = {"paper": 0.0, "completed": 1.0, "rounded": 0.5}
MOST_PARTNERS = 100_000
_TINY = 1e-9


@dataclass(frozen=True)
class Partition:
    """Cell c holds values in (edges[c-1], edges[c]]. A cell with no category is unreported."""

    edges: np.ndarray
    cells: np.ndarray  # the cell of each category, from 0
    whole: bool  # counts of partners, not years
    messages: list[Message] = field(default_factory=list)
    reading: str = "paper"

    @classmethod
    def undivided(cls, whole: bool, reading: str = "paper") -> "Partition":
        return cls(np.zeros(0), np.zeros(1, dtype=int), whole, reading=reading)

    def bounds(self) -> list[tuple[float, float]]:
        cuts = [-1.0 if self.whole else 0.0, *self.edges, math.inf]
        return [(cuts[cell] + self.whole, cuts[cell + 1]) for cell in self.cells]

    @property
    def open_top(self) -> bool:
        return math.isinf(self.bounds()[-1][1])

    def describe(self) -> list[str]:
        def words(low: float, high: float) -> str:
            if math.isinf(high):
                return f"{low:g} or more" if self.whole else f"over {low:.4g} years"
            if self.whole:
                return f"exactly {low:g}" if low == high else f"{low:g} to {high:g}"
            return f"{low:.4g} to {high:.4g} years"

        return [words(low, high) for low, high in self.bounds()]

    def typical(self) -> np.ndarray:
        """A value inside each category, for starting values."""
        middles = np.array([(a + b) / 2 if b < math.inf else 1.3 * a for a, b in self.bounds()])
        return np.ceil(middles) if self.whole else middles


def _error(id: str, table: Table, label: Label, **values: Any) -> InputError:
    return refusal(id, source=table.source, row=label.row, label=label.text, **values)


def _overlap(table: Table, first: Label, second: Label) -> InputError:
    fixes = []
    if first.low and first.high and second.low and first.high.value == second.low.value:
        low, shared = first.low.value, first.high.value
        shorter = f"{low:g}-{shared - 1:g}" if shared - 1 > low else f"{low:g}"
        later = f"{shared + 1:g}" + (f"-{second.high.value:g}" if second.high else "+")
        fixes = [shorter, later] if shared > low else []
    return _error("tables.overlap", table, first, other=second.text, at=second.row, fixes=fixes)


def _hole(table: Table, first: Label, second: Label) -> InputError:
    return _error("tables.gap", table, first, other=second.text, at=second.row)


def count_partition(table: Table) -> Partition:
    ranges = []
    for label in table.labels:
        for end in filter(None, (label.low, label.high)):
            if end.unit or end.value % 1 or end.value > MOST_PARTNERS:
                raise _error("tables.not-partners", table, label)
        low = label.low.value + label.low.excluded if label.low else 0
        high = label.high.value - label.high.excluded if label.high else math.inf
        if low > high:
            raise _error("tables.empty-range", table, label)
        ranges.append((low, high))
    for index, (first, second) in enumerate(itertools.pairwise(table.labels)):
        step = ranges[index + 1][0] - ranges[index][1]
        if step != 1:
            raise (_overlap if step < 1 else _hole)(table, first, second)
    edges = [high for _, high in ranges if high < math.inf]
    lowest = ranges[0][0]
    if lowest == 0:
        return Partition(np.array(edges), np.arange(len(ranges)), True)
    caution = message("tables.starts-above-zero", lowest=lowest)
    return Partition(np.array([lowest - 1, *edges]), 1 + np.arange(len(ranges)), True, [caution])


def _years(end: End, table: Table) -> tuple[float, float]:
    """The end's value and its last printed digit, in years."""
    factor = MONTHS[end.unit or table.unit or "years"] / 12
    return end.value * factor, end.step * factor


def _gaps(table: Table) -> list[tuple[float, float]]:
    """Between neighbours: the last value of the lower category and the first of the upper."""
    joints = []
    for first, second in itertools.pairwise(table.labels):
        if first.high is None or second.low is None:
            raise _overlap(table, first, second)
        (top, top_step), (bottom, bottom_step) = (
            _years(first.high, table),
            _years(second.low, table),
        )
        excluded = first.high.excluded + second.low.excluded
        is_near = abs(bottom - top) < min(top_step, bottom_step) - _TINY
        if excluded and is_near and first.high.unit != second.low.unit:
            top = bottom  # "<4 weeks" meets "1-6 months"
        if bottom < top - _TINY or first.order == second.order:
            raise _overlap(table, first, second)
        if bottom - top > max(top_step, bottom_step) * (not excluded) + _TINY:
            raise _hole(table, first, second)
        joints.append((first, second, first.high, second.low, top, bottom))

    # Where some categories are a whole unit apart, answers were recorded in that unit. Then
    # "more than 5" means "6 or more", and "3-5" beside "5+" counts 5 twice.
    stepped = {
        low.unit for *_, low, top, bottom in joints if bottom > top + _TINY and low.step == 1
    }
    gaps = []
    for first, second, high, low, top, bottom in joints:
        same_unit = (high.unit or low.unit) == low.unit
        in_steps = bool({low.unit, None} & stepped) and same_unit and low.step == 1
        if bottom <= top + _TINY and in_steps and not high.excluded:
            if not low.excluded:
                raise _overlap(table, first, second)
            bottom += _years(low, table)[1]
        gaps.append((top, bottom))
    return gaps


def recorded_step(table: Table) -> float:
    """The unit of the answers in years, where labels such as 0-2, 3-5 show it to be whole."""
    whole = all(end.step == 1 for label in table.labels for end in (label.low, label.high) if end)
    return min((b - top for top, b in _gaps(table) if whole and b > top + _TINY), default=0)


def duration_partition(table: Table, reading: str) -> Partition:
    for label in table.labels:
        if label.low and label.high and _years(label.low, table)[0] > _years(label.high, table)[0]:
            raise _error("tables.backwards", table, label)
    gaps = _gaps(table)
    stepped = any(bottom > top + _TINY for top, bottom in gaps)
    first, last = table.labels[0], table.labels[-1]
    messages = []
    if first.low and (start := _years(first.low, table))[0] > start[1] + _TINY:
        gaps.insert(0, (start[0] - start[1] * (stepped and not first.low.excluded), start[0]))
        messages.append(message("tables.starts-late", label=first.text))
    if last.high:
        top, step = _years(last.high, table)
        gaps.append((top, top + step * (stepped and not last.high.excluded)))
    edges = np.array([top + READINGS[reading] * (bottom - top) for top, bottom in gaps])
    partition = Partition(
        edges, len(messages) + np.arange(len(table.labels)), False, messages, reading
    )
    for label, (low, high) in zip(table.labels, partition.bounds(), strict=True):
        if high - low < _TINY:
            raise _error("tables.no-width", table, label, reading=reading)
    return partition
