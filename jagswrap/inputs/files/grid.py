"""Any tabular source as a header and rows of text: the one reader behind tables and records."""

import functools
import re
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.cells import FULL_WIDTH, as_text
from jagswrap.inputs.files.delimited import split
from jagswrap.inputs.files.text import PathLike, decode, guess_note, read_bytes, source_name
from jagswrap.inputs.files.workbook import is_workbook, read_workbook

type Source = PathLike | pd.DataFrame
type HeaderScore = Callable[[list[str]], float]

HEADER_WITHIN = 50
MANY_COLUMNS = 100
_SEPARATORS = (",", ";", "\t", "|", "  ", " ")
STATISTICAL = {".dta", ".sav", ".zsav", ".por", ".sas7bdat", ".xpt"}


@dataclass
class Grid:
    name: str
    header: list[str]
    rows: list[list[str]]  # each as long as the header
    numbers: list[int]  # each row's number in the file, as an editor or spreadsheet shows it
    separator: str | None = None  # None where cells were stored as values, not as text
    notes: list[str] = field(default_factory=list)
    value_labels: dict[str, dict[str, str]] = field(default_factory=dict)

    def place(self, number: int) -> str:
        return f"{self.name}, row {number}"

    def drop_total(self) -> None:
        """Leave out the row of sums that a spreadsheet puts below records."""
        if self.rows and re.fullmatch(r"(?i)(?:grand )?totals?:?|sum", self.rows[-1][0]):
            self.rows.pop()
            self.notes.append(f"{self.place(self.numbers.pop())} is a total and was left out.")


def read_grid(
    source: Source,
    score: HeaderScore,
    most_megabytes: int,
    encoding: str | None = None,
    sheet: str | None = None,
    wanted: Callable[[str], bool] = bool,
) -> Grid:
    """Read a source. `score` says how much a row looks like the header; 0 means not at all.

    Of a Stata, SPSS or SAS file with very many columns, only the `wanted` ones are read.
    """
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, "the DataFrame")
    if not isinstance(source, str) and not hasattr(source, "__fspath__"):
        raise InputError(f"Expected a path or a DataFrame; got {type(source).__name__}.")
    name, content = source_name(source), read_bytes(source, most_megabytes)
    if (suffix := Path(source).suffix.lower()) in STATISTICAL:
        return _from_statistical(content, suffix, name, encoding, wanted)
    if is_workbook(content):
        return _from_workbook(content, name, score, sheet, most_megabytes)
    text, guessed = decode(content, name, encoding)
    grid = _from_text(text, name, score)
    grid.notes += guess_note(name, guessed)
    return grid


def _find_header(rows: Iterable[list[str]], score: HeaderScore) -> tuple[float, int]:
    """The best score and its row. A title may look like a header, so the later of equals wins."""
    best, where = 0.0, -1
    for index, row in enumerate(islice(rows, HEADER_WITHIN)):
        points = score(row) if any(row) else 0
        if points and points >= best:
            best, where = points, index
        elif best and any(cell[:1].isdigit() for cell in row[1:]):
            break
    return best, where


def _below_header(
    rows: list[list[str]], numbers: list[int], name: str, score: HeaderScore, separator: str | None
) -> Grid:
    filled = [index for index, row in enumerate(rows) if any(row)]
    if not filled:
        raise InputError(f"{name} has no rows. Check that it is the right file.")
    at = max(_find_header(rows, score)[1], filled[0])
    header = rows[at]
    grid = Grid(name, header, [], [], separator)
    for index in filled:
        row = rows[index]
        if index <= at or row == header or row[0].startswith("# "):
            continue
        if any(row[len(header) :]):
            if not any(cell[:1].isdigit() for cell in (row[0], *row[len(header) :])):
                row = [", ".join(row)]  # a footnote with commas in it
            elif score(header):
                raise InputError(
                    f"{grid.place(numbers[index])} has {len(row)} cells, but the header has "
                    f'{len(header)}. Put double quotes around any cell that holds a "{separator}".'
                )
        grid.rows.append(row[: len(header)] + [""] * (len(header) - len(row)))
        grid.numbers.append(numbers[index])
    return grid


def _from_text(text: str, name: str, score: HeaderScore) -> Grid:
    text = re.sub(r"(?m)^```\w*$", "", text).translate(FULL_WIDTH)
    head = "\n".join(text.split("\n", HEADER_WITHIN)[:HEADER_WITHIN])

    def fit(separator: str) -> tuple[float, int]:
        try:
            rows = split(head, separator, name)[0]
        except InputError:
            return 0, separator == ","
        points, at = _find_header(rows, score)
        width = len(rows[at]) if at >= 0 else max(map(len, rows))
        alike = sum(len(row) == width for row in rows) if width > 1 else 0
        # Spaces separate cells only where nothing else does.
        return (min(points, 0.5), 0) if separator == " " else (points, alike)

    separator = max(_SEPARATORS, key=fit)
    return _below_header(*split(text, separator, name), name, score, separator)


def _from_frame(frame: pd.DataFrame, name: str) -> Grid:
    named = any(level is not None and level not in frame.columns for level in frame.index.names)
    if named or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    rows = [[as_text(value) for value in row] for row in frame.itertuples(index=False, name=None)]
    kept = [index for index, row in enumerate(rows) if any(row)]
    header = [as_text(column) for column in frame.columns]
    return Grid(name, header, [rows[index] for index in kept], [index + 1 for index in kept])


def _from_workbook(
    content: bytes, name: str, score: HeaderScore, sheet: str | None, most_megabytes: int
) -> Grid:
    sheets = {own.title: own.rows for own in read_workbook(content, name, sheet, most_megabytes)}
    fitting = [title for title, rows in sheets.items() if _find_header(rows, score)[0]]
    title = fitting[0] if fitting else next(iter(sheets))
    rows = sheets[title]
    grid = _below_header(rows, list(range(1, len(rows) + 1)), name, score, None)
    if len(fitting) > 1:
        grid.notes.append(f'{name}: the sheet "{title}" was read. Choose another with --sheet.')
    return grid


def _from_statistical(
    content: bytes, suffix: str, name: str, encoding: str | None, wanted: Callable[[str], bool]
) -> Grid:
    import pyreadstat

    reader = {".xpt": "xport", ".zsav": "sav"}.get(suffix, suffix[1:])
    options = {"encoding": encoding} if encoding and reader != "por" else {}
    with tempfile.NamedTemporaryFile(suffix=suffix) as file:
        file.write(content)
        file.flush()
        try:
            read = functools.partial(getattr(pyreadstat, f"read_{reader}"), file.name, **options)
            columns = read(metadataonly=True)[1].column_names
            chosen = list(filter(wanted, columns)) if len(columns) > MANY_COLUMNS else None
            frame, about = read(usecols=chosen or None)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
            raise InputError(
                f"{name} could not be read ({error}). Give --encoding, or export it as CSV."
            ) from None
    grid = _from_frame(frame, name)
    grid.value_labels = {
        column: {as_text(code): as_text(label) for code, label in labels.items()}
        for column, labels in about.variable_value_labels.items()
    }
    return grid
