"""Name each group of a block, and say what became of every other row and column."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.cells import is_p_value, read_figures
from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.headings import AS_A_NAME, is_statistic, name_in, roles_in, sizes_in
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.vocabulary import has, marks_in

MISPRINT = 0.02  # sizes this close, such as 177 and 178, tell nothing about the headings
MOST_NAMED = 6  # groups, in a note on one row


def _names(headings: Sequence[str]) -> list[str]:
    """A name may be a word that elsewhere says nothing, such as `Participants`."""
    full = [name_in(heading, ("count", "share", "interval")) for heading in headings]
    short = list(map(name_in, headings))
    if not any(short):
        return list(filter(None, full))
    return [a if a[0] not in "+&" else b for a, b in zip(short, full, strict=True) if a]


def group_names(
    headings: Sequence[Sequence[str]], starts: Sequence[int], messages: list[Message]
) -> list[str | None]:
    """The lowest headings that tell the groups apart, or else the columns' numbers."""
    if len(headings) == 1:
        return [None]
    names = list(map(_names, headings))
    ways = [
        [", ".join(own[-depth:]) for own in names] for depth in range(1, 1 + max(map(len, names)))
    ]
    sizes = [sizes_in(" ".join(own)) for own in headings]
    if ways and all(sizes):
        sized = zip(ways[0], sizes, strict=True)
        ways.append([f"{name} (n = {n[-1]:.0f})" if name else "" for name, n in sized])
    best = max(ways, key=lambda way: len(set(way) - {""}), default=[""] * len(names))
    times = Counter(best)
    chosen = [
        name if name and times[name] == 1 else f"column {start + 2}"
        for name, start in zip(best, starts, strict=True)
    ]
    if unnamed := [name for name, printed in zip(chosen, best, strict=True) if name != printed]:
        messages.append(message("tables.unnamed-columns", columns=unnamed))
    return [name.replace(AS_A_NAME, "") for name in chosen]


def sizes_contradict(found: list[GroupFields]) -> bool:
    """Whether a column's total is the N printed over another column, and exceeds its own."""
    counts = [one.count for one in found if one.count and one.count.size]
    totals = [count.values.sum() + count.missing for count in counts]
    printed = [count.size or 0 for count in counts]
    pairs = zip(totals, printed, strict=True)
    return any(total > (1 + MISPRINT) * own and total in printed for total, own in pairs)


def _proportion(entry: Entry, one: GroupFields) -> float | None:
    field = one.count or one.share
    figures = field and read_figures(entry.cells[field.column])
    if not field or not figures or field.slot >= len(figures.numbers):
        return None
    whole = field.values.sum() + field.missing if field is one.count else field.scale
    return figures.numbers[field.slot].value / whole if whole else None


def other_rows(
    block: Block, groups: dict[str | None, GroupFields], source: str
) -> Iterator[Message]:
    for entry in (entry for entry in block.entries if entry.kind in ("missing", "other")):
        known = {name: _proportion(entry, one) for name, one in list(groups.items())[:MOST_NAMED]}
        shares = {n or "": float(x) for n, x in known.items() if x is not None and x <= 1}
        id = "tables.non-response" if entry.kind == "missing" else "tables.row-unused"
        yield message(id, source=source, row=entry.row, label=entry.text[:60], shares=shares)


def footnote_marks(block: Block) -> Iterator[Message]:
    """Those that could pass for a digit of a label or a figure."""
    texts = (text for entry in block.entries for text in (entry.text, *entry.cells))
    if marked := [text[:40] for text in texts if any(map(str.isdigit, marks_in(text)))]:
        yield message("tables.marks", texts=marked)


def unused_columns(block: Block, used: set[int]) -> Iterator[Message]:
    """All of them, and then those that may be groups."""
    unused, like_groups = [], []
    for at, headings in enumerate(block.columns):
        cells = [entry.cells[at] for entry in block.of_kind("stratum")]
        if at in used or not any(cells):
            continue
        heading, figures = " ".join(headings), list(map(read_figures, cells))
        unused.append([at + 2, heading])
        firsts = np.array([one.numbers[0].value for one in figures if one and one.numbers])
        is_count = len(firsts) >= len(cells) - 1 and not (firsts % 1).any() and firsts.sum() > 0
        is_explained = is_statistic(heading) or has(heading, "outcome", "mean", "median")
        is_beside_own = any(block.columns[other][:1] == headings[:1] != [] for other in used)
        is_other_role = bool(roles_in(heading)) and (is_beside_own or not name_in(heading))
        if is_count and not (is_explained or is_other_role or any(map(is_p_value, cells))):
            like_groups.append(unused[-1])
    if unused:
        yield message("tables.columns-unused", columns=unused)
    if like_groups:
        yield message("tables.possible-groups", columns=like_groups)
