"""A column of text as numbers, whichever decimal and thousands marks it was saved with."""

import re
from collections.abc import Sequence

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.inputs import vocabulary
from jagswrap.inputs.files.cells import Grid

_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf)", re.IGNORECASE | re.ASCII)


def is_blank(cell: str, as_category: bool = False) -> bool:
    """As a category, None is an answer and NR may be a region. A lone * may mean anything."""
    if re.search(r"\d", cell) or (as_category and re.search(r"(?i)none|nr", cell)):
        return False
    return not cell or (
        bool(vocabulary.plain(cell).strip()) and vocabulary.is_blank(cell, "no_value")
    )


def _all_grouped(cells: list[str], mark: str) -> bool:
    pattern = rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+"
    return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)


def _decimal_mark(cells: list[str], grid: Grid, column: str) -> str:
    commas, dots = ([cell for cell in cells if mark in cell] for mark in ",.")
    if both := [cell for cell in commas if "." in cell]:
        return max(",.", key=both[0].rfind)
    if commas and not _all_grouped(commas, ","):
        return "," if not dots or _all_grouped(dots, ".") else "."
    if commas and (dots or grid.separator in (",", None)):
        return "."
    if commas and grid.separator == ";":
        return ","
    if commas or (grid.separator == ";" and _all_grouped(dots, ".")):
        example = (commas or dots)[0]
        raise refusal(
            "files.decimal-mark",
            source=grid.name,
            column=column,
            example=example,
            whole=re.sub("[,.]", "", example),
        )
    return "."


def read_numbers(cells: Sequence[str], grid: Grid, column: str) -> tuple[np.ndarray, np.ndarray]:
    """The values, with NaN for blanks and for text; and which cells were text."""
    spellings = {cell: re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", cell) for cell in set(cells)}
    candidates = sorted(s for s in spellings.values() if re.fullmatch(r"[-+−]?[\d.,]*\d", s))
    decimal = _decimal_mark(candidates, grid, column)
    thousands = re.compile(rf"(?<=\d){'[.]' if decimal == ',' else ','}(?=\d{{3}}\b)")
    values, texts = {}, set()
    for cell, spelling in spellings.items():
        number = thousands.sub("", spelling).replace(decimal, ".").replace("−", "-")
        number = {"true": "1", "false": "0"}.get(number.lower(), number)
        values[cell] = float(number) if _NUMBER.fullmatch(number) else np.nan
        if np.isnan(values[cell]) and not is_blank(cell):
            texts.add(cell)
    numbers = np.array([values[cell] for cell in cells], dtype=float)
    return numbers, np.array([cell in texts for cell in cells], dtype=bool)
