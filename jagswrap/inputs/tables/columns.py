"""Which columns name the rows, and which heading stands over each of the others."""

import itertools
from collections import Counter

from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.tables.cells import form_of, is_blank, read_figures
from jagswrap.inputs.tables.headings import ROLES, is_wordy, name_in, roles_in
from jagswrap.inputs.tables.labels import is_label
from jagswrap.inputs.vocabulary import has, is_only

MOST_STUBS = 4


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
        counts_from_0 = (
            carried and "0" in columns[at] and all(map(is_label, filled(list(columns[at]))))
        )
        if not is_names(at) and not (counts_from_0 and not roles_in(tops[at])):
            break
        stubs.append(at)
    return [at for at in named if at not in stubs] + stubs


def column_forms(data: list[list[str]]) -> list[str]:
    """Each column's usual form, or "" where it is mostly empty, as p-values are."""
    forms = []
    for cells in zip(*data, strict=True):
        form = Counter(map(form_of, cells)).most_common(1)[0][0]
        known = [figures for cell in cells if (figures := read_figures(cell))]
        if form == "n" and any(one.numbers[0].rounding < 0.5 for one in known if one.numbers):
            form = "decimal"
        forms.append(form if len(known) > len(cells) / 2 else "")
    return forms


def spread_out(cells: list[str], forms: list[str], repeat: bool) -> list[str] | None:
    """Lay cells that have lost their merging over the columns that they span."""
    texts = filled(cells)
    if cells[: len(texts)] != texts:
        return None
    dense = len(forms)
    while dense and not forms[dense - 1]:
        dense -= 1
    rest: list[str] = []
    while texts and repeat and has(texts[-1], "other_statistic") and len(forms) - len(rest) > dense:
        rest.insert(0, texts.pop())
    if not texts or dense % len(texts) or not dense:
        return None
    span = dense // len(texts)
    are_roles = span == 1 and any(map(roles_in, texts))
    if not are_roles and forms[:dense] != forms[:span] * len(texts):
        return None
    spread = [cell if repeat or not at else "" for cell in texts for at in range(span)]
    return spread + [""] * (len(forms) - dense - len(rest)) + rest


def aligned(
    cells: list[str], stubs: list[int], values: list[int], forms: list[str], pasted: bool
) -> tuple[list[str], list[str]]:
    """A header row as the names over the stubs and over the values."""
    names, level = [cells[at] for at in stubs], [cells[at] for at in values]
    nameless = [""] * len(stubs)
    if stubs != list(range(len(stubs))):
        return names, level
    if pasted:
        texts = filled(cells)
        while len(texts) > 1 and has(texts[-1], "other_statistic") and forms[-1]:
            forms, texts = [*forms[:-1], ""], texts[:-1]
        unnamed_stub = [] if has(texts[0], "partners", "time", "variable", *MONTHS) else [0]
        starts_with_role = not name_in(texts[0]) or "=" in texts[0]
        for cut in [0, 1] if starts_with_role else [1, *unnamed_stub, *range(2, len(texts))]:
            if (cut < 2 or not any(map(name_in, texts[cut:]))) and (
                spread := spread_out(texts[cut:], forms, True)
            ):
                return [*nameless[1:], " ".join(texts[:cut])], spread
        if len(texts) == len(forms) + 1:
            return [*nameless[1:], texts[0]], texts[1:]
        return [*nameless[1:], " ".join(texts)], [""] * len(forms)
    lost_stub = bool(cells[0]) and not level[-1] and (not name_in(cells[0]) or "=" in cells[0])
    if lost_stub and (spread := spread_out(cells, forms, repeat=True)):
        return nameless, spread
    if spread := spread_out(level, forms, repeat=True):
        return names, spread
    are_names = not is_only(cells[0], "variable") and not any(map(roles_in, cells))
    if cells[0] and any(level) and are_names and (spread := spread_out(cells, forms, repeat=True)):
        return nameless, spread
    return names, level


def by_column(levels: list[list[str]], width: int) -> list[list[str]]:
    """A blank heading continues the one to its left, until a heading above changes."""
    columns: list[list[str]] = []
    for at in range(width):
        column: list[str] = []
        for depth, level in enumerate(levels):
            continues = at > 0 and not level[at] and column == columns[-1][:depth]
            column.append(columns[-1][depth] if continues else level[at])
        columns.append(column)
    return [list(dict.fromkeys(filled(column))) for column in columns]
