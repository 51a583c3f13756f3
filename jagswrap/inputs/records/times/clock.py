"""First sex, last sex and the interview on one clock, however each column records time."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.units import MONTHS
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import check_dates, check_numbers
from jagswrap.inputs.records.times import time_ago
from jagswrap.inputs.records.times.dates import Date, find_order, from_century_month, read_date
from jagswrap.inputs.records.times.units import read_units

_DAY_ZERO = 730_000  # near the year 2000, so that rounding errors stay small
_ONCE = re.compile(r"(?i)\b(?:only|just)\b.*\b(?:once|one time)\b|\b(?:once|one time) only|^once$")


@dataclass
class TimeColumn:
    """`values` has a point and the ends of its range, as (3, record), with NaN where unknown.

    They are months before the interview (`ago`), days (`calendar`) or the user's unit (`number`).
    """

    kind: str
    values: np.ndarray
    unreadable: np.ndarray
    months: np.ndarray | None = None  # century months, where no date has a day


@dataclass
class Times:
    """In months on a clock that runs forward. NaN where missing or unreadable."""

    first: np.ndarray
    last: np.ndarray
    interview: np.ndarray
    unreadable: np.ndarray
    unbounded: np.ndarray  # first sex was "years ago", with no amount
    # For first and last sex, the least and most that a coarse answer may add to the time ago.
    leeway: np.ndarray  # (first or last, least or most, record)
    once: np.ndarray | None = None  # the single encounters, where first sex has a code for them

    def clip(self, most: float) -> int:
        """Move dates up to `most` months after the interview back to it, and count them."""
        moved = 0
        for times in (self.first, self.last):
            late = (times > self.interview + 1e-9) & (times <= self.interview + most + 1e-9)
            times[late] = self.interview[late]
            moved += int(late.sum())
        return moved


class TimeReader:
    def __init__(self, file: RecordFile) -> None:
        self.file, self.names, self.unit = file, file.layout.names, file.layout.unit
        self.order = file.layout.date_order

    def read(self, roles: list[str], began: np.ndarray | None = None) -> Times:
        """`roles` are first_sex, last_sex or both. With one, `duration` gives the other.

        `began` has the completed months since first sex, where another question supplies them.
        """
        cells = {role: self.file.text(self.names[role]) for role in roles}
        name = self.names["interview"]
        if self.file.has(name):
            cells["interview"] = self.file.text(name)
        elif re.match(r"\d", name):  # one date for everyone
            cells["interview"] = np.full(len(self.file.rows), name, dtype=object)
        once = self._only_once(cells) if len(roles) == 2 else None
        self.order = self.order or find_order(cells.values(), self.file.place)
        columns = {role: self._column(role, texts) for role, texts in cells.items()}
        if any(column.kind == "calendar" for column in columns.values()):
            columns = {
                role: self._as_calendar(role, column, cells[role])
                for role, column in columns.items()
            }
        for role in roles:
            self._relate(role, columns[role], columns.get("interview"))
        if began is not None and columns["first_sex"].kind == "ago":
            known = np.flatnonzero(~np.isnan(began))
            filled = [time_ago.completed(months, "months") for months in began[known]]
            columns["first_sex"].values[:, known] = np.reshape(filled, (-1, 3)).T
        if "interview" not in columns and len(roles) == 2:
            lengths = columns["first_sex"].values[0] - columns["last_sex"].values[0]
            if np.nansum(np.sign(lengths)) < 0 and self.unit != "dhs":  # so they are not times ago
                self.file.require(name, "interview")
        times = self._on_one_clock(columns)
        if once is not None:
            times.first[once], times.leeway[0][:, once] = times.last[once], times.leeway[1][:, once]
            times.once = once
        return times

    def _only_once(self, cells: dict[str, np.ndarray]) -> np.ndarray | None:
        """Where the file says, in place of a time of first sex, that sex happened only once."""
        name = self.names["first_sex"]
        labels = self.file.value_labels(name)
        codes = [cell for cell in set(cells["first_sex"]) if _ONCE.search(labels.get(cell, cell))]
        if not codes:
            return None
        once = np.isin(cells["first_sex"], codes)
        cells["first_sex"][once] = ""
        self.file.say("times.only-once", column=name, count=once.sum())
        return once

    def lengths(self, role: str) -> tuple[np.ndarray, np.ndarray]:
        """A column of durations in months, and where it is unreadable."""
        column = self._column(role, self.file.text(self.names[role]), dates=False)
        scale = self._months_a_unit(role) if column.kind == "number" else 1
        lengths = np.where(np.isinf(column.values[2]), np.nan, column.values[0] * scale)
        return lengths, column.unreadable

    def _relate(self, role: str, column: TimeColumn, interview: TimeColumn | None) -> None:
        counts_back = (
            role in self.file.layout.ago or interview is None or interview.kind == "calendar"
        )
        if column.kind == "number" and counts_back:
            column.kind, column.values = "ago", column.values * self._months_a_unit(role)
            self.file.plain_times[role] = True
            self.file.say("times.as-ago", column=self.names[role], unit=self.unit)
        if column.kind != "ago" and (interview is None or interview.kind != column.kind):
            name = self.names["interview"]
            self.file.require(name, "interview")
            raise refusal(
                "times.mixed-kinds", file=self.file.name, column=self.names[role], interview=name
            )

    def _months_a_unit(self, role: str) -> float:
        if self.unit == "dhs" and role == "interview":
            return 1
        if self.unit not in MONTHS:
            raise refusal("times.unit-needed", file=self.file.name, column=self.names[role])
        return MONTHS[str(self.unit)]

    def _column(self, role: str, cells: np.ndarray, dates: bool = True) -> TimeColumn:
        name, filled = self.names[role], cells != ""
        distinct, index = np.unique(cells.astype(str), return_inverse=True)
        has_column = self.file.has(name)
        labels = self.file.value_labels(name) if has_column else {}
        numbers = read_numbers(cells.tolist(), self.file.grid, name)[0]
        worded = np.array([time_ago.from_words(labels.get(c) or c) for c in distinct])[index].T
        unit_column = self.names.get(f"{role}_unit")
        if unit_column and self.file.has(unit_column):
            column = self._ago(self._with_units(name, numbers, unit_column), filled)
        elif self.unit == "dhs" and role != "interview":
            units = time_ago.dhs_units(name, labels)
            column = self._ago(
                np.array([time_ago.from_dhs(c, units, labels.get(c)) for c in distinct])[index].T,
                filled,
            )
        elif dates and self._holds_dates(distinct, index, numbers):
            column = self._calendar(name, distinct, index, filled)
            if role != "interview":  # whose dates do come in clumps
                check_dates(self.file, name, cells, column.values[0])
        elif np.isfinite(worded[0]).sum() > np.isfinite(numbers).sum():
            column = self._ago(np.where(numbers == 0, 0, worded), filled)
        else:
            # A label on a code such as 9996 says that it is no time.
            codes = [
                c for c, text in labels.items() if re.fullmatch(r"9+[3-9]", c) and c not in text
            ]
            numbers = np.where(np.isfinite(numbers) & ~np.isin(cells, codes), numbers, np.nan)
            if has_column:
                check_numbers(self.file, name, numbers, in_clumps=role == "interview")
            if role != "interview":
                self.file.plain_times[role] = not dates
            column = TimeColumn("number", np.array([numbers] * 3), filled & np.isnan(numbers))
        if column.unreadable.sum() > filled.sum() / 2:
            if not has_column:
                raise refusal("times.bad-interview", text=name)
            self.file.refuse(column.unreadable, name, "time")
        return column

    def _ago(self, values: np.ndarray, filled: np.ndarray) -> TimeColumn:
        return TimeColumn("ago", values, filled & np.isnan(values[1]))

    def _with_units(self, name: str, numbers: np.ndarray, unit_column: str) -> np.ndarray:
        check_numbers(self.file, name, numbers)
        units = read_units(self.file, unit_column, may_be_dhs=True)
        pairs = zip(numbers, units, strict=True)
        answers = np.array([time_ago.completed(number, unit) for number, unit in pairs]).T
        # People who say "30 days" and "1 month" mean the same, so the two must tie.
        as_months = np.array([unit == "days" for unit in units]) & np.isin(numbers, (30, 60, 90))
        if "months" in units and as_months.any():
            answers[:, as_months] += numbers[as_months] / 30 - answers[0, as_months]
            self.file.say("times.days-tie", column=unit_column)
        return np.where(numbers == 0, np.nan_to_num(answers), answers)

    def _holds_dates(self, distinct: np.ndarray, index: np.ndarray, numbers: np.ndarray) -> bool:
        is_date = np.array([bool(read_date(cell, str(self.order))) for cell in distinct])[index]
        is_number = np.isfinite(numbers)
        if not is_date.any() or is_date.sum() <= 0.8 * (is_number | is_date).sum():
            return bool((is_date & ~is_number).sum() > is_number.sum())
        if (is_date & ~is_number).any():
            return True
        typical = np.median(numbers[is_date])
        if typical < 3000:  # bare years, unless the unit allows such a number
            return self.unit in (None, "months", "dhs") or (
                self.unit == "years" and self._interview_is_dated()
            )
        if typical < 100_000:  # a spreadsheet's serial numbers; Stata's days are smaller
            return typical > 30_000 and (self.unit != "days" or self._interview_is_dated())
        return True

    def _interview_is_dated(self) -> bool:
        name = self.names["interview"]
        cells = self.file.text(name)[:50] if self.file.has(name) else [name]
        return any(re.search(r"\d[-/]|\d{6}|[a-z] ?\d", cell) for cell in cells)

    def _calendar(
        self, name: str, distinct: np.ndarray, index: np.ndarray, filled: np.ndarray
    ) -> TimeColumn:
        dates = [read_date(cell, str(self.order)) for cell in distinct]
        exact = [date for date in dates if date and date.earliest == date.latest]
        months = [read_date(from_century_month(int(date.month)), "ymd") for date in exact]
        on_the_first = [m and m.earliest == date.day for m, date in zip(months, exact, strict=True)]
        if len(exact) > 1 and all(on_the_first):
            coarse = dict(zip(exact, months, strict=True))
            dates, exact = [coarse.get(date, date) if date else None for date in dates], []
            self.file.say("times.first-of-month", column=name)
        widths = {date.latest - date.earliest for date in dates if date}
        if any(0 < width < 40 for width in widths):
            self.file.say("times.mid-month")
        if any(width > 40 for width in widths):
            self.file.say("times.mid-year")
        if any(
            re.fullmatch(r"\d{5}(?:\.\d+)?", cell) for cell in itertools.compress(distinct, dates)
        ):
            self.file.say("times.serial-dates", column=name)
        fields = np.array([_fields(date) for date in dates])[index].T
        return TimeColumn(
            "calendar", fields[:3], filled & np.isnan(fields[0]), None if exact else fields[3:]
        )

    def _as_calendar(self, role: str, column: TimeColumn, cells: np.ndarray) -> TimeColumn:
        """Beside dates, century months are dates too."""
        numbers = column.values[0]
        is_month = (numbers > 600) & (numbers < 1800) & (numbers % 1 == 0)
        if (
            column.kind != "number"
            or self.unit != "months"
            or is_month.sum() <= 0.8 * np.isfinite(numbers).sum()
        ):
            return column
        self.file.say("times.century-months", column=self.names[role])
        texts = [
            from_century_month(int(n)) if ok else ""
            for n, ok in zip(numbers, is_month, strict=True)
        ]
        return self._calendar(self.names[role], *np.unique(texts, return_inverse=True), cells != "")

    def _on_one_clock(self, columns: dict[str, TimeColumn]) -> Times:
        by_months = all(c.months is not None for c in columns.values() if c.kind == "calendar")
        clock = {"interview": np.zeros((3, len(self.file.rows)))}  # point, earliest, latest
        for role, column in reversed(columns.items()):
            if column.kind == "ago":
                clock[role] = clock["interview"][0] - column.values[[0, 2, 1]]
            elif column.kind == "number":
                clock[role] = column.values * self._months_a_unit(role)
            elif by_months and column.months is not None:
                clock[role] = column.months.copy()
            else:
                clock[role] = (column.values - _DAY_ZERO) * MONTHS["days"]
        unreadable = np.any([column.unreadable for column in columns.values()], axis=0)
        for absent, known, sign in (("first_sex", "last_sex", -1), ("last_sex", "first_sex", 1)):
            if absent not in clock:
                lengths, wrong = self.lengths("duration")
                clock[absent], unreadable = clock[known] + sign * lengths, unreadable | wrong
        moved = sum(
            _put_in_order(clock[earlier], clock[later])
            for earlier, later in (("last_sex", "interview"), ("first_sex", "last_sex"))
        )
        if moved:
            self.file.say("times.reordered", count=moved)
        first, last, interview = (clock[role] for role in ("first_sex", "last_sex", "interview"))
        unbounded = np.isinf(first[1]) & ~np.isnan(first[0])
        leeway = np.array([end[0] - end[[2, 1]] for end in (first, last)])
        return Times(first[0], last[0], interview[0], unreadable, unbounded, leeway)


def _fields(date: Date | None) -> list[float]:
    """The day and its range, then the century month and its range."""
    if date is None:
        return [np.nan] * 6
    half = 5.5 if date.month % 1 else 0
    return [date.day, date.earliest, date.latest, date.month, date.month - half, date.month + half]


def _put_in_order(earlier: np.ndarray, later: np.ndarray) -> int:
    """Where two ranges allow the right order, move their points just enough to meet."""
    mend = (earlier[0] > later[0] + 1e-9) & (earlier[1] <= later[2] + 1e-9)
    earlier[0, mend] = np.maximum(later[0], earlier[1])[mend]
    later[0, mend] = earlier[0, mend]
    return int(mend.sum())
