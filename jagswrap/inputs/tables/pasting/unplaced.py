"""Headings for pasted tables, which have lost the places of their cells.

A heading is put over a column only on evidence: the header divides into exactly as many headings
as there are columns, or runs of like columns. Otherwise the columns stay without names.
"""

import itertools
import re
from dataclasses import dataclass, field

from jagswrap.inputs.tables.headings import (
    is_initials,
    is_statistic,
    is_stub,
    name_in,
    roles_in,
    sizes_in,
    with_no_as_a_name,
)
from jagswrap.inputs.tables.layout.columns import P_VALUE, UNHEADED, filled, spread_over
from jagswrap.inputs.tables.pasting.phrases import phrases_of, words_of
from jagswrap.inputs.vocabulary import has, starts

type Line = tuple[int, list[str]]


@dataclass
class Header:
    above: list[Line] = field(default_factory=list)  # the title, and whatever had no place
    stubs: list[list[str]] = field(default_factory=list)  # each row's cells over the labels
    levels: list[list[str]] = field(default_factory=list)  # each row's cells over the values
    below: list[Line] = field(default_factory=list)  # sub-headings, which belong to the body

    @property
    def names(self) -> int:
        columns = zip(*self.levels, strict=True)
        names = {tuple(name_in(text) for text in own if not _is_nameless(text)) for own in columns}
        return len(names - {()})


def _is_nameless(text: str) -> bool:
    return not name_in(text) or is_statistic(text)


def _has_no_names(cells: list[str]) -> bool:
    """A row such as `n % n %`, or one of sample sizes."""
    texts = [cell for cell in filled(cells) if not is_statistic(cell)]
    return len(texts) > 1 and all(
        not name_in(t) and (roles_in(t) or sizes_in(t) or has(t, "mean", "median", "sd", "iqr"))
        for t in texts
    )


def _continues(text: str) -> bool:
    return bool(text) and (_is_nameless(text) or not (text[0].isupper() or text[0].isdigit()))


# Cells that tabs separate


def _rejoined(head: list[Line], most: int) -> list[Line]:
    """A line break inside a heading looks like the end of a row. Rows have `most` cells."""
    lines: list[Line] = []
    for number, cells in head:
        before = lines[-1][1] if lines else []
        if (
            len(cells) == 1
            and before
            and _has_no_names([*before, *cells])
            and _alike(before[-1], cells[0])
        ):
            before.append(cells[0])  # one size a line
        else:
            lines.append((number, list(cells)))
    rows: list[Line] = []
    for at, (number, cells) in enumerate(lines):
        row = rows[-1][1] if rows else []
        is_inside = any(row[1:]) and any(any(later[1:]) for _, later in lines[at:])
        joins = bool(row and row[-1] and cells[0]) and (is_inside or _continues(cells[0]))
        if joins and not _continues(cells[0]) and is_statistic(row[-1]):
            joins = False
        elif (
            joins
            and len(cells) == 1
            and is_statistic(cells[0])
            and name_in(row[-1])
            and not is_statistic(row[-1])
        ):
            row.append(cells[0])
            continue
        fits = len(row) + len(cells) - 1 <= most and not _has_no_names(cells)
        if joins and fits and not starts(row[0], "title") and len(row[-1]) < 80:
            row[-1:] = [f"{row[-1]} {cells[0]}", *cells[1:]]
        else:
            rows.append((number, cells))
    return rows


def _alike(one: str, other: str) -> bool:
    return one == other or bool(sizes_in(one) and sizes_in(other))


def _from_the_right(cells: list[str], forms: list[str], stubs: int) -> list[str] | None:
    """Where a row lacks only cells over the labels, its last cells are those over the values."""
    while len(cells) > len(forms) + stubs and not cells[-1]:
        cells = cells[:-1]
    left, level = cells[: -len(forms)], cells[-len(forms) :]
    if len(level) < len(forms) or not level[0] or not all(map(is_stub, filled(left[stubs:]))):
        return None
    for text, form in zip(level, forms, strict=True):
        if form == "n(n)" and is_statistic(text) and len(left) < stubs:
            return None
        if form in ("", P_VALUE) and not _is_nameless(text) and len(left) < stubs:
            return None
    return None if len(left) < stubs and is_stub(level[0]) else level


def _placed(
    cells: list[str], forms: list[str], stubs: int, is_below_stub: bool
) -> tuple[list[str], list[str]] | None:
    if level := _from_the_right(cells, forms, stubs):
        return cells[: min(stubs, len(cells) - len(level))], level
    known = len(list(itertools.takewhile(lambda cell: not cell or is_stub(cell), cells[:2])))
    level = spread_over(cells[known:], forms)
    without_first = None if known else spread_over(cells[1:], forms)
    if without_first and name_in(cells[0]) and not sizes_in(cells[0]) and not is_below_stub:
        if not any(map(name_in, (cell for cell in cells[1:] if not is_statistic(cell)))):
            return cells[:1], without_first
        # The first cell may head the labels or a group, and a column with no heading hides which.
        tests = sum(map(is_statistic, cells))
        is_sure = not level and tests >= sum(form in ("", P_VALUE) for form in forms)
        return (cells[:1], without_first) if is_sure else None
    return (cells[:known], level) if level else None


def from_cells(head: list[Line], forms: list[str], stubs: int) -> Header:
    rows = _rejoined(head, stubs + len(forms))
    wide = [at for at, (_, cells) in enumerate(rows) if any(cells[1:])]
    header = Header(rows[: wide[0]], below=rows[wide[-1] + 1 :])
    for number, cells in rows[wide[0] : wide[-1] + 1]:
        is_below_stub = any(is_stub(text) for stub in header.stubs for text in filled(stub))
        if placed := _placed(cells, forms, stubs, is_below_stub):
            header.stubs.append(placed[0])
            header.levels.append(placed[1])
        else:
            header.above.append((number, cells))
            header.stubs.append(cells[:1] if is_stub(cells[0]) else [])
    return header


# Lines in which only spaces separate the headings


def _title_length(lines: list[str]) -> int:
    count = 0
    if lines and starts(lines[0], "title"):
        count = 1 + (len(lines[0].split()) <= 2 and len(lines) > 2)
    while count < len(lines) - 1 and _is_prose(lines[count]):
        count += 1
    named = (at for at in range(count, len(lines)) if starts(lines[at], "variable"))
    first = next(named, count)
    return first if not any(map(_has_marks, lines[count:first])) and first - count < 2 else count


def _has_marks(line: str) -> bool:
    return bool(sizes_in(line) or roles_in(line)) or len(phrases_of(words_of(line))) > 1


def _is_prose(line: str) -> bool:
    marks = len(sizes_in(line)) + line.count("%")
    ends_a_sentence = line.endswith(".") and not roles_in(line[-4:])
    return starts(line, "remark") or (marks == 0 and (ends_a_sentence or len(line.split()) > 14))


def _by_line(head: list[Line], forms: list[str]) -> Header:
    """Each line is a row of the header, for as long as lines divide evenly over the columns."""
    header = Header()
    for at, (_, (line,)) in enumerate(head):
        cells = phrases_of(words_of(line))
        named = [cell for cell in cells if not _is_nameless(cell)]
        is_sub_heading = len(named) == 1 and named[0] == cells[0] and len(cells) < 3
        if header.levels and (
            is_sub_heading
            or (not _has_no_names(cells) and header.names > 1 and len(set(named)) == len(named))
        ):
            header.below = head[at:]
            break
        cuts = [cut for cut in range(1, len(cells) + 1) if is_stub(cells[cut - 1])][-1:]
        first_role = next((i for i, cell in enumerate(cells) if _is_nameless(cell)), len(cells))
        if all(map(_is_nameless, cells[first_role:])) and 0 < first_role < len(cells):
            cuts += [first_role] * any(map(roles_in, cells[first_role:]))
        cut = next((cut for cut in [*cuts, 0] if _divides(cells[cut:], forms, cut > 0)), None)
        if cut is not None:
            header.stubs.append([" ".join(cells[:cut])])
            header.levels += filter(None, [spread_over(cells[cut:], forms)])
        elif not named:
            header.above.append(head[at])
        else:
            is_wide = len(cells) > 1
            is_topic = is_wide and has(cells[0], "partners", "time", "years", "months")
            header.stubs.append([line] if is_topic and is_stub(cells[0]) else [])
            end = at + 1 if is_wide else at
            header.above += head[at:end]
            header.below = head[end:]
            break
    else:
        return header
    is_wrapped = header.below and header.below[0][1][0][:1].islower()
    return Header(head[:at], below=head[at:]) if is_wrapped and header.names > 1 else header


def _divides(cells: list[str], forms: list[str], has_stub: bool) -> bool:
    """Capitals show where headings begin, which is weak evidence, so more is asked of them."""
    if not cells:
        return len(forms) > 0 and has_stub
    named = [cell for cell in cells if not _is_nameless(cell)]
    marked = {bool(roles_in(cell)) for cell in named}
    names = [name_in(cell) for cell in named]
    are_plain = all(re.fullmatch(r"\S+(?: [A-Z\d])?", name) for name in names)
    is_clear = (
        are_plain or marked == {True} or (has_stub and not re.search(r" \d", "|".join(names)))
    )
    is_even = len(marked) < 2 or len(named) < len(cells) or len(set(forms)) > 1
    level = spread_over(cells, forms) or []
    # Like columns have like headings, so `North` and `n (%)` are not those of two groups.
    pairs = zip(level, forms, strict=False)
    kinds = {bool(name_in(text)) for text, form in pairs if form == "n(n)" and text != UNHEADED}
    return is_clear and is_even and bool(level) and len(kinds) < 2


def _by_marks(head: list[Line], forms: list[str], by_size: bool) -> Header | None:
    """Each heading ends with its sample size, or with `n (%)`, however its lines wrap."""
    rows = [phrases_of(words_of(cells[0])) for _, cells in head]
    roles = {at: spread_over(row, forms) for at, row in enumerate(rows) if _has_no_names(row)}
    cells: list[list[tuple[int, str]]] = [[]]  # the words of each, with their lines
    between: list[str] = []  # the headings of tests, where they follow a mark
    for at, (_, (line,)) in enumerate(head):
        for word in words_of(line) if at not in roles else ():
            is_mark = bool(sizes_in(word)) if by_size else "share" in roles_in(word)
            is_name = name_in(word) or sizes_in(word) or is_initials(word)
            follows_mark = len(cells) > 1 and not cells[-1]
            if follows_mark and is_statistic(word):
                between.append(word)
            elif follows_mark and not is_name:
                cells[-2].append((at, word))
            else:
                cells[-1].append((at, word))
                cells += [[]] * is_mark
    rest = cells.pop()
    if not cells:
        return None
    stub = []
    if len(cells) > 2 and is_stub(name_in(_text(cells[0]))) and is_stub(cells[0][-1][1]):
        stub = cells.pop(0)
    for count in range(len(cells), 1, -1):
        before, first = _split_first(cells[:count])
        last_line = cells[count - 1][-1][0]
        after = [word for cell in (*cells[count:], rest) for word in cell]
        beside = phrases_of([word for at, word in after if at == last_line])
        texts = [_text(cell) for cell in (first, *cells[1:count])]
        tests = between + [word for _, word in after if is_statistic(word)]
        level = spread_over([*texts, *tests], forms, groups_only=True)
        are_named = all(name_in(text, ("count", "share")) for text in texts)
        if not level or not are_named or (not by_size and not all(map(_is_nameless, beside))):
            continue
        end = max([last_line, *(at for at in roles if at < last_line + 8)]) + 1
        while end < len(head) and all(map(_is_nameless, rows[end])):
            end += 1
        levels = [level, *filter(None, roles.values())]
        return Header([], [[_text(stub + before)]], levels, head[end:])
    return None


def _text(words: list[tuple[int, str]]) -> str:
    return " ".join(word for _, word in words)


def _split_first(
    cells: list[list[tuple[int, str]]],
) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The words before the first mark begin with the heading over the labels."""
    first, others = cells[0], cells[1:]
    lines = max(cell[-1][0] - cell[0][0] for cell in others)
    cut = next(at for at, (line, _) in enumerate(first) if line >= first[-1][0] - lines)
    generic = [
        at + 1 for at, (_, word) in enumerate(first[:-1]) if has(word, "variable", "stratum")
    ]
    cut = max([cut, *generic])

    def names(words: list[tuple[int, str]]) -> list[str]:
        return list(filter(name_in, phrases_of([word for _, word in words])))

    if not generic and len(own := names(first[cut:])) > 1 and is_stub(own[0]):
        cut += len(words_of(own[0]))
    return first[:cut], first[cut:]


def from_lines(head: list[Line], forms: list[str]) -> Header:
    head = [
        (number, [" ".join(with_no_as_a_name(" ".join(filled(cells)).split(" ")))])
        for number, cells in head
    ]
    count = _title_length([cells[0] for _, cells in head])
    title, head = head[:count], head[count:]
    by_line = _by_line(head, forms)
    readings = [_by_marks(head, forms, by_size=True), by_line, _by_marks(head, forms, False)]
    header = next((one for one in readings if one and one.names > 1), by_line)
    header.above[:0] = title
    return header
