"""First sex, last sex and the interview on one clock, however each column records time."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.dates import find_order, read_date
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.spans import MONTHS, UNIT_WORD, unit_of

# DHS writes 3 weeks as 203, and uses the same first digits in its unit columns.
DHS_UNITS = {"1": "days", "2": "weeks", "3": "months", "4": "years"}
_AGO = re.compile(rf"(\d+(?:[.,]\d+)?|an?) ?({UNIT_WORD})(?:\(s\))?\.?(?: ago)?")
_AGO_WORDS = {"today": "0 days", "yesterday": "1 day"}


@dataclass
class Column:
    """`ago` is in months before the interview; `calendar` in days; `number` in the user's unit."""

    kind: str
    values: np.ndarray
    unreadable: np.ndarray
    dates: pd.DataFrame = field(default_factory=pd.DataFrame)  # the fields of Date


@dataclass
class Times:
    """In months on a clock that runs forward. NaN where missing or unreadable."""

    first: np.ndarray
    last: np.ndarray
    interview: np.ndarray
    unreadable: np.ndarray
    notes: list[str]


def _months_ago(text: str) -> float:
    match = _AGO.fullmatch(_AGO_WORDS.get(text.lower(), text.lower()))
    if not match:
        return np.nan
    amount = 1 if match[1].isalpha() else float(match[1].replace(",", "."))
    return amount * MONTHS[str(unit_of(match[2]))]


@dataclass
class TimeReader:
    file: RecordFile
    names: dict[str, str]  # the column of first_sex, last_sex, interview and their units
    unit: str | None
    ago: list[str]
    order: str | None

    def read(self) -> Times:
        cells = {role: self.file.text(self.names[role]) for role in ("first_sex", "last_sex")}
        name = self.names["interview"]
        if self.file.has(name):
            cells["interview"] = self.file.text(name)
        elif re.match(r"\d", name):  # one date for everyone
            cells["interview"] = np.full(len(self.file.rows), name, dtype=object)
        self.order = self.order or find_order(
            (cell, self.file.place(index))
            for column in cells.values()
            for index, cell in pd.Series(column).drop_duplicates().items()
        )
        columns = {role: self._column(role, own) for role, own in cells.items()}
        interview, notes = columns.get("interview"), []
        for role in ("first_sex", "last_sex"):
            column = columns[role]
            if column.kind == "number" and (
                role in self.ago or interview is None or interview.kind == "calendar"
            ):
                column.kind, column.values = "ago", column.values * self._months_a_unit(role)
                notes.append(f"{self.names[role]} was read as {self.unit} before the interview.")
            if column.kind != "ago" and (interview is None or interview.kind != column.kind):
                self.file.require(name, "--interview")
                raise InputError(
                    f'{self.file.name}: "{self.names[role]}" holds dates and "{name}" does not. '
                    "Record both the same way."
                )
        if (
            interview is None
            and np.nansum(np.sign(columns["first_sex"].values - column.values)) < 0
        ):
            self.file.require(name, "--interview")  # they run forward, so they are not times ago
        return self._on_one_clock(columns, notes)

    def _months_a_unit(self, role: str) -> float:
        if self.unit not in MONTHS:
            raise InputError(
                f'{self.file.name}: "{self.names[role]}" holds plain numbers. Say what they count '
                "with --unit days, weeks, months or years; century months are months."
            )
        return MONTHS[str(self.unit)]

    def _column(self, role: str, cells: np.ndarray) -> Column:
        name, filled = self.names[role], cells != ""
        distinct, index = np.unique(cells.astype(str), return_inverse=True)
        dates = [read_date(cell, str(self.order)) for cell in distinct]
        blank = dict.fromkeys(("day", "earliest", "latest", "month"), np.nan)
        table = pd.DataFrame([vars(date) if date else blank for date in dates]).iloc[index]
        readings = {
            "number": read_numbers(cells.tolist(), self.file.grid, name)[0],
            "calendar": table["day"].to_numpy(dtype=float),
            "ago": np.array([_months_ago(cell) for cell in distinct])[index],
        }
        read = {kind: np.isfinite(values).sum() for kind, values in readings.items()}
        kind = max(read, key=read.__getitem__)
        if self.unit is None and read["calendar"] > 0.9 * read["number"] > 0:  # such as 20120315
            kind = "calendar"
        values = np.where(np.isfinite(readings[kind]), readings[kind], np.nan)
        if kind == "number":
            self.file.warn_of_codes(name, values)
            kind, values = self._with_units(role, values)
        if kind == "ago":
            values[readings["number"] == 0] = 0
        unreadable = filled & np.isnan(values)
        if unreadable.sum() > filled.sum() / 2:
            fix = 'Write times like "2012-03-15", "Mar 2012", "1347" or "3 weeks ago"'
            if not self.file.has(name):
                raise InputError(f'--interview "{name}" is not a column or a date. {fix}.')
            self.file.refuse(unreadable, name, "is not a time", fix)
        return Column(kind, values, unreadable, table)

    def _with_units(self, role: str, values: np.ndarray) -> tuple[str, np.ndarray]:
        unit_column = self.names.get(f"{role}_unit")
        if unit_column and self.file.has(unit_column):
            words = self.file.text(unit_column, labels=True)
            units = {
                w: DHS_UNITS.get(w) or unit_of(re.sub(r"(?i) ago$", "", w)) for w in set(words)
            }
            return "ago", values * [MONTHS.get(units[word] or "", np.nan) for word in words]
        if self.unit == "dhs" and role != "interview":
            digit, amount = np.divmod(values, 100)
            months = [MONTHS.get(DHS_UNITS.get(f"{d:.0f}", ""), np.nan) for d in digit]
            return "ago", np.where(amount < 97, amount, np.nan) * months
        return "number", values

    def _on_one_clock(self, columns: dict[str, Column], notes: list[str]) -> Times:
        dated = [column for column in columns.values() if column.kind == "calendar"]
        coarse = [column.dates["earliest"] < column.dates["latest"] for column in dated]
        whole_months = all(
            c.sum() == d.dates["day"].count() for c, d in zip(coarse, dated, strict=True)
        )
        if any(own.any() for own in coarse):
            notes.append("Dates given as a month and year were placed mid-month.")
        clock: dict[str, np.ndarray] = {"interview": np.zeros(len(self.file.rows))}
        bounds = {}
        for role, column in reversed(columns.items()):
            if column.kind == "ago":
                clock[role] = clock["interview"] - column.values
            elif column.kind == "number":
                clock[role] = column.values * (
                    1 if self.unit == "dhs" else self._months_a_unit(role)
                )
            elif whole_months:
                clock[role] = column.dates["month"].to_numpy(dtype=float)
            else:
                days = column.dates[["day", "earliest", "latest"]].to_numpy(dtype=float).T
                clock[role], *bounds[role] = (days - 730_000) * MONTHS["days"]
        # The middle of a month must not overtake an exact date within that month.
        for earlier, later in (("last_sex", "interview"), ("first_sex", "last_sex")):
            if earlier in bounds:
                moved = np.clip(clock[later], *bounds[earlier])
                clock[earlier] = np.where(moved < clock[earlier], moved, clock[earlier])
            if later in bounds:
                moved = np.clip(clock[earlier], *bounds[later])
                clock[later] = np.where(moved > clock[later], moved, clock[later])
        unreadable = np.any([column.unreadable for column in columns.values()], axis=0)
        return Times(clock["first_sex"], clock["last_sex"], clock["interview"], unreadable, notes)
