"""A table whose cells may span rows and columns, as web pages and Word files hold it."""

import re
from dataclasses import dataclass

from jagswrap.inputs.files.cells import Cells, as_text
from jagswrap.inputs.files.documents.visible import UNKNOWN, seen, unseen_in
from jagswrap.inputs.vocabulary import starts

MOST_SPAN = 200
MOST_COVERED = 100_000  # places under cells that span, so that a few of them cannot fill memory
_FIGURES = re.compile(r"[<>]? ?\d[\d .,·%()\[\]±/;–-]*|[-–—]")


@dataclass
class Cell:
    text: str = ""  # with its line breaks
    across: int = 1
    down: int = 1
    column: int | None = None  # where the file says in which it starts

    @property
    def lines(self) -> list[str]:
        return list(filter(None, map(as_text, seen(self.text).split("\n"))))


def _beside(labels: list[str], named: int, lines: list[str]) -> list[str]:
    """A cell's lines, each level with its label. The first `named` labels name the variable."""
    answers = [label for label in labels[named:] if not starts(label, "missing")]
    if len(lines) == len(labels):
        return lines
    if len(lines) == len(labels) - named or labels[named : named + len(lines)] == answers:
        return [""] * named + lines
    are_counts = all(
        _FIGURES.fullmatch(line) and not re.match(r"<? ?0?[.,·]", line) for line in lines
    )
    if are_counts and lines[1:]:  # nothing shows which category lacks its figure
        return [""] * named + [UNKNOWN] * (len(labels) - named)
    return [" ".join(lines)]  # a lone figure, such as a p-value, stays in the first row


def _unstacked(row: list[Cell]) -> list[list[Cell]]:
    """Authors often type a variable's categories as the lines of one row."""
    if len(row) < 2 or any(cell.down > 1 for cell in row):
        return [row]
    labels = row[0].lines
    stacks = [cell.lines for cell in row[1:] if all(map(_FIGURES.fullmatch, cell.lines))]
    depth = max(map(len, stacks), default=0)
    if depth < 2 or len(labels) - depth not in (0, 1):
        return [row]
    named = len(labels) - depth
    rows = [[Cell(label, row[0].across)] for label in labels]
    for cell in row[1:]:
        lines = _beside(labels, named, cell.lines)
        for at, new in enumerate(rows):
            new.append(Cell(lines[at] if at < len(lines) else "", cell.across))
    return rows


def laid_out(rows: list[list[Cell]], caption: str = "", footnotes: str = "") -> Cells:
    """Each cell in its own column. The caption is the first row, and footnotes are the last."""
    caption = as_text(seen(caption))
    cells = Cells([[caption]] if caption else [], [], caption=caption, is_typed=False, placed=True)
    cells.unseen = [text for row in rows for cell in row for text in unseen_in(cell.text)]
    rows = [part for row in rows for part in _unstacked(row)]
    end, covered = len(cells.rows) + len(rows), set[tuple[int, int]]()
    for top, row in enumerate(rows, start=len(cells.rows)):
        texts: list[str] = []
        for cell in row:
            while (top, len(texts)) in covered or len(texts) < min(cell.column or 0, MOST_SPAN):
                texts.append("")
            down, across = min(cell.down, MOST_SPAN, end - top), min(cell.across, MOST_SPAN)
            if down * across > 1 and len(covered) < MOST_COVERED:
                left = len(texts)
                cells.merged.append((top, left, top + down - 1, left + across - 1))
                covered |= {(top + i, left + j) for i in range(down) for j in range(across)}
            texts.append(as_text(seen(cell.text)))
        cells.rows.append(texts)
    cells.rows += [[line] for line in Cell(footnotes).lines]
    cells.numbers = list(range(1, len(cells.rows) + 1))
    return cells
