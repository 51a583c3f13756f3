"""Calendar dates in their usual spellings."""

import calendar
import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message

_NAMES = "january february march april may june july august september october november december"
_CLOCK = r"[ t]\d{1,2}:\d\d(?::[\d.]+)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
_SERIAL_ZERO = datetime.date(1899, 12, 30)
_NUMERIC = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)")


@dataclass(frozen=True)
class Date:
    """Days are ordinals. A month and year is placed on the 15th, within `earliest` to `latest`."""

    day: int
    earliest: int
    latest: int
    month: float  # a century month


def _tidy(text: str) -> str:
    return re.sub(_CLOCK, "", text.lower().strip().lstrip("'"))


def find_order(columns: Iterable[Iterable[str]], place: Callable[[int], Message]) -> str:
    """Whether the day or the month comes first. `place` says where a record is."""
    proof: dict[str, tuple[str, Message]] = {}
    for column in columns:
        for record, cell in pd.Series(column).drop_duplicates().items():
            if (order := _order_of(cell)) and order not in proof:
                proof[order] = (cell, place(record))
    if "dmy" in proof and "mdy" in proof:
        raise refusal("times.both-orders", dmy=proof["dmy"], mdy=proof["mdy"])
    if list(proof) == ["either"]:
        raise refusal("times.either-order", cell=proof["either"][0], at=proof["either"][1])
    return "mdy" if "mdy" in proof else "dmy"


def _order_of(cell: str) -> str | None:
    if not (match := _NUMERIC.fullmatch(_tidy(cell))):
        return None
    first, second = int(match[1]), int(match[3])
    if max(first, second) <= 12:  # with dots, the day is first everywhere
        return "either" if first != second and match[2] != "." else None
    if min(first, second) <= 12 and max(first, second) <= 31:
        return "dmy" if first > 12 else "mdy"
    return None


def _parts(text: str, order: str) -> tuple[str, str, str | None] | None:
    """Year, month and day."""
    if match := _NUMERIC.fullmatch(text):
        letters = "dmy" if len(match[4]) == 4 and order == "ymd" else order
        fields = dict(zip(letters, match.group(1, 3, 4), strict=True))
        return fields["y"], fields["m"], fields["d"]
    year_first = r"(\d{4})(?:[-/. m年] ?(\d\d?)月?(?:[-/. ]? ?(\d\d?)日?)?|(\d\d)(\d\d)?)"
    if match := re.fullmatch(year_first, text):
        return match[1], match[2] or match[4], match[3] or match[5]
    if match := re.fullmatch(r"(\d\d?)[-/. ](\d{4})", text):
        return match[2], match[1], None
    words = re.findall(r"[a-z]{3,}", text)
    months = [
        str(number)
        for word in words
        for number, name in enumerate(_NAMES.split(), start=1)
        if name.startswith(word)
    ]
    numbers = sorted(re.findall(r"\d+", text), key=lambda number: len(number) == 4)
    if len(months) == 1 and len(numbers) in (1, 2) and len(numbers[-1]) in (2, 4):
        return numbers[-1], months[0], numbers[0] if len(numbers) == 2 else None
    return None


def _whole_year(year: int) -> Date:
    first, last = (datetime.date(year, *day).toordinal() for day in ((1, 1), (12, 31)))
    return Date((first + last) // 2, first, last, 12 * (year - 1900) + 6.5)


def from_century_month(month: int) -> str:
    return f"{1900 + (month - 1) // 12}-{(month - 1) % 12 + 1:02d}"


def read_date(text: str, order: str) -> Date | None:
    """A bare year and a spreadsheet's serial number count too; the caller judges the column."""
    if re.fullmatch(r"(?:19|20)\d\d", text):
        return _whole_year(int(text))
    if re.fullmatch(r"[1-5]\d{4}(?:\.\d+)?", text):
        text = (_SERIAL_ZERO + datetime.timedelta(int(float(text)))).isoformat()
    parts = _parts(_tidy(text), order)
    if parts is None:
        return None
    if parts[2] in ("00", "98", "99"):  # the day was not known
        parts = (*parts[:2], None)
    year, month = int(parts[0]), int(parts[1])
    if len(parts[0]) <= 2:
        year += 2000 if 2000 + year <= datetime.date.today().year + 1 else 1900
    if not 1900 <= year <= 2200:
        return None
    try:
        day = datetime.date(year, month, int(parts[2] or 15)).toordinal()
    except ValueError:
        return None
    span = (day, day) if parts[2] else (day - 14, day - 15 + calendar.monthrange(year, month)[1])
    return Date(day, *span, 12 * (year - 1900) + month)
