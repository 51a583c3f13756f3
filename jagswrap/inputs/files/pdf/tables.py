"""Rebuild each block as rows of cells, and join the blocks of a table that runs over pages."""

import itertools
import re
from dataclasses import dataclass, field, replace

from jagswrap.inputs.files.cells import Box, Cells
from jagswrap.inputs.files.documents.spanned import Cell, laid_out
from jagswrap.inputs.files.pdf.blocks import has_figures
from jagswrap.inputs.files.pdf.columns import columns_of, under
from jagswrap.inputs.files.pdf.headings import heading_rows
from jagswrap.inputs.files.pdf.rows import rows_of
from jagswrap.inputs.files.pdf.shapes import (
    ColumnSpan,
    Line,
    Text,
    TextBlock,
    covered,
    rules_between,
)
from jagswrap.inputs.files.pdf.wording import (
    is_figure,
    joined,
    number_of,
    without_marks,
)
from jagswrap.inputs.vocabulary import is_continued

MOST_COLUMNS = 60
NAMES_A_COLUMN = re.compile(r"[<>≤≥]? ?\d{1,4}(?: ?[-–/] ?\d{1,4})? ?\+?|\(?9[05] ?% ?CI\)?|%")


@dataclass
class PdfTable:
    caption: str
    head: list[list[Cell]]
    rows: list[list[str]]
    columns: list[ColumnSpan]
    block: TextBlock  # its last so far
    pages: list[int]
    notes: list[str]
    boxes: list[dict[int, Box]]  # of each row's cells, as in Cells
    row_pages: list[int] = field(default_factory=list)
    parts: list[tuple[int, TextBlock]] = field(default_factory=list)  # each with its page

    def cells(self) -> Cells:
        rows = self.head + [[Cell(text) for text in row] for row in self.rows]
        cells = laid_out(rows, self.caption, "\n".join(self.notes))
        first = 1 + bool(self.caption) + len(self.head)
        cells.pictures = {
            page: block.picture for page, block in reversed(self.parts) if block.picture
        }
        cells.unseen = [block.unseen for _, block in self.parts if block.unseen]
        cells.boxes = dict(enumerate(self.boxes, first))
        return replace(cells, page=self.pages[0], pages=dict(enumerate(self.row_pages, first)))


def tables_of(blocks: list[tuple[int, TextBlock]]) -> list[PdfTable]:
    tables: list[PdfTable] = []
    stranded: tuple[int, TextBlock] | None = None
    for page, block in blocks:
        if not any(map(has_figures, block.lines)):
            stranded = page, block
            continue
        pages, names = [page], []
        if stranded and stranded[0] == page - 1 and block.is_first and not block.caption:
            names = _sub_headings(stranded[1]) if _body_start(block) else []
            block, pages = _with_start(stranded[1], block), [page - 1, page]
        stranded = None
        table = _rebuilt(block, pages)
        if table:
            table.rows[:0] = [[name] + [""] * (len(table.columns) - 1) for name in names]
            table.boxes[:0] = [{} for _ in names]
            table.row_pages, table.parts = [page] * len(table.rows), [(page, block)]
        earlier = [each for each in tables[-3:] if page - each.pages[-1] <= 1]
        if table and not any(_extend(each, table) for each in reversed(earlier)):
            tables.append(table)
    return [table for table in tables if table.caption or _is_table(table)]


def _is_table(table: PdfTable) -> bool:
    """Contents pages and charts have figures in columns too."""
    full = [row for row in table.rows if _is_named(row) and any(map(is_figure, row[1:]))]
    is_contents = not table.head and all(
        row[-1].isdigit() and not any(map(is_figure, row[1:-1])) for row in full
    )
    return len(full) >= max(2 - bool(table.head), len(table.rows) / 3) and not is_contents


def _is_named(row: list[str]) -> bool:
    return bool(row[0]) or (bool(row[1]) and any(map(is_figure, row[2:])))


def _sub_headings(start: TextBlock) -> list[str]:
    """The name of a variable may end a page, below headings that the next page repeats."""
    wide = [at for at, line in enumerate(start.lines) if len(line.phrases) > 1]
    below = start.lines[wide[-1] + 1 :] if wide else []
    left = min((line.left for line in start.lines), default=0)
    names = [line.text for line in below if line.left < left + 2 * line.size]
    return [joined(names)] if names and not names[0][0].islower() else []


def _with_start(start: TextBlock, block: TextBlock) -> TextBlock:
    if not start.lines or _body_start(block):
        return replace(block, caption=start.caption)
    drop = block.lines[0].base - start.lines[-1].base - 2 * block.lines[0].size
    moved = [
        Line(
            [replace(p, base=p.base + drop, order=p.order - 10**6, words=[]) for p in line.phrases],
            line.base + drop,
            line.size,
        )
        for line in start.lines
    ]
    return replace(block, caption=start.caption, lines=moved + block.lines)


def _body_start(block: TextBlock) -> int:
    lines = block.lines
    left, right = min(n.left for n in lines), max(n.right for n in lines)
    ruled = [
        at
        for at, pair in enumerate(itertools.pairwise(lines), 1)
        if covered(rules_between(block.across, *pair), left, right) > 0.85
    ]
    first, *later = [at for at, line in enumerate(lines) if has_figures(line)]
    while later and _is_heading(lines, first, later, ruled):
        first = later.pop(0)
    edge = min(lines[at].phrases[1].left for at in (first, *later))
    start = first
    while start and _is_upper_part(lines[start - 1], lines[first]):
        start -= 1
    while (
        start
        and len(lines[start - 1].phrases) == 1
        and lines[start - 1].left < edge - 3 * lines[start].size
    ):
        start -= 1
    if not start:
        return 0
    closing = [at for at in ruled if start <= at <= first]
    if closing:
        return closing[0]
    # Rows of words, or a heading across the table, may come between the rule and the figures.
    inner = [at for at in ruled if at < start and lines[at].left < left + 2 * lines[at].size]
    if inner and len(ruled) < len(lines) / 2:
        is_headed = any(len(line.phrases) > 1 for line in lines[: inner[-1]])
        names_figures = any(re.search(r"%|\b[nN]\b", p.text) for p in lines[inner[-1]].phrases[1:])
        if is_headed and not names_figures:
            return inner[-1]
    while start < first and lines[start].text[0].islower():
        start += 1
    return start


def _is_upper_part(line: Line, row: Line) -> bool:
    """Figures that wrap may begin above their row's name."""
    return all(is_figure(p.text) and p.order > row.phrases[0].order for p in line.phrases)


def _is_heading(lines: list[Line], at: int, later: list[int], ruled: list[int]) -> bool:
    """Years, ages and numbers of partners name columns too."""
    line = lines[at]
    texts = [without_marks(phrase.text) for phrase in line.phrases[1:]]
    figures = [text for text in texts if is_figure(text)]
    is_closed = any(at < rule <= later[0] + 1 for rule in ruled) and len(ruled) < len(later) / 2 + 1
    is_opened = any(0 < rule <= at and len(lines[rule - 1].phrases) > 1 for rule in ruled)
    if not all(NAMES_A_COLUMN.fullmatch(text) for text in figures):
        return is_closed and not is_opened and at > 0 and all(t[0] in "([" for t in figures)
    has_words = sum(bool(re.search(r"[^\W\d]{3}", text)) for text in texts) > 0
    are_years = all(re.match(r"(?:19|20)\d\d\b", text) for text in figures) and len(figures) > 1
    are_ranges = sum(not text.isdigit() for text in figures) > len(figures) / 3
    is_bold = line.phrases[-1].bold and not lines[later[0]].phrases[-1].bold
    return has_words or are_years or are_ranges or ((is_closed or is_bold) and not is_opened)


def _rebuilt(block: TextBlock, pages: list[int]) -> PdfTable | None:
    start = _body_start(block)
    head, body = block.lines[:start], block.lines[start:]
    columns = columns_of(body, head)
    if not 1 < len(columns) <= MOST_COLUMNS:
        return None
    found = rows_of(body, columns, block.across)
    rows = [[joined(line.text for line in cell) for cell in row] for row in found]
    boxes = [{at: _box(cell, block) for at, cell in enumerate(row) if cell} for row in found]
    headings = heading_rows(head, columns, block)
    return PdfTable(block.caption, headings, rows, columns, block, pages, list(block.notes), boxes)


def _box(cell: list[Text], block: TextBlock) -> Box:
    left, top, right, bottom = block.frame
    return (
        (min(line.left for line in cell) - left) / (right - left),
        (cell[0].base - 0.9 * cell[0].size - top) / (bottom - top),
        (max(line.right for line in cell) - left) / (right - left),
        (cell[-1].base + 0.3 * cell[-1].size - top) / (bottom - top),
    )


def _names(table: PdfTable) -> set[str]:
    """Of its columns. A later part lacks that of a column which is empty there."""
    return {re.sub(r"\W", "", cell.text) for row in table.head for cell in row if cell.column}


def _forms(row: list[str]) -> list[str]:
    """Of its figures, which a later page may set at other places."""
    return [re.sub(r"\d+", "9", text) for text in row[1:]]


def _extend(table: PdfTable, part: PdfTable) -> bool:
    """Add a later part to a table, if it is one and its columns can be matched."""
    number = number_of(part.caption)
    ends_it = part.block.has_caption_below and not table.caption
    if part.caption and not ends_it:
        is_same = number == number_of(table.caption) or not number
        if not (is_same and (is_continued(part.caption) or part.caption == table.caption)):
            return False
    elif not (table.block.is_last and part.block.is_first) or (table.notes and not part.head):
        return False
    if part.head and not _names(part) <= _names(table):
        return False
    is_certain = bool(part.caption or part.head) or _forms(table.rows[-1]) == _forms(part.rows[0])
    places = _matched(table, part, is_certain)
    if not places:
        return False
    is_pictured = part.pages[-1] not in table.row_pages  # only a page's first part is
    for row, boxes in zip(part.rows, part.boxes, strict=True):
        texts = dict(zip(places, row, strict=True))
        table.rows.append([texts.get(at, "") for at in range(len(table.columns))])
        table.boxes.append({places[at]: box for at, box in boxes.items() if is_pictured})
    table.caption = table.caption or part.caption
    table.row_pages += part.row_pages
    table.parts += part.parts
    table.notes += [note for note in part.notes if note not in table.notes]
    table.block, table.pages = part.block, table.pages + part.pages
    return True


def _matched(table: PdfTable, part: PdfTable, is_certain: bool) -> list[int]:
    """The table's column for each of the part's. Facing pages may have different margins."""
    old, new = table.columns, part.columns
    if is_certain and len(old) == len(new):
        return list(range(len(old)))
    shifts = [0, old[0].left - new[0].left]
    shifts += [old[-1].right - new[-1].right] * (len(old) == len(new))
    for shift in shifts:
        found = [under(ColumnSpan(c.left + shift, c.right + shift), old) for c in new]
        places = [each[0] for each in found if len(each) == 1]
        if (
            len({*places}) == len(new)
            and places[0] == 0
            and (is_certain or len(new) > len(old) / 2)
        ):
            return places
    return []
