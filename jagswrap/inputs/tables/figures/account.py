"""Name each group of a block, and say what became of every other row and column."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from jagswrap.inputs.tables.cells import is_p_value, read_figures
from jagswrap.inputs.tables.figures.distribution import Distribution
from jagswrap.inputs.tables.headings import is_statistic, name_in, roles_in, sizes_in
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.vocabulary import has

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
    headings: Sequence[Sequence[str]], starts: Sequence[int], warnings: list[str]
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
        ways.append(
            [
                f"{name} (n = {n[-1]:.0f})" * bool(name)
                for name, n in zip(ways[0], sizes, strict=True)
            ]
        )
    best = max(ways, key=lambda way: len(set(way) - {""}), default=[""] * len(names))
    times = Counter(best)
    chosen = [
        name if name and times[name] == 1 else f"column {start + 2}"
        for name, start in zip(best, starts, strict=True)
    ]
    if unnamed := [name for name, printed in zip(chosen, best, strict=True) if name != printed]:
        warnings.append(
            f"No heading could be matched with certainty to {', '.join(unnamed)}, counting the "
            "labels as column 1. Check in the printed table which group each one is."
        )
    return list(chosen)


def sizes_contradict(found: list[Distribution]) -> bool:
    """Whether a column's total is the N printed over another column, and exceeds its own."""
    counts = [one.count for one in found if one.count and one.count.size]
    totals = [count.values.sum() + count.missing for count in counts]
    printed = [count.size or 0 for count in counts]
    pairs = zip(totals, printed, strict=True)
    return any(total > (1 + MISPRINT) * own and total in printed for total, own in pairs)


def _proportion(entry: Entry, one: Distribution) -> float | None:
    field = one.count or one.share
    figures = field and read_figures(entry.cells[field.column])
    if not field or not figures or field.slot >= len(figures.numbers):
        return None
    whole = field.values.sum() + field.missing if field is one.count else field.scale
    return figures.numbers[field.slot].value / whole if whole else None


def row_notes(block: Block, groups: dict[str | None, Distribution]) -> list[str]:
    notes = []
    for entry in (entry for entry in block.entries if entry.kind in ("missing", "other")):
        known = {name: _proportion(entry, one) for name, one in list(groups.items())[:MOST_NAMED]}
        shares = ", ".join(
            f"{share:.1%}" + f" of {name}" * bool(name)
            for name, share in known.items()
            if share is not None and share <= 1
        )
        fate = "is not a category and was not used"
        if entry.kind == "missing":
            fate = "was excluded as non-response, and the rest rescaled to sum to 100%"
        notes.append(
            f'Row {entry.row}, "{entry.text[:60]}"{f" ({shares})" * bool(shares)}, {fate}.'
        )
    return notes


def unused_columns(block: Block, used: set[int]) -> tuple[list[str], list[str]]:
    """Notes on all of them, and warnings for those that may be groups."""
    names, doubtful = [], []
    for at, headings in enumerate(block.columns):
        cells = [entry.cells[at] for entry in block.of_kind("stratum")]
        if at in used or not any(cells):
            continue
        heading, figures = " ".join(headings), list(map(read_figures, cells))
        names.append(f'column {at + 2} ("{heading}")' if heading else f"column {at + 2}")
        firsts = np.array([one.numbers[0].value for one in figures if one and one.numbers])
        is_count = len(firsts) >= len(cells) - 1 and not (firsts % 1).any() and firsts.sum() > 0
        is_explained = is_statistic(heading) or has(heading, "outcome", "mean", "median")
        is_beside_own = any(block.columns[other][:1] == headings[:1] != [] for other in used)
        is_other_role = bool(roles_in(heading)) and (is_beside_own or not name_in(heading))
        if is_count and not (is_explained or is_other_role or any(map(is_p_value, cells))):
            doubtful.append(names[-1])
    notes = [f"These columns were not used: {'; '.join(names)}."] * bool(names)
    warning = (
        f"{'; '.join(doubtful)} may be a group, but could not be read as one and was not used."
    )
    return notes, [warning[0].upper() + warning[1:]] * bool(doubtful)
