"""A survey's year, where the sheet gives a period such as `1999-00`."""

import re
from typing import NamedTuple

from jagswrap.core.errors import refusal
from jagswrap.inputs.vocabulary import pattern, plain

FIRST_YEAR, LAST_YEAR = 1900, 2200
LONGEST_SHORTENED = 30  # years; beyond it, `2010-03` is a month and not the year 2103
_PERIOD = re.compile(rf"(\d{{4}}) *(?:[-/&]|{pattern('to').pattern}) *'?(\d{{4}}|\d\d?)")


class Period(NamedTuple):
    first: int
    last: int
    could_be_month: bool

    @property
    def middle(self) -> float:
        return (self.first + self.last) / 2


def read_period(text: str, source: str, row: int) -> Period | None:
    """A shortened end is the next year with those digits. None where the text is no period."""
    if not (match := _PERIOD.fullmatch(plain(text))):
        return None
    first, end = int(match[1]), int(match[2])
    is_short = len(match[2]) < 4
    last = first + (end - first) % 10 ** len(match[2]) if is_short else end
    if not FIRST_YEAR <= first <= last <= (first + LONGEST_SHORTENED if is_short else LAST_YEAR):
        raise refusal("reviews.bad-period", source=source, row=row, text=text)
    return Period(first, last, is_short and 1 <= end <= 12)
