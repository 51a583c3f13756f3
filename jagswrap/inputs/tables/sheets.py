"""The cells of a printed table, from any file or a DataFrame."""

import itertools
import re
from pathlib import Path

import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.cells import FULL_WIDTH, Cells, as_text
from jagswrap.inputs.files.delimited import split
from jagswrap.inputs.files.frames import frame_name
from jagswrap.inputs.files.grid import STATISTICAL, Source, read_grid
from jagswrap.inputs.files.markup import is_html, read_html, without_markdown
from jagswrap.inputs.files.text import decode, guess_note, read_bytes, source_name
from jagswrap.inputs.files.workbook import is_workbook, read_workbook
from jagswrap.inputs.tables.cells import form_of, read_figures
from jagswrap.inputs.tables.labels import is_label
from jagswrap.inputs.tables.pasted import split_pasted, with_spaced_thousands

MOST_MEGABYTES, MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 5, 7000, 500, 100_000
_SAMPLE_LINES = 120


def read_sheets(
    source: Source, encoding: str | None, sheet: str | None
) -> tuple[str, list[Cells], list[str]]:
    """The source's name, its sheets, and notes on how it was read."""
    if isinstance(source, pd.DataFrame):
        _check_size(frame_name(source), *source.shape)
        return frame_name(source), [_from_frame(source)], []
    if not isinstance(source, str) and not hasattr(source, "__fspath__"):
        raise InputError(f"The input must be a path or a DataFrame; got {type(source).__name__}.")
    name, notes = source_name(source), []
    content = read_bytes(source, MOST_MEGABYTES)
    if Path(source).suffix.lower() in STATISTICAL:
        grid = read_grid(source, any, MOST_MEGABYTES, encoding)
        sheets = [Cells([grid.header, *grid.rows], [0, *grid.numbers])]
    elif is_workbook(content):
        sheets = read_workbook(content, name, sheet, MOST_MEGABYTES)
    elif content.startswith(b"%PDF"):
        raise InputError(f"{name} is a PDF. Copy the table, and paste it into a text file.")
    else:
        text, guessed = decode(content, name, encoding)
        notes += guess_note(name, guessed)
        sheets = [read_html(text) if is_html(text) else _from_text(text, name)]
    for cells in sheets:
        filled = [row for row in cells.rows if any(row)]
        _check_size(name, len(filled), max(map(len, filled), default=0))
        _expand_merged(cells)
    return name, sheets, notes


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} has {rows:,} rows and {columns:,} columns; the limits are {MOST_ROWS:,} "
            f"rows, {MOST_COLUMNS} columns and {MOST_CELLS:,} cells. Give a summary table, not "
            "individual records."
        )


def _from_frame(frame: pd.DataFrame) -> Cells:
    named = any(level is not None and level not in frame.columns for level in frame.index.names)
    if named or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    header = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    rows = [[re.sub(r"^Unnamed: .*|^index$", "", as_text(name)) for name in row] for row in header]
    if isinstance(frame.columns, pd.RangeIndex):
        rows = []
    numbers = [0] * len(rows) + list(range(1, len(frame) + 1))
    rows += [list(map(as_text, row)) for row in frame.itertuples(index=False, name=None)]
    return Cells(rows, numbers)


def _expand_merged(cells: Cells) -> None:
    """A heading stands in each cell that it covers. A value stands once."""
    for top, left, bottom, right in cells.merged:
        if top >= len(cells.rows) or left >= len(cells.rows[top]):
            continue
        text = cells.rows[top][left]
        figures = read_figures(text)
        if figures and not figures.is_size and not is_label(text):
            continue
        if left == 0:  # a title or a sub-heading, not the name of columns
            right = left
        for row in cells.rows[top : bottom + 1]:
            row += [""] * (right + 1 - len(row))
            row[left : right + 1] = [text] * (right + 1 - left)


def _split_at(text: str, separator: str, name: str) -> Cells:
    if separator == " ":
        return split_pasted(text)
    if separator == "|":
        text = re.sub(r"(?m)^[ \t]*\||\|[ \t]*$|^[-+=| :]+$", "", text)
    rows, numbers = split(text, separator, name)
    if separator == "|":
        rows = [list(map(without_markdown, row)) for row in rows]
    return Cells(rows, numbers, separator)


def _good_rows(cells: Cells) -> int:
    """How many rows have come apart into names and figures."""

    def is_good(row: list[str]) -> bool:
        texts = [cell for cell in row if form_of(cell) == "text" and not is_label(cell)]
        texts += [] if is_label(row[0] if row else "") else row[:1]
        glued = r"\t|\d\s*[;|]\s*\d|[;|]\d|[\d)] +\d[\d.,]*(?: |$)|[\d+],\d+(?: ?\(|$)|\d\.\d+\)"
        return any(map(read_figures, row[1:])) and not any(re.search(glued, t) for t in texts)

    return sum(map(is_good, cells.rows))


def _agreeing_columns(cells: Cells) -> int:
    """How many columns of `n (%)` have percentages that follow from their counts."""
    columns: dict[int, list[tuple[float, float]]] = {}
    for row in cells.rows:
        numbers = [n.value for cell in row[1:] if (f := read_figures(cell)) for n in f.numbers]
        if is_label(row[0]):
            for at, pair in enumerate(itertools.pairwise(numbers)):
                columns.setdefault(at, []).append(pair)
    bases = ([count / share for count, share in pairs if share > 2] for pairs in columns.values())
    return sum(len(totals) > 1 and max(totals) < 1.05 * min(totals) for totals in bases)


def _widths(cells: Cells) -> int:
    return len({len(row) for row in cells.rows if is_label(row[0])})


def _from_text(text: str, name: str) -> Cells:
    text = re.sub(r"(?m)^```\w*$|^# .*|\Asep=.$", "", text).translate(FULL_WIDTH)
    lines = [line for line in text.split("\n") if line.strip()]
    widest = max((line.count(mark) for line in lines for mark in ",;\t|"), default=0)
    _check_size(name, len(lines), widest + 1 if widest > 2 * MOST_COLUMNS else 1)
    sample = "\n".join(line[:5000] for line in lines[:_SAMPLE_LINES])

    def score(separator: str) -> float:
        try:
            good = _good_rows(_split_at(sample, separator, name))
        except InputError:
            return 0.5
        return {"\t": 2, "|": 2, ";": 1.5, ",": 1.2}.get(separator, 1) * good

    present = [mark for mark in ("\t", "|", ";", ",", "  ") if mark in sample]
    separator = max([*present, " "], key=score)
    cells = _split_at(text, separator, name)
    if separator == " " and (joined := with_spaced_thousands(text)) != text:
        other = split_pasted(joined)
        if _agreeing_columns(other) > _agreeing_columns(cells) and _widths(other) <= _widths(cells):
            return other
    return cells
