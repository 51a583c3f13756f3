"""Where a table's columns stand, and which of them each phrase belongs to."""

import itertools
import re
from collections.abc import Iterator

from jagswrap.inputs.files.pdf.phrases import phrase_of
from jagswrap.inputs.files.pdf.shapes import ColumnSpan, Line, Text, overlap
from jagswrap.inputs.files.pdf.wording import is_figure, is_unfinished


def under(text: Text | ColumnSpan, columns: list[ColumnSpan]) -> list[int]:
    return [at for at, column in enumerate(columns) if overlap(text, column) > 0]


def column_of(text: Text, columns: list[ColumnSpan]) -> int:
    nearest = max(range(len(columns)), key=lambda at: overlap(text, columns[at]))
    return min(under(text, columns), default=nearest)


def columns_of(body: list[Line], head: list[Line]) -> list[ColumnSpan]:
    """The fullest lines and the narrowest phrases go first, so that wide ones bridge no gap."""
    columns: list[ColumnSpan] = []
    ranked = sorted(
        ((line, phrase) for line in body if len(line.phrases) > 1 for phrase in line.phrases),
        key=lambda pair: (-len(pair[0].phrases), pair[1].right - pair[1].left),
    )
    for _, phrase in ranked:
        match under(phrase, columns):
            case []:
                columns = sorted([*columns, ColumnSpan(phrase.left, phrase.right)])
            case [at]:
                columns[at] = _union(columns[at], phrase)
    # Names that are centred beside their figures share no line with them.
    names = [line.phrases[0] for line in body if line.phrases[0].right < columns[0].left]
    if names:
        columns.insert(0, ColumnSpan(min(n.left for n in names), max(n.right for n in names)))
    headings = [phrase for line in head for phrase in line.phrases]
    for at in range(len(columns) - 1, 0, -1):
        if _are_one(columns, at, body, headings):
            columns[at - 1 : at + 1] = [_union(columns[at - 1], columns[at])]
    return columns


def _union(one: ColumnSpan, other: ColumnSpan | Text) -> ColumnSpan:
    return ColumnSpan(min(one.left, other.left), max(one.right, other.right))


def _are_one(columns: list[ColumnSpan], at: int, body: list[Line], headings: list[Text]) -> bool:
    """Whether a column is only the indented names, or the bracketed figures, of the one before."""
    own = [[h for h in headings if under(h, columns) == [side]] for side in (at - 1, at)]
    if all(own):
        return False
    pairs = [
        (one, other)
        for line in body
        for one, other in itertools.pairwise(line.phrases)
        if under(one, columns) == [at - 1] and under(other, columns) == [at]
    ]
    if not pairs:
        phrases = [p for line in body for p in line.phrases if under(p, columns) == [at]]
        is_named = not all(is_figure(phrase.text) for phrase in phrases)
        return columns[at].left - columns[at - 1].right < 2 * body[0].size or (at == 1 and is_named)
    return all(
        other.left - one.right < 2.5 * one.size
        and (re.match(r"[(\[±]|[-–]$|to\b", other.text) or is_unfinished(one.text))
        and one.text not in "-–—"
        for one, other in pairs
    )


def parted(phrase: Text, columns: list[ColumnSpan], is_heading: bool = False) -> Iterator[Text]:
    """Close columns may leave no more than a space between two cells."""
    start = 0
    for at, (before, word) in enumerate(itertools.pairwise(phrase.words), 1):
        one, other = phrase_of(phrase.words[start:at]), phrase_of(phrase.words[at:])
        left, right = under(one, columns), under(other, columns)
        if not left or not right or left[-1] >= right[0]:
            continue
        is_flush = abs(word.left - columns[right[0]].left) < 0.3
        is_spaced = before.space_to is not None and abs(before.space_to - word.left) < 0.3
        is_wide = word.left - before.right > 0.36 * word.size
        starts_value = not is_heading and is_figure(word.text) and word.text[0] not in "(["
        if (starts_value and (is_figure(one.text) or is_flush)) or (
            not is_spaced and (is_flush or is_wide) and len(left) == 1
        ):
            yield one
            start = at
    yield phrase_of(phrase.words[start:]) if start else phrase
