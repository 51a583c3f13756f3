"""A sheet as rows of text, whatever it was stored in."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from jagswrap.core.messages import Message, message

FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")

type Box = tuple[float, float, float, float]  # left, top, right and bottom


@dataclass
class Cells:
    rows: list[list[str]]
    numbers: list[int]  # each row's number in the file, as an editor or spreadsheet shows it
    separator: str | None = None  # None where cells were stored as values, not as text
    title: str = ""  # of a workbook's sheet
    page: int | None = None  # of a PDF, counted from 1
    pages: dict[int, int] = field(default_factory=dict)  # of its rows, by their numbers
    caption: str = ""  # of a table in a document; it is the first row too
    is_typed: bool = True  # as a CSV file or a workbook is; a document or a paste is not
    unseen: list[str] = field(default_factory=list)  # text that was hidden, and so left out
    pictures: dict[int, bytes] = field(default_factory=dict)  # of its part of each page, as PNG
    # By row number and column: where a cell is in its page's picture, as fractions of that
    boxes: dict[int, dict[int, Box]] = field(default_factory=dict)
    placed: bool = False  # every cell is in its true column, and `merged` is complete
    merged: list[tuple[int, int, int, int]] = field(
        default_factory=list
    )  # top, left, bottom, right

    def pictures_of(self, rows: Iterable[int]) -> dict[int, bytes]:
        """Of the pages on which these rows stand."""
        pages = {self.pages.get(row, self.page) for row in rows}
        return {page: png for page, png in sorted(self.pictures.items()) if page in pages}


def as_text(value: object) -> str:
    if isinstance(value, str):
        return " ".join(value.translate(FULL_WIDTH).split())
    import pandas as pd  # loading it would double the time that a PDF's reader takes to start

    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating):
        return np.format_float_positional(value, trim="-")
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


@dataclass
class Grid:
    name: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)  # each as long as the header
    numbers: list[int] = field(default_factory=list)  # as in Cells
    separator: str | None = None  # None where cells were stored as values, not as text
    messages: list[Message] = field(default_factory=list)
    value_labels: dict[str, dict[str, str]] = field(default_factory=dict)
    all_columns: list[str] = field(default_factory=list)  # those that were not read included
    column_labels: dict[str, str] = field(default_factory=dict)
    declared_missing: dict[str, set[str]] = field(default_factory=dict)  # SPSS's, which are kept

    def __post_init__(self) -> None:
        self.all_columns = self.all_columns or self.header

    def fill(self, columns: Iterable[list[str]]) -> Self:
        self.rows = list(map(list, zip(*columns, strict=True)))
        self.numbers = list(range(1, len(self.rows) + 1))
        return self

    def drop_total(self) -> None:
        """Exclude the row of totals that a spreadsheet puts below the records."""
        if (
            self.rows
            and self.header
            and re.fullmatch(r"(?i)(?:grand )?totals?:?|sum", self.rows[-1][0])
        ):
            self.rows.pop()
            self.messages.append(
                message("files.total-row", source=self.name, row=self.numbers.pop())
            )
