"""Values that stand apart from the rest of their column, and so may be codes for no answer."""

import datetime
import re
from collections.abc import Callable, Sequence

import numpy as np

from jagswrap.inputs.records.blocks import parts_of, stem_of
from jagswrap.inputs.records.record_file import RecordFile

NEAR = 10  # in the column's own unit; for dates, in months
OUTERMOST = 5  # the values at each end that are tried, besides those that look like codes
# The days from which spreadsheets, Stata, SAS and R count, and which a lost date therefore becomes
_ORIGINS = ("1899-12-30", "1899-12-31", "1900-01-01", "1960-01-01", "1969-12-31", "1970-01-01")
_DAYS_A_MONTH = 30


def is_like_a_code(values: np.ndarray) -> np.ndarray:
    """Such as 88, 97, 7777 and -9."""
    distinct = np.unique(values[values == np.round(values)])
    codes = [one for one in distinct if re.fullmatch(r"-[1-9]|-?(?:9+[6-9]|77+|88+)", f"{one:.0f}")]
    return np.isin(values, codes)


def spikes_in(
    values: np.ndarray, like_a_code: Callable[[np.ndarray], np.ndarray] = is_like_a_code
) -> list[float]:
    """Real answers thin out towards their ends, and heap only on round numbers.

    A value that looks like a code needs less evidence than another.
    """
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    is_code = like_a_code(distinct)
    if is_code.all():
        return distinct.tolist()
    centre = np.median(np.repeat(distinct[~is_code], counts[~is_code]))
    is_round = (distinct % 5 == 0) | (distinct % 6 == 0)

    def is_spike(at: int) -> bool:
        value, count, others = distinct[at], counts[at], ~is_code & (distinct != distinct[at])
        distance = value - centre
        reach = abs(distance) / (3 if is_round[at] else 2)  # a heap draws on a wider range
        on_the_way = others & ((distinct - centre) * np.sign(distance) >= reach)
        if abs(distance) >= NEAR and count >= 3 + 2 * counts[on_the_way].sum():
            return True
        if not is_code[at]:
            return False
        near = others & (abs(distinct - value) <= NEAR)
        lowest, highest = distinct[others][[0, -1]]
        if value < 0 <= lowest or not (near.any() or lowest < value < highest):
            return True
        rivals = near & (~is_round | (abs(distinct - value) <= 1))  # 99% is real beside 100%
        return not is_round[at] and count > 4 + 3 * counts[rivals].max(initial=0)

    is_tried = is_code.copy()
    is_tried[:OUTERMOST] = is_tried[-OUTERMOST:] = True
    return [distinct[at] for at in np.flatnonzero(is_tried) if is_spike(int(at))]


def doubt_codes(file: RecordFile, name: str, codes: Sequence[str]) -> None:
    parts = filter(None, parts_of(name))
    questions = list(dict.fromkeys(map(stem_of, parts))) if "," in name else [name]
    missing = [f"{question}={','.join(codes)}" for question in questions]
    values = {"column": name, "question": questions[0], "codes": list(codes)}
    file.doubt("records.likely-codes", {"missing": missing}, **values)


def check_numbers(file: RecordFile, name: str, values: np.ndarray, in_clumps: bool = False) -> None:
    """Where real values come `in_clumps`, as interviews do, a spike must look like a code."""
    spikes = np.array(spikes_in(values))
    if in_clumps:
        spikes = spikes[is_like_a_code(spikes)]
    if spikes.size:
        doubt_codes(file, name, [np.format_float_positional(one, trim="-") for one in spikes])


def check_dates(file: RecordFile, name: str, cells: np.ndarray, days: np.ndarray) -> None:
    """`days` are ordinals."""
    origins = np.array([datetime.date.fromisoformat(day).toordinal() for day in _ORIGINS])
    months = days / _DAYS_A_MONTH
    if spikes := spikes_in(months, lambda values: np.isin(values, origins / _DAYS_A_MONTH)):
        doubt_codes(file, name, sorted(set(cells[np.isin(months, spikes)])))
