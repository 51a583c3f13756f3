"""The grid of one table, and the CSV file that holds it."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from jagswrap.storage.writing import inert

COLUMNS = {
    "stratum": "Category",
    "count": "People",
    "percent": "Percent",
    "lower": "Lower limit",
    "upper": "Upper limit",
}
FIGURES = {
    "n": "Sample size",
    "mean": "Mean",
    "sd": "SD",
    "median": "Median",
    "q1": "Lower quartile",
    "q3": "Upper quartile",
}
MOST_ROWS, LONGEST_TEXT = 61, 200
FIRST_ROW = 2  # as in a spreadsheet, and so in messages, the headings are row 1
_WEIGHTED = "weighted percent"


@dataclass(frozen=True)
class Form:
    variable: str = ""
    group: str = ""
    rows: tuple[tuple[str, ...], ...] = ()  # under COLUMNS
    figures: tuple[str, ...] = ("",) * len(FIGURES)
    is_weighted: bool = False  # its percentages, which may then be far from its counts

    @classmethod
    def of(
        cls,
        variable: str,
        group: str,
        rows: Sequence[Sequence[object]],
        figures: Sequence[object],
        is_weighted: bool,
    ) -> Self:
        """From any text and numbers, as its file would give them back."""
        cells = [(_label(row[0]), *map(_cell, row[1 : len(COLUMNS)])) for row in rows[:MOST_ROWS]]
        while cells and not any(cells[-1]):
            cells.pop()
        is_weighted = is_weighted and any(row[2] for row in cells)
        texts = tuple(map(_cell, figures))
        return cls(_cell(variable), _cell(group), tuple(cells), texts, is_weighted)

    @classmethod
    def of_csv(cls, text: str) -> Self | None:
        """None unless the grid would show all that the file holds."""
        try:
            lines = list(csv.DictReader(io.StringIO(text)))
        except csv.Error:
            return None
        rows = [{key: _typed(cell) for key, cell in line.items()} for line in lines]
        figures = {row.get("stratum"): row["value"] for row in rows if row.get("value")}
        strata = [row | {"percent": row.get(_WEIGHTED, row.get("percent", ""))} for row in rows]
        variable, group = (
            max((row.get(key, "") for row in rows), default="") for key in ("variable", "group")
        )
        form = cls.of(
            variable,
            group,
            [[row.get(key) for key in COLUMNS] for row in strata if not row.get("value")],
            [figures.get(key) for key in FIGURES],
            any(_WEIGHTED in row for row in rows),
        )
        return form if form.as_csv() == text else None

    @property
    def is_empty(self) -> bool:
        return not self.rows and not any(self.figures)

    @property
    def has_both(self) -> bool:
        """People and percentages."""
        return any(row[1] and row[2] for row in self.rows)

    @property
    def numbers(self) -> list[list[str]]:
        return [*(list(row[1:]) for row in self.rows), list(self.figures)]

    def as_csv(self) -> str:
        """In the tidy layout. Blank rows stay, so a message's row number is that of the grid."""
        rows = [dict(zip(COLUMNS, row, strict=True)) for row in self.rows]
        figures = zip(FIGURES, self.figures, strict=True)
        rows += [{"stratum": key, "value": value} for key, value in figures if value]
        names = {"variable": self.variable, "group": self.group}
        rows = [names | row if any(row.values()) else {} for row in rows] or [names]
        keys = (*names, *COLUMNS, "value")
        used = [key for key in keys if key == "stratum" or any(row.get(key) for row in rows)]
        lines: list[Sequence[object]] = [
            [_WEIGHTED if self.is_weighted and key == "percent" else key for key in used],
            *([inert(row.get(key, "")) for key in used] for row in rows),
        ]
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(lines)
        return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, int | float):
        return f"{round(value, 4):.10g}"
    return " ".join(str(value or "")[:LONGEST_TEXT].split())


def _label(value: object) -> str:
    """A spreadsheet would turn "3-5" into a date."""
    return re.sub(r"(?<=\d)-(?=\d)", "–", _cell(value))


def _typed(cell: object) -> str:
    """Without the apostrophe that stops a spreadsheet from running it."""
    text = cell if isinstance(cell, str) else ""
    return text[1:] if inert(text[1:]) == text else text
