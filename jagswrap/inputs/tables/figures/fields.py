"""A block's columns as fields: one figure from each cell, such as the `n` of `n (%)`."""

import re
from dataclasses import dataclass

import numpy as np

from jagswrap.inputs.tables.cells import Number, Range, form_of, is_blank, is_dash, read_figures
from jagswrap.inputs.tables.headings import is_statistic, name_in, roles_in, sizes_in, weighting_in
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.vocabulary import has, plain

SUM_TOLERANCE = 0.03


@dataclass(eq=False)
class Field:
    column: int
    headings: list[str]
    role: str | None  # what the words say that it is; arithmetic may overrule them
    values: np.ndarray  # of each category; for a confidence interval, (category, 2)
    rounding: np.ndarray
    missing: float = 0  # the sum of the non-answers
    denominators: np.ndarray | None = None
    in_percent: bool = False
    fault: RowError | None = None  # to raise if the field is used with nothing to confirm it
    first_column: int | None = None  # of a confidence interval printed in two columns
    slot: int = 0  # which number of each cell
    other: np.ndarray | None = None  # the values, if `1.234` is read the other way
    check: str = ""  # what confirms these counts

    @property
    def heading(self) -> str:
        return " ".join(self.headings)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(filter(None, map(name_in, self.headings)))

    @property
    def weighting(self) -> str | None:
        return next(filter(None, map(weighting_in, reversed(self.headings))), None)

    @property
    def size(self) -> float | None:
        return min(sizes_in(self.heading), default=None)

    @property
    def is_interval(self) -> bool:
        return self.values.ndim == 2

    @property
    def is_whole(self) -> bool:
        if self.in_percent or (self.rounding.max() < 0.5 and self.sums_to_all()):
            return False
        return bool(np.all((self.values % 1 == 0) | (self.rounding > 0.5)))

    @property
    def scale(self) -> float:
        """100 for percentages, and 1 for proportions."""
        small = self.values.max() <= 1 and self.values.sum() < 1.5
        return 1 if small and not self.in_percent else 100

    def misses(self, counts: np.ndarray, base: float | np.ndarray) -> np.ndarray:
        """The categories whose proportion is not count / base, whether rounded or truncated."""
        with np.errstate(all="ignore"):
            gaps = abs(np.nan_to_num(self.scale * counts / base) - self.values)
        return gaps > 2 * self.rounding + 1e-6

    def sums_to_all(self, tolerance: float = SUM_TOLERANCE) -> bool:
        """With or without the non-answers. Rounding alone is always allowed for."""
        slack = max(tolerance, min(self.rounding.sum() / self.scale + 0.001, 0.05)) + 1e-9
        total = self.values.sum()
        return (
            min(abs(candidate / self.scale - 1) for candidate in (total, total + self.missing))
            <= slack
        )


def _roles(block: Block, headings: list[str], slots: int) -> list[str | None]:
    heading = " ".join(headings)
    is_proportion = plain(heading) in ("p", "mean") and headings is block.columns[0]
    if is_proportion and slots == 1:
        return ["share"]
    if is_statistic(heading) or (
        has(heading, "mean", "median")
        and "share" not in roles_in(heading)
        and not has(heading, "sd", "iqr")
    ):
        return ["unused"] * slots
    for text in [*reversed(headings), block.heading if slots > 1 else ""]:
        roles = list(dict.fromkeys(roles_in(text)))
        scalars = [role for role in roles if role != "interval"]
        if len(scalars) == slots:
            return list(scalars)
        if roles == ["count"] and slots == 2 and name_in(re.sub(r"^[^(\[]*", "", text)):
            return ["count", "unused"]  # as in "n [HIV positive]"
        if roles == ["interval"] and slots == 1:
            return ["interval"]
        if scalars == ["share"] and slots == 2:
            return [None, None]
    return [None] * slots


def _scalar_field(
    column: int,
    headings: list[str],
    role: str | None,
    numbers: list[Number | None],
    strata: list[Entry],
) -> Field:
    known = [number for number in numbers if number]
    finest = min(number.rounding for number in known)  # a spreadsheet drops the 0 of 30.0
    values = np.array([number.value if number else 0 for number in numbers])
    rounding = np.array([n.rounding if n and n.rounding == n.value else finest for n in numbers])
    field = Field(
        column, headings, role, values, rounding, in_percent=any(n.percent for n in known)
    )
    if field.in_percent and role != "unused":
        field.role = role if role in ("lower", "upper", "error", "interval") else "share"
    if any(n.other for n in known) and all(n.other or n.rounding >= 0.5 for n in known):
        field.other = np.array([(n.other or n.value) if n else 0 for n in numbers])
    for number, entry in zip(numbers, strata, strict=True):
        cell = entry.cells[column]
        if number is None and not is_dash(cell) and plain(cell) != "0":
            fault = RowError(entry.row, "tables.empty-cell", label=entry.text, role=field.role)
            field.fault = field.fault or fault
    return field


def _interval_field(column: int, headings: list[str], ranges: list[Range | None]) -> Field:
    ends = np.array(
        [[end.value for end in interval] if interval else [np.nan] * 2 for interval in ranges]
    )
    role = (
        "unused"
        if has(" ".join(headings), "other_statistic", "range", "iqr")
        and not has(" ".join(headings), "interval", "share")
        else "interval"
    )
    return Field(column, headings, role, ends, np.zeros(len(ends)))


def _parts(cell: str, heading: str) -> tuple[list[Number], list[Range]]:
    figures = read_figures(cell)
    if figures is None:
        return [], []
    numbers, ranges = figures.numbers, figures.ranges
    roles = roles_in(heading)
    wanted = len(set(roles) - {"interval"})
    if "interval" in roles and not ranges and len(numbers) > wanted and (pair := numbers[-1].pair):
        return numbers[:-1], [pair]  # "(35,40)"
    return numbers, ranges


def read_fields(block: Block) -> list[Field]:
    strata, missing = block.of_kind("stratum"), block.of_kind("missing")
    fields = []
    for column, headings in enumerate(block.columns):
        last = headings[-1] if headings else ""
        cells = [entry.cells[column] for entry in strata]
        for entry, cell in zip(strata, cells, strict=True):
            if "(nnn" in form_of(cell):
                raise RowError(entry.row, "tables.groups-in-a-cell")
        parts = [_parts(cell, last) for cell in cells]
        slots = max(len(numbers) for numbers, _ in parts)
        in_column = []
        for slot, role in enumerate(_roles(block, headings, slots)):
            numbers = [each[slot] if slot < len(each) else None for each, _ in parts]
            field = _scalar_field(column, headings, role, numbers, strata)
            field.slot = slot
            for entry in missing:
                unanswered = _parts(entry.cells[column], last)[0]
                field.missing += unanswered[slot].value if slot < len(unanswered) else 0
            is_row_total = np.all(field.values == 100) and slot > 0
            is_test = not headings and sum(map(bool, cells)) == 1 and field.values.max() <= 1
            if is_row_total or (is_test and column > 0 and len(cells) > 1):
                field.role = "unused"
            in_column.append(field)
        below = [figures.denominator for cell in cells if (figures := read_figures(cell))]
        if in_column and any(below):
            numerator = in_column[0] if "/" in cells[0].partition("(")[0] else in_column[-1]
            numerator.denominators, numerator.role = np.array([d for d in below if d]), "count"
        for slot in range(max(len(ranges) for _, ranges in parts)):
            ranges = [each[slot] if slot < len(each) else None for _, each in parts]
            in_column.append(_interval_field(column, headings, ranges))
        for entry, cell in zip(strata, cells, strict=True):
            if not read_figures(cell) and not is_blank(cell):
                for field in in_column:
                    field.fault = RowError(entry.row, "tables.unreadable-cell", cell=cell)
        fields += in_column
    return fields
