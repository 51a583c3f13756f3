"""Which columns name the rows, and which heading stands over each of the others."""

import itertools
from collections import Counter

from jagswrap.inputs.tables.cells import form_of, is_blank, is_p_value, read_figures
from jagswrap.inputs.tables.headings import (
    ROLES,
    is_statistic,
    is_stub,
    is_wordy,
    name_in,
    roles_in,
    sizes_in,
)
from jagswrap.inputs.tables.labels import is_label
from jagswrap.inputs.vocabulary import has, is_only

MOST_STUBS = 4
P_VALUE = "p"  # in place of a form
UNHEADED = "\0"  # unlike a blank, it does not continue the heading to its left


def filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def is_index(at: int, stubs: list[int], header: list[list[str]]) -> bool:
    """The row numbers that R and pandas write."""
    return at == 0 and at not in stubs and not any(cells[0] for cells in header)


def stub_columns(header: list[list[str]], data: list[list[str]]) -> list[int]:
    """The columns that name the rows, with that of the labels last."""
    columns = list(zip(*data, strict=True))
    tops = [" ".join(cells[at] for cells in header).strip() for at in range(len(columns))]

    def is_names(at: int) -> bool:
        cells = [cell for cell in columns[at] if not is_blank(cell)]
        holds_values = is_only(tops[at], *ROLES, "weighted", "crude") or has(
            tops[at], "interval", "iqr", "other_statistic"
        )
        return not holds_values and sum(map(is_wordy, cells)) >= max(1, 0.25 * len(cells))

    named = [at for at, top in enumerate(tops) if is_only(top, "variable", "group", "unit")]
    for at, top in enumerate(tops):
        if is_only(top, "stratum") and not (
            has(top, "range") and has(" ".join(tops), "mean", "median")
        ):
            before = [
                left
                for left in range(at)
                if left not in named and form_of(columns[left][0]) == "text"
            ]
            return [*named, *before, at]
    counts_up = list(columns[0]) in ([str(n + first) for n in range(len(data))] for first in (0, 1))
    is_index = counts_up and not tops[0] and len(columns) > 2 and is_names(1)
    start = 1 if is_index else 0
    holds_values = is_only(tops[0], *ROLES, "other_statistic") or "(" in form_of(columns[0][0])
    if holds_values and not is_names(0):
        start = next((at for at in range(len(columns)) if is_names(at)), 0)
    stubs = [start]
    for at in range(start + 1, min(start + MOST_STUBS, len(columns) - 1)):
        left = columns[at - 1]
        carried = sum(not b or a == b for a, b in itertools.pairwise(left)) >= len(left) / 3
        are_numbered = carried and all(map(is_label, filled(list(columns[at]))))
        is_unheaded = bool(header) and tops[at] in ("", tops[at - 1]) and "1" in columns[at]
        are_labels = are_numbered and ("0" in columns[at] or is_unheaded)
        if not is_names(at) and not (are_labels and not roles_in(tops[at])):
            break
        stubs.append(at)
    return [at for at in named if at not in stubs] + stubs


def column_forms(data: list[list[str]], has_test: bool) -> list[str]:
    """Each column's usual form, or "" where it is mostly empty."""
    forms: list[str] = []
    for cells in zip(*data, strict=True):
        known = [figures for cell in cells if (figures := read_figures(cell))]
        form = Counter(one.form for one in known).most_common(1)[0][0] if known else ""
        if form == "n" and any(one.form == "n(n)" for one in known) and "0" in cells:
            form = "n(n)"  # a count of nobody often has no percentage
        if form == "n" and any(one.numbers[0].rounding < 0.5 for one in known if one.numbers):
            form = "decimal"
        is_small = all(n.value <= 1 for one in known for n in one.numbers)
        if forms and is_small and any(map(is_p_value, cells)) and (has_test or "(" in forms[-1]):
            form = P_VALUE
        forms.append(form if len(known) > len(cells) / 2 else "")
    return forms


def spread_over(
    cells: list[str], forms: list[str], repeat: bool = True, groups_only: bool = False
) -> list[str] | None:
    """Lay cells that have lost their merging over the runs of like columns that they span.

    With `groups_only`, no cell may span several columns that each look like a whole group.
    """
    texts = filled(cells)
    dense = [at for at, form in enumerate(forms) if form not in ("", P_VALUE)]
    if repeat and texts and all(map(is_statistic, texts)):
        return [UNHEADED if at in dense else " ".join(texts) for at in range(len(forms))]
    tests = [text for at, text in enumerate(texts) if repeat and at and is_statistic(text)]
    texts = [text for text in texts if text not in tests]
    # The last columns may be those of the tests, which take up to two each.
    expected = len(tests) - (len(forms) - len(dense))
    for claimed in sorted(range(2 * len(tests) + 1), key=lambda count: abs(count - expected)):
        own = [forms[at] for at in dense[: max(0, len(dense) - claimed)]]
        if not texts or not own or len(own) % len(texts):
            continue
        if "n(n)" in (forms[at] for at in dense[len(own) :]) and own[-1] == "n(n)":
            continue
        span = len(own) // len(texts)
        are_roles = span == 1 and any(roles_in(text) or not name_in(text) for text in texts)
        if not are_roles and own != own[:span] * len(texts):
            continue
        if groups_only and span > 1 and len(set(own)) == 1 and own[0] != "n":
            continue
        level = [" ".join(dict.fromkeys(tests)) or UNHEADED * repeat] * len(forms)
        for place, at in enumerate(dense[: len(own)]):
            level[at] = texts[place // span] if repeat or not place % span else ""
        return level
    return None


def is_packed(cells: list[str]) -> bool:
    """Whether all the blanks are at the end, as when merged cells were pasted into a sheet."""
    return cells[: len(filled(cells))] == filled(cells) and any(cells)


def aligned(
    cells: list[str], stubs: list[int], values: list[int], forms: list[str]
) -> tuple[list[str], list[str]]:
    """A spreadsheet's header row, as the names over the labels and those over the values."""
    names, level = [cells[at] for at in stubs], [cells[at] for at in values]
    if stubs != list(range(len(stubs))) or level[-1]:
        return names, level
    whole = spread_over(cells, forms) if is_packed(cells) else None
    if whole and (not name_in(cells[0]) or "=" in cells[0]):
        return [], whole
    spread = spread_over(level, forms) if is_packed(level) else None
    if whole and not is_stub(cells[0]) and any(level):
        return (
            ([], whole)
            if not spread or len(set(filled(level))) == 1
            else (names, [""] * len(level))
        )
    return names, spread or level


def by_column(levels: list[list[str]], width: int) -> list[list[str]]:
    """A blank heading continues the one to its left, until a heading above changes."""
    columns: list[list[str]] = []
    for at in range(width):
        column: list[str] = []
        for depth, level in enumerate(levels):
            continues = at > 0 and not level[at] and column == columns[-1][:depth]
            column.append(columns[-1][depth] if continues else level[at])
        columns.append(column)
    return [_own_headings(column) for column in columns]


def _own_headings(column: list[str]) -> list[str]:
    """An odds ratio is no group, though a group's heading may reach over it."""
    headings = [text for text in dict.fromkeys(filled(column)) if text != UNHEADED]
    is_test = bool(headings) and is_statistic(headings[-1])
    return [text for text in headings if not (is_test and sizes_in(text))]
