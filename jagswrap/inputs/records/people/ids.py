"""Respondents' ids, which must be able to tell people apart."""

import re

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.inputs.records.blocks import parts_of
from jagswrap.inputs.records.record_file import RecordFile

SPREADSHEET_DIGITS = 15
_SCIENTIFIC = re.compile(r"\d(?:[.,](\d+))?[eE]\+?(\d\d?)")


def read_ids(file: RecordFile, name: str) -> np.ndarray:
    """Several columns make one id."""
    names = [name] if file.has_column(name) else parts_of(name)
    parts = [_whole(file, file.heading(part)) for part in names]
    if len(parts) == 1:
        return np.array(parts[0], dtype=object)
    joined = [", ".join(pieces) if all(pieces) else "" for pieces in zip(*parts, strict=True)]
    return np.array(joined, dtype=object)


def _whole(file: RecordFile, heading: str) -> list[str]:
    """R writes 100000 as 1e+05 and loses nothing. A spreadsheet's 2.547E+11 has lost digits."""
    cells = file.text(heading, codes="own", per_person=True)
    distinct = set(cells) - {""}
    shortened = {
        cell
        for cell in distinct
        if "+" in cell and (match := _SCIENTIFIC.fullmatch(cell))
        if len(match[1] or "") < int(match[2])
    }
    long = {cell for cell in distinct if len(cell) > SPREADSHEET_DIGITS and cell.isdigit()}
    lost = {cell for cell in shortened if "E" in cell or len(shortened) > len(distinct) / 2}
    if len(long) > 3 and not any(cell[SPREADSHEET_DIGITS:].strip("0") for cell in long):
        lost |= long
    if lost:
        record = next(at for at, cell in enumerate(cells) if cell in lost)
        raise refusal(
            "people.id-shortened", at=file.place(record), id=cells[record], column=heading
        )
    written_out = {cell: f"{float(cell.replace(',', '.')):.0f}" for cell in shortened}
    return [written_out.get(cell, str(cell)) for cell in cells]
