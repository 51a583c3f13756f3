"""A sheet as rows of text, whatever it was stored in."""

import datetime
from dataclasses import dataclass, field

import numpy as np

FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")


@dataclass
class Cells:
    rows: list[list[str]]
    numbers: list[int]  # each row's number in the file, as an editor or spreadsheet shows it
    separator: str | None = None  # None where cells were stored as values, not as text
    title: str = ""  # of a workbook's sheet
    page: int | None = None  # of a PDF, counted from 1
    pages: dict[int, int] = field(default_factory=dict)  # of its rows, by their numbers
    caption: str = ""  # of a table in a document; it is the first row too
    placed: bool = False  # every cell is in its true column, and `merged` is complete
    merged: list[tuple[int, int, int, int]] = field(
        default_factory=list
    )  # top, left, bottom, right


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
