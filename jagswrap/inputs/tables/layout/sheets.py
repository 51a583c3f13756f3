"""The cells of a printed table, from any file or a DataFrame."""

import contextlib
import itertools
import re
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message
from jagswrap.inputs.files.cells import FULL_WIDTH, Cells, as_text
from jagswrap.inputs.files.delimited import split
from jagswrap.inputs.files.documents.latex import is_latex, read_latex
from jagswrap.inputs.files.documents.markup import (
    is_html,
    page_in_archive,
    read_html,
    without_markdown,
)
from jagswrap.inputs.files.documents.visible import as_seen
from jagswrap.inputs.files.documents.word import is_word, read_word
from jagswrap.inputs.files.frames import frame_name, with_index
from jagswrap.inputs.files.grid import STATISTICAL, Source, read_grid
from jagswrap.inputs.files.text import PathLike, decode, guess_note, read_bytes, source_name
from jagswrap.inputs.files.workbook import is_workbook, read_workbook
from jagswrap.inputs.tables.cells import form_of, read_figures
from jagswrap.inputs.tables.labels import is_label
from jagswrap.inputs.tables.pasting.pasted import split_pasted, with_spaced_thousands
from jagswrap.inputs.tables.pasting.wrapped import (
    with_whole_cells,
    with_whole_figures,
    with_whole_rows,
)

MOST_MEGABYTES, MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 5, 7000, 500, 100_000
MOST_DOCUMENT_MEGABYTES, MOST_MARKUP_MEGABYTES = 200, 30
_SAMPLE_LINES = 120
_EMPTY = ("tables.none-found", "tables.no-figures", "tables.which-table")


type Progress = Callable[[int, int], None]


@dataclass
class Sheets:
    name: str
    cells: list[Cells]  # a workbook's sheets, or a document's tables
    is_document: bool = False
    messages: list[Message] = field(default_factory=list)

    @property
    def is_partial(self) -> bool:
        return any(one.id == "files.pages-searched" for one in self.messages)


def read_sheets(
    source: Source, encoding: str | None, sheet: str | None, pages: Sequence[int] | None = None
) -> Sheets:
    return next(search_sheets(source, encoding, sheet, pages))


def search_sheets(
    source: Source,
    encoding: str | None,
    sheet: str | None,
    pages: Sequence[int] | None,
    words: str = "",
    progress: Progress | None = None,
) -> Generator[Sheets, None, None]:
    """The whole file comes last. Before it come the parts of a long PDF that have the `words`."""
    if isinstance(source, pd.DataFrame):
        _check_size(frame_name(source), *source.shape)
        whole = Sheets(frame_name(source), [_from_frame(source)])
    elif isinstance(source, str) or hasattr(source, "__fspath__"):
        content, name = read_bytes(source, MOST_DOCUMENT_MEGABYTES), source_name(source)
        if b"%PDF-" in content[:1024]:
            from jagswrap.inputs.files.pdf import read_pdf

            for tables, missed in read_pdf(content, name, pages, words, progress):
                yield _checked(Sheets(name, tables, True, missed))
            return
        whole = _from_content(source, content, encoding, sheet)
    else:
        raise refusal("files.not-a-source", kind=type(source).__name__)
    if pages:
        raise refusal("tables.page-without-pdf", source=whole.name)
    yield _checked(whole)


def found_in[T](parts: Generator[Sheets, None, None], find: Callable[[Sheets], T]) -> T:
    """From the first part in which `find` meets with what it wants."""
    with contextlib.closing(parts):
        for part in parts:
            try:
                return find(part)
            except InputError as error:
                is_absent = error.message.values.get("matches") == 0 or error.message.id in _EMPTY
                if not (is_absent and part.is_partial):
                    raise
    raise AssertionError("the whole file comes last")


def _checked(sheets: Sheets) -> Sheets:
    for cells in sheets.cells:
        filled = [row for row in cells.rows if any(row)]
        _check_size(sheets.name, len(filled), max(map(len, filled), default=0))
        _expand_merged(cells)
    return sheets


def _from_content(
    source: PathLike, content: bytes, encoding: str | None, sheet: str | None
) -> Sheets:
    name = source_name(source)

    def require_under(megabytes: int) -> None:
        if len(content) > megabytes * 1e6:
            raise refusal("tables.too-large", source=name, megabytes=megabytes)

    if is_word(content):
        return Sheets(name, read_word(content, name), True)
    content = page_in_archive(content) or content
    if content.startswith(b"{\\rtf"):
        raise refusal("tables.rich-text", source=name)
    is_markup = b"<" in content[:2000] and not is_workbook(content)
    require_under(MOST_MARKUP_MEGABYTES if is_markup else MOST_MEGABYTES)
    if Path(source).suffix.lower() in STATISTICAL:
        grid = read_grid(source, any, MOST_MEGABYTES, encoding)
        return Sheets(name, [Cells([grid.header, *grid.rows], [0, *grid.numbers])])
    if is_workbook(content):
        return Sheets(name, read_workbook(content, name, sheet, MOST_MEGABYTES))
    text, guessed = decode(content, name, encoding)
    if is_html(text):
        return Sheets(name, read_html(text), True, guess_note(name, guessed))
    require_under(MOST_MEGABYTES)
    if is_latex(text):
        return Sheets(name, read_latex(text), True, guess_note(name, guessed))
    cells = _from_text(text, name)
    cells.is_typed = cells.separator in (",", ";") or Path(source).suffix.lower() in (
        ".csv",
        ".tsv",
    )
    return Sheets(name, [cells], False, guess_note(name, guessed))


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise refusal(
            "tables.too-many-cells",
            source=name,
            rows=rows,
            columns=columns,
            most_rows=MOST_ROWS,
            most_columns=MOST_COLUMNS,
            most_cells=MOST_CELLS,
        )


def _from_frame(frame: pd.DataFrame) -> Cells:
    frame = with_index(frame)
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
        return as_seen(
            Cells([list(map(without_markdown, row)) for row in rows], numbers, separator)
        )
    return Cells(rows, numbers, separator)


def _good_rows(cells: Cells) -> int:
    """How many rows have come apart into names and figures."""

    def is_good(row: list[str]) -> bool:
        texts = [cell for cell in row if form_of(cell) == "text" and not is_label(cell)]
        has_label = row and (is_label(row[0]) or (is_label(row[-1]) and "(" in form_of(row[0])))
        texts += [] if has_label else row[:1]
        glued = r"\t|\d\s*[;|]\s*\d|[;|]\d|[\d)] +\d[\d.,]*(?: |$)|[\d+],\d+(?: ?\(|$)|\d\.\d+\)"
        if any(re.search(r"\d\) +\d+$", cell) for cell in row):  # cut at a thousands comma
            return False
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


def _categories(cells: Cells) -> list[list[str]]:
    return [row for row in cells.rows if is_label(row[0])]


def _unevenness(cells: Cells) -> int:
    """How often a category has another number of cells than the one just above it."""
    pairs = itertools.pairwise(cells.rows)
    return sum(is_label(a[0]) and is_label(b[0]) and len(a) != len(b) for a, b in pairs)


def _from_text(text: str, name: str) -> Cells:
    text = re.sub(r"(?m)^```\w*$|^# .*|\Asep=.$", "", text).translate(FULL_WIDTH)
    lines = [line for line in text.split("\n") if line.strip()]
    widest = max((line.count(mark) for line in lines for mark in ",;\t|"), default=0)
    _check_size(name, len(lines), widest + 1 if widest > 2 * MOST_COLUMNS else 1)
    text = text if "\t" in text else with_whole_figures(text)
    rejoined = with_whole_rows(text)
    if rejoined != text:
        return _split_at(rejoined, "\t", name)
    text = with_whole_cells(text)
    lines = [line for line in text.split("\n") if line.strip()]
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
        gain = _agreeing_columns(other) - _agreeing_columns(cells)
        evener = _unevenness(cells) - _unevenness(other)
        more = len(_categories(other)) - len(_categories(cells))
        if min(gain, evener, more) >= 0 and max(gain, evener, more) > 0:
            return other
    return cells
