"""Step 1, shape: split a sheet into panels, each with a title, headings, rows and footnotes."""

import itertools
import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from jagswrap.core.errors import InputError
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.tables.cells import form_of, read_figures
from jagswrap.inputs.tables.headings import (
    SIZE,
    STATISTICS,
    is_statistic,
    is_wordy,
    name_in,
    roles_in,
    with_no_as_a_name,
    with_sizes_marked,
)
from jagswrap.inputs.tables.labels import is_label, looks_like_date, read_label
from jagswrap.inputs.tables.layout.columns import (
    P_VALUE,
    aligned,
    by_column,
    column_forms,
    filled,
    is_index,
    is_packed,
    spread_over,
    stub_columns,
)
from jagswrap.inputs.tables.pasting.unplaced import Header, Line, from_cells, from_lines
from jagswrap.inputs.vocabulary import CAPTION, has, is_only, marks_in, plain, starts

MOST_SIDE_BY_SIDE = 12  # columns of the first of two tables


class RowError(InputError):
    """Why a part of a table cannot be read, at one row of the file."""

    def __init__(self, row: int, cause: str | Message, /, **values: Any) -> None:
        """`cause` is a message, or the id of one."""
        super().__init__(message(cause, **values) if isinstance(cause, str) else cause)
        self.row = row


@dataclass
class Row:
    number: int
    stubs: list[str]  # the cells that name it; its label is the last
    cells: list[str]


@dataclass
class Panel:
    title: str
    stub_headings: list[str]
    headings: list[list[str]]  # of each column of values, from the top level down
    rows: list[Row]
    footnotes: list[Line] = field(default_factory=list)
    # The columns that are usually full, in pasted text where an empty cell leaves no trace
    unguarded: list[int] = field(default_factory=list)

    @property
    def context(self) -> str:
        return " ".join(
            [self.title, *(", ".join(filter(None, cells)) for _, cells in self.footnotes)]
        )

    def notes(self, marked: str | None = None) -> str:
        """The footnotes to the marks in a text, or else those that have no mark."""
        own = []
        for _, cells in self.footnotes:
            text = ", ".join(filter(None, cells))
            start = re.match(r"\^[^^]+\^|[*†‡§¶#ᵃ-ᶻ¹²³]+|[a-h\d](?=[.)]? )", text)
            marks = (marks_in(start[0]) or {start[0]}) if start else set()
            if marks & marks_in(marked) if marked is not None else not marks:
                own.append(text)
        return " ".join(own)


def _is_remark(cells: list[str]) -> bool:
    first = filled(cells)[0]
    marked = re.match(
        r"[*†‡§#¶]+ ?\w|[¹²³] [A-Za-z]{3}|[a-h][.)] ?[A-Za-z]{3}|[ᵃ-ᶻ^]", first
    ) and not is_label(first)
    if len(filled(cells)) > 1 and all(map(read_figures, filled(cells)[1:])):
        return bool(re.match(r"(?i)(?:source|note)s?:", first))
    return bool(marked) or starts(first, "remark")


def _are_strata(cells: list[str]) -> bool:
    """Whether the figures among these cells are labels that follow on from each other."""
    if not all(is_label(cell) for cell in cells if read_figures(cell)):
        return False
    spans = [label.order for cell in dict.fromkeys(cells) if (label := read_label(cell))]
    steps = [later[0] - earlier[1] for earlier, later in itertools.pairwise(sorted(spans))]
    has_open_top = any(high == math.inf for _, high in spans)
    return bool(steps) and (has_open_top or all(0 <= step <= 1 for step in steps))


def _is_numeric_header(cells: list[str]) -> bool:
    """`Age, 0, 1, 2+` and `Years, 2013, 2016` are headers, though they hold numbers."""
    figures = [plain(cell) for cell in cells[1:] if read_figures(cell)]
    are_years = all(re.fullmatch(r"(?:19|20)\d\d(?:[-/]\d+)?", cell) for cell in figures)
    have_sizes = all(SIZE.search(cell) for cell in figures)
    return not is_label(cells[0]) and (are_years or have_sizes or _are_strata(cells[1:]))


def _is_under_its_headings(cells: list[str], above: list[str]) -> bool:
    """Under `Site, Years, n`, the row `Port, 0-2, 3` is data, though 3 follows on from 0-2."""
    pairs = list(zip(above, cells, strict=False))[1:]
    return any(
        name and is_wordy(name) and not roles_in(name) and is_label(label) and roles_in(role)
        for (name, label), (role, figure) in itertools.pairwise(pairs)
        if read_figures(figure)
    )


def _is_data(cells: list[str]) -> bool:
    labels_on_right = not is_wordy(cells[0]) and any(map(is_label, cells[1:]))
    values = [figures for cell in cells[1:] if (figures := read_figures(cell))]
    return (labels_on_right or any(not one.is_size for one in values)) and not _is_remark(cells)


def _is_negative_stratum(cells: list[str]) -> bool:
    """A first category must not pass for a header because its count is negative."""
    values = filled(cells[1:])
    are_negative = all(re.fullmatch(r"[-−]\d[\d.,]*%?", cell) for cell in values)
    return bool(values) and are_negative and is_label(cells[0])


def _heads_summaries(cells: list[str]) -> bool:
    return any(is_only(cell, "mean", "median", "sd", "iqr") for cell in cells[1:])


def _names_columns(cells: list[str]) -> bool:
    """Whether a row below the data starts another table."""
    names = [
        c for c in filled(cells[1:]) if form_of(c) == "text" and name_in(c) and not is_label(c)
    ]
    names = [name for name in names if not is_statistic(name)]
    return (
        bool(names or _heads_summaries(cells)) and not _is_remark(cells) and not is_label(cells[0])
    )


def _with_captions_above(lines: list[Line]) -> list[Line]:
    """Where figures come before the first caption and none after the last, captions are below."""
    captions = [
        at for at, (_, cells) in enumerate(lines) if CAPTION.match(cells[0]) and not _is_data(cells)
    ]
    data = [at for at, (_, cells) in enumerate(lines) if _is_data(cells) and at not in captions]
    if not captions or not data or not data[0] < captions[0] or data[-1] > captions[-1]:
        return lines
    moved, start = list[Line](), 0
    for at in captions:
        notes = list(itertools.takewhile(lambda line: _is_remark(line[1]), lines[at + 1 :]))
        moved += [lines[at], *lines[start:at], *notes]
        start = at + 1 + len(notes)
    return moved + lines[start:]


def _second_table(rows: list[list[str]]) -> int | None:
    """The column at which another table starts, where two are printed side by side."""

    def has_categories(at: int) -> bool:
        texts = [row[at] for row in rows if any(map(read_figures, row[at + 1 : at + 2]))]
        labels = [
            one
            for text in texts
            if is_wordy(text) and "." not in text and (one := read_label(text))
        ]
        return len(labels) > 1 and any(label.high is None for label in labels)

    def has_values(at: int) -> bool:
        return sum("(" in form_of(row[at]) or not is_wordy(row[at]) for row in rows if row[at:]) > 1

    later = range(2, min(max(map(len, rows), default=0), MOST_SIDE_BY_SIDE))
    starts = (at for at in later if has_categories(at) and has_values(1))
    return next(starts, None) if has_categories(0) else None


def _is_about_all(row: list[str]) -> bool:
    return any(row) and not any(row[1:]) and (_is_remark(row) or starts(row[0], "title"))


def find_panels(sheet: Cells) -> list[Panel]:
    if sheet.separator != " " and (cut := _second_table(sheet.rows)):
        left = [row[:cut] for row in sheet.rows]
        right = [row if _is_about_all(row) else row[cut:] for row in sheet.rows]
        return [one for rows in (left, right) for one in find_panels(replace(sheet, rows=rows))]
    rows = (
        ["" if cell == "··" else cell for cell in row] for row in sheet.rows
    )  # the Lancet's blank
    lines = [(n, row) for n, row in zip(sheet.numbers, rows, strict=True) if any(row)]
    used = sorted({at for _, row in lines for at, cell in enumerate(row) if cell})
    is_ragged = sheet.separator == "\t" and len({len(row) for _, row in lines if any(row[1:])}) > 1
    if sheet.separator != " " and not (is_ragged and used[:1] == [0]):
        lines = [(n, [row[at] for at in used if at < len(row)]) for n, row in lines]
    if (
        lines
        and all(map(is_label, lines[0][1][:3]))
        and any(map(is_wordy, lines[0][1][1:]))
        and _are_strata(lines[0][1])
    ):
        lines = [(n, ["", *row]) for n, row in lines]  # categories across, with no names of groups
    lines = _with_captions_above(lines)
    parts: list[tuple[list[Line], list[Line]]] = [([], [])]
    for index, (number, cells) in enumerate(lines):
        head, body = parts[-1]
        is_dated = not any(map(read_figures, cells[1:])) or not any(
            any(above[1:]) for _, above in head
        )
        in_header = (
            not body
            and _is_numeric_header(cells)
            and not (head and _is_under_its_headings(cells, head[-1][1]))
            and (is_dated or not has(cells[0], "size", "total"))
        )
        is_data = _is_data(cells) and not in_header and not starts(cells[0], "title")
        if not body and not is_data and any(any(above[1:]) for _, above in head):
            is_data = is_label(cells[0]) and not any(map(is_label, cells[1:]))
        is_data = is_data or _is_negative_stratum(cells)
        if body and not is_data:
            # Under a new heading of its own, a repeated question is asked of other people.
            is_asked_again = not any(cells[1:]) and not any(body[-1][1][1:])
            if not is_asked_again and any(cells == above for _, above in head):
                continue  # repeated on a new page
            more = any(_is_data(below) for _, below in lines[index + 1 : index + 7])
            back_to_counts = any(map(roles_in, cells[1:])) and any(
                _heads_summaries(c) for _, c in head
            )
            if more and (starts(cells[0], "title") or _names_columns(cells) or back_to_counts):
                parts.append((_next_head(head, (number, cells)), []))
                continue
        (body if body or is_data else head).append((number, cells))
    return [
        _panel(head, body, sheet)
        for head, body in parts
        if any(_is_data(cells) for _, cells in body)
    ]


def _next_head(head: list[Line], line: Line) -> list[Line]:
    """A header part of the way down replaces only the rows of the first that are like it."""
    cells = line[1]
    if starts(cells[0], "title"):
        return [line]
    titles = [above for above in head if starts(above[1][0], "title")]
    named = [above for above in head if any(map(name_in, above[1][1:]))]
    if not any(map(name_in, cells[1:])):
        return [*titles, *((n, ["", *above[1:]]) for n, above in named), line]
    roles = [above for above in head if any(above[1][1:]) and above not in named]
    return [line] if any(map(roles_in, cells)) else [line, *roles]


def _is_pasted(sheet: Cells, head: list[Line], body: list[Line]) -> bool:
    """Whether the headings have lost their places. A browser leaves out the cells that span."""
    if sheet.separator not in ("\t", "  ", " "):
        return False
    rows = [cells for _, cells in head if any(cells[1:])]
    if sheet.separator == " " or not rows:
        return True
    below = [cells for _, cells in head[[cells for _, cells in head].index(rows[0]) :]]
    data = [cells for _, cells in body if _is_data(cells)]
    return len({len(cells) for cells in [*below, *data]}) > 1


def _split_head(head: list[Line], body: list[Line], separator: str | None) -> Header:
    """With the rows of headings in `levels`, still whole."""
    wide = [at for at, (_, cells) in enumerate(head) if any(cells[1:])]
    if not wide:
        return Header(head[:-1], below=head[-1:])
    above, rows, below = head[: wide[0]], head[wide[0] : wide[-1] + 1], head[wide[-1] + 1 :]
    while (
        len(rows) > 1 and separator == "," and rows[1][1][0] and _is_split_title(rows[0][1], body)
    ):
        above.append(rows.pop(0))
    if separator == ",":
        _refuse_overflow(rows, body)
    return Header(above, [], [cells for _, cells in rows], below)


def _panel(head: list[Line], body: list[Line], sheet: Cells) -> Panel:
    last = max(at for at, (_, cells) in enumerate(body) if _is_data(cells))
    while last + 1 < len(body) and _is_empty_stratum(body[last + 1][1]):
        last += 1
    footnotes = body[last + 1 :] + [line for line in body[: last + 1] if _is_remark(line[1])]
    body = [line for line in body if line not in footnotes]
    is_pasted = _is_pasted(sheet, head, body)
    has_cells = any(any(cells[1:]) for _, cells in head)
    titles = [
        (number, cells)
        for number, cells in head
        if _is_remark(cells)
        or cells[0] == sheet.caption != ""
        or (starts(cells[0], "title") and (has_cells or not is_pasted))
    ]
    if is_pasted and has_cells:  # "Table 1" alone has its caption on the next line
        titles += [
            line
            for above, line in itertools.pairwise(head)
            if above in titles and len(above[1][0].split()) < 3 and len(line[1]) == 1
        ]
    head = [line for line in head if line not in titles]
    header = Header() if is_pasted else _split_head(head, body, sheet.separator)
    has_lost_cells = not sheet.placed and (mended := _with_names_above(body)) != body
    body = mended if has_lost_cells else body
    width = max(map(len, [*(cells for _, cells in body), *header.levels]))

    def padded(cells: list[str]) -> list[str]:
        return cells + [""] * (width - len(cells))

    tops = list(map(padded, header.levels))
    data = [padded(cells) for _, cells in body if _is_data(cells)]
    hints = [cells for _, cells in head if len(cells) == width and not has_lost_cells]
    stubs = stub_columns(hints if is_pasted else tops, data)
    values = [
        at for at in range(width) if at not in stubs and not is_index(at, stubs, tops or hints)
    ]
    valued = [cells for cells in data if any(read_figures(cells[at]) for at in values)]
    valued = [cells for cells in valued if is_label(cells[stubs[-1]])] or valued
    has_test = any(is_statistic(cell) for _, cells in head for cell in cells)
    forms = column_forms([[cells[at] for at in values] for cells in valued], has_test)
    if is_pasted and has_cells:
        header = from_cells(head, forms, len(stubs) + has_lost_cells) if forms else header
    elif is_pasted:
        header = from_lines(head, forms)
    else:
        pairs = [
            ([cells[at] for at in stubs], [cells[at] for at in values])
            if sheet.placed or not values
            else aligned(cells, stubs, values, forms)
            for cells in tops
        ]
        header.stubs, header.levels = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    rows = [
        Row(number, [cells[at] for at in stubs], [cells[at] for at in values])
        for number, cells in ((n, padded(cells)) for n, cells in [*header.below, *body])
    ]
    for above, row in itertools.pairwise(rows):
        names_it = has(above.stubs[-1], "mean", "median") and not any(above.cells)
        if names_it and not any(row.stubs):  # the figures stand a row below their name
            row.stubs, above.stubs = above.stubs, row.stubs
    for row in rows if not sheet.placed else ():
        is_summary = has(" ".join(row.stubs), *STATISTICS, "total", "size") or not any(row.stubs)
        if is_summary and is_packed(row.cells):
            row.cells = spread_over(row.cells, forms, repeat=False) or row.cells
    title = " ".join(", ".join(filled(cells)) for _, cells in sorted([*titles, *header.above]))
    headings = by_column(
        [with_no_as_a_name(with_sizes_marked(one)) for one in header.levels], len(values)
    )
    full = [at for at, form in enumerate(forms) if form not in ("", P_VALUE)]
    stub_headings = _stub_headings(header, len(stubs))
    return Panel(title, stub_headings, headings, rows, footnotes, full * (sheet.separator == " "))


def _stub_headings(header: Header, count: int) -> list[str]:
    headings = [""] * count
    for cells in header.stubs:
        cells = [*[""] * count, *(cells if len(cells) <= count else filled(cells))][-count:]
        headings = [
            old if new in old else f"{old} {new}".strip()
            for old, new in zip(headings, cells, strict=True)
        ]
    return headings


def _is_empty_stratum(cells: list[str]) -> bool:
    """A last category must not pass for a footnote because its value is blank or mistyped."""
    named = any(
        is_label(cell) or looks_like_date(cell) or starts(cell, "missing") for cell in cells[:3]
    )
    return named and not _is_remark(cells) and len(" ".join(cells)) < 60


def _is_split_title(cells: list[str], body: list[Line]) -> bool:
    return (
        len(cells[0].split()) > 5
        and not any(map(roles_in, cells[1:]))
        and len(filled(cells)) != len(body[-1][1])
    )


def _refuse_overflow(head: list[Line], body: list[Line]) -> None:
    """An unquoted `1,499` or `38,3` moves the rest of its row along."""
    width = max((len(cells) for _, cells in head), default=0)
    lengths = {len(cells) for _, cells in body if _is_data(cells)}
    for number, cells in body:
        if head and _is_data(cells) and any(cells[width:]) and (len(head) == 1 or len(lengths) > 1):
            raise RowError(number, "tables.unquoted-cell", cells=len(cells), width=width)


def _with_names_above(body: list[Line]) -> list[Line]:
    """Copying a merged cell leaves a variable's name in its first row alone, one cell wider."""
    short = [cells for _, cells in body if _is_data(cells) and cells[0] and not is_wordy(cells[1])]
    usual = Counter(tuple(map(form_of, filled(cells[1:]))) for cells in short if is_label(cells[0]))
    usual = usual or Counter(
        tuple(map(form_of, filled(cells[1:3])))
        for cells in short
        if cells[1] and len(cells) < max(len(row) for _, row in body)
    )
    if not usual:
        return body
    forms, mended = list(usual.most_common(1)[0][0]), []
    longest = max(len(cells) for cells in short if read_figures(cells[1]))
    for number, cells in body:
        if len(cells) > longest and not cells[1]:  # it has a cell that the other rows have lost
            mended.append((number, [cells[0], *cells[2:]]))
            continue
        row_forms = [form_of(cell) for cell in cells]
        named = (
            row_forms[0] == "text"
            and not is_label(cells[0])
            and not has(cells[0], *STATISTICS, "total")
        )
        shifted = len(filled(cells)) > len(forms) + 1 and row_forms[2 : 2 + len(forms)] == forms
        if (
            named
            and shifted
            and (
                is_wordy(cells[1])
                or (is_label(cells[1]) and row_forms[1] != forms[0])
                or cells[1] == "0"
            )
        ):
            mended += [(number, cells[:1]), (number, cells[1:])]
        else:
            mended.append((number, cells))
    return mended
