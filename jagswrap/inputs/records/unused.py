"""Name the unused columns that look like a unit, a date or another partner."""

import itertools
import re

import numpy as np

from jagswrap.core.messages import message
from jagswrap.inputs.records.blocks import key, left_out
from jagswrap.inputs.records.lookalikes import UNIT, kind_of
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times import time_ago
from jagswrap.inputs.records.times.dates import read_date
from jagswrap.inputs.records.times.units import units_in_column

UNUSED = "Unused columns"
MOST_SAMPLED = 200
_STARTS_AND_ENDS = (("first", "last"), ("start", "end"), ("begin", "end"), ("began", "ended"))
_NO_TIME = re.compile(r"(?<![a-z])age|condom")


def name_unused(file: RecordFile, partners_add_up: bool) -> None:
    """`partners_add_up` says that those listed match the numbers that people reported."""
    unused = [heading for heading in file.grid.header if heading and not file.was_read(heading)]
    unused = [heading for heading in unused if file.grid.header.count(heading) == 1]
    starts, ends = (_used_for(file, role) for role in ("first_sex", "last_sex"))
    before = len(file.checks)
    _name_units(file, unused, [*starts, *ends, *_used_for(file, "duration")])
    if ends and file.layout.preset is None:
        clock = np.concatenate([_sample(file, heading) for heading in (*starts, *ends)])
        warned = [h for used in (starts, ends) if used for h in left_out(file.grid.header, used)]
        unused = [heading for heading in unused if heading not in warned]
        pairs = _other_partners(file, unused, starts, ends, clock)
        if pairs:
            _name_partners(file, pairs, starts, ends, partners_add_up)
        paired = {heading for pair in pairs for heading in pair}
        dates = [h for h in unused if h not in paired and _holds_dates(_sample(file, h), clock)]
        if dates:
            file.remarks(UNUSED, message("records.unused-dates", columns=dates, file=file.name))
    if len(file.checks) == before:
        file.passes(UNUSED, message("records.unused-none"))


def _used_for(file: RecordFile, role: str) -> list[str]:
    columns = file.columns(file.layout.names[role]).values()
    return [heading for heading in columns if heading and file.was_read(heading)]


def _sample(file: RecordFile, heading: str) -> np.ndarray:
    cells = file.peek(heading)
    cells = cells[cells != ""]
    return cells[:: max(1, len(cells) // MOST_SAMPLED)]


def _numbers(cells: np.ndarray) -> np.ndarray:
    return np.array([float(cell) for cell in cells if re.fullmatch(r"-?\d+(\.\d+)?", cell)])


def _name_units(file: RecordFile, unused: list[str], times: list[str]) -> None:
    def is_unit(heading: str) -> bool:
        units, stem = units_in_column(file, heading), key(re.sub(r"(?i)_?units?|_u$", "", heading))
        if stem in map(key, times):
            return units != {file.layout.unit}
        is_of_another = stem in map(key, file.grid.all_columns)
        return bool(units - {file.layout.unit}) and not is_of_another

    # Dates and century months need no unit.
    amounts = (_numbers(_sample(file, heading)) for heading in times)
    if not any(values.size and np.median(values) < 600 for values in amounts):
        return
    if units := [heading for heading in unused if kind_of(heading) == UNIT and is_unit(heading)]:
        found = message("records.unused-units", columns=units, of_answers=False)
        file.fails(UNUSED, found, "records.unit-unused", column=None)


def _holds_dates(cells: np.ndarray, clock: np.ndarray) -> bool:
    """Written dates, or numbers such as century months that lie among the times in use."""
    numbers, used = _numbers(cells), _numbers(clock)
    if len(numbers) < len(cells) / 2:
        dates = [read_date(cell, "dmy") or read_date(cell, "mdy") for cell in cells]
        return sum(map(bool, dates)) > 0.8 * len(cells)
    if not numbers.size or not used.size or (middle := np.median(used)) < 600:
        return False
    return bool(((numbers > 0.7 * middle) & (numbers < 1.1 * middle)).mean() > 0.8)


def _holds_times(cells: np.ndarray, clock: np.ndarray) -> bool:
    if _holds_dates(cells, clock) or _holds_dates(clock, clock):
        return _holds_dates(cells, clock)
    worded = sum(np.isfinite(time_ago.from_words(cell).point) for cell in cells)
    return len(_numbers(cells)) + worded > 0.8 * len(cells)


def _shared(one: str, other: str) -> int:
    """The length of their common start."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def _other_partners(
    file: RecordFile, unused: list[str], starts: list[str], ends: list[str], clock: np.ndarray
) -> list[tuple[str, str]]:
    """Pairs whose names differ as those of first and last sex do, and which hold times."""
    changes = list(_STARTS_AND_ENDS)
    if starts:
        one, other = key(starts[0]), key(ends[0])
        head = _shared(one, other)
        tail = _shared(one[head:][::-1], other[head:][::-1])
        change = (one[head : len(one) - tail], other[head : len(other) - tail])
        changes += [change] if all(map(str.isalpha, change)) else []
    by_key = {key(heading): heading for heading in unused if not _NO_TIME.search(key(heading))}
    pairs = {
        (by_key[name], by_key[changed]): None
        for name in by_key
        for old, new in changes
        for at in re.finditer(old, name)
        if (changed := name[: at.start()] + new + name[at.end() :]) in by_key
    }

    def is_a_partnership(start: str, end: str) -> bool:
        days = [(a[:10], b[:10]) for a, b in zip(*map(file.peek, (start, end)), strict=True) if a]
        lasts = sum(a != b for a, b in days) > len(days) / 4  # unlike an interview's start and end
        varied = len({value for pair in days for value in pair} - {""}) > 2 or len(days) < 3
        return lasts and varied and all(_holds_times(_sample(file, h), clock) for h in (start, end))

    return [pair for pair in pairs if is_a_partnership(*pair)]


def _name_partners(
    file: RecordFile,
    pairs: list[tuple[str, str]],
    starts: list[str],
    ends: list[str],
    partners_add_up: bool,
) -> None:
    found = message("records.unused-pairs", columns=[*itertools.chain(*pairs)])
    if partners_add_up:
        file.remarks(UNUSED, found)
    else:
        starts = [*starts, pairs[0][0]] if file.is_wide and starts else []
        file.fails(
            UNUSED, found, "records.partner-unused", starts=starts, ends=[*ends, pairs[0][1]]
        )
