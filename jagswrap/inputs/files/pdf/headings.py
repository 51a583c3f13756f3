"""Which columns each heading names. One that cannot be placed is left out."""

import itertools
import re
from dataclasses import dataclass

from jagswrap.inputs.files.documents.spanned import Cell
from jagswrap.inputs.files.pdf.columns import parted, under
from jagswrap.inputs.files.pdf.shapes import (
    ColumnSpan,
    Line,
    Text,
    TextBlock,
    overlap,
    rules_between,
)
from jagswrap.inputs.files.pdf.wording import is_unfinished, joined

OF_ALL_GROUPS = re.compile(r"(?i)(?:p|total|all|overall|sig\w*|test|[χx]\W*2)\b")


@dataclass(eq=False)
class Heading:
    lines: list[Text]
    span: range = range(0)

    @property
    def extent(self) -> ColumnSpan:
        return ColumnSpan(min(t.left for t in self.lines), max(t.right for t in self.lines))

    @property
    def text(self) -> str:
        return joined(line.text for line in self.lines)

    def is_above(self, other: "Heading") -> bool:
        return self.lines[-1].base < other.lines[0].base - 0.7 * other.lines[0].size


def heading_rows(head: list[Line], columns: list[ColumnSpan], block: TextBlock) -> list[list[Cell]]:
    """The headings of single columns are the last row, and those of groups stand above them."""
    waiting = _headings(head, columns, block)
    placed: list[Heading] = []
    tiers: list[list[Heading]] = []
    while waiting:
        tier = [h for h in waiting if not any(_is_over(h, other, columns) for other in waiting)]
        tier.sort(key=lambda heading: heading.extent.middle)
        waiting = [heading for heading in waiting if heading not in tier]
        if tiers:
            _place_groups(tier, placed, columns, block)
        else:
            _place_lowest(tier, columns, block)
        tiers.append([heading for heading in tier if heading.span])
        placed += tiers[-1]
    return [_row(tier) for tier in reversed(tiers) if tier]


def _row(tier: list[Heading]) -> list[Cell]:
    """Headings that claim the same column are both left out."""
    return [
        Cell(heading.text, len(heading.span), column=heading.span.start)
        for heading in sorted(tier, key=lambda heading: heading.span.start)
        if not any(other is not heading and {*other.span} & {*heading.span} for other in tier)
    ]


def _headings(head: list[Line], columns: list[ColumnSpan], block: TextBlock) -> list[Heading]:
    headings: list[Heading] = []
    texts = [part for line in head for p in line.phrases for part in parted(p, columns, True)]
    for text in texts:
        over = [
            h for h in headings if overlap(h.lines[-1], text) > 0 and h.lines[-1].base < text.base
        ]
        upper = max(over, key=lambda heading: heading.lines[-1].base, default=None)
        if upper and _wraps(upper.lines[-1], text, texts, columns, block):
            upper.lines.append(text)
        else:
            headings.append(Heading([text]))
    return headings


def _wraps(
    upper: Text, lower: Text, texts: list[Text], columns: list[ColumnSpan], block: TextBlock
) -> bool:
    rules = rules_between(block.across, upper, lower)
    if (
        any(r.start < lower.middle < r.end for r in rules)
        or lower.base - upper.base > 2.2 * lower.size
    ):
        return False
    level = [t for t in texts if abs(t.base - lower.base) < 0.5 * lower.size and t is not lower]
    if any(overlap(upper, text) > 0 for text in level):
        return False
    between = [t for t in texts if upper.order < t.order < lower.order]
    fellows = [t for t in texts if abs(t.base - upper.base) < 0.5 * lower.size]
    offset = min(
        abs(upper.left - lower.left),
        abs(upper.middle - lower.middle),
        abs(upper.right - lower.right),
    )
    is_next = not between and upper.order < lower.order
    if offset > (1.5 if is_next else 0.6) * lower.size:
        return False
    if is_next:
        return len(fellows) > 1 or len(under(upper, columns)) < 2 or lower.text[0] in "(["
    # Drawn line by line. It is a group's name if a column near it would go without one.
    bare = [
        t
        for t in level
        if t.left > columns[0].right and not any(overlap(t, f) > 0 for f in fellows)
    ]
    is_repeated = any(_kind(t.text) == _kind(lower.text) for t in level)
    if is_repeated and any(not OF_ALL_GROUPS.match(t.text) for t in bare):
        return False
    return is_unfinished(upper.text) or bool(re.match(r"[a-z]{3}|[(\[]|[nN] ?=", lower.text))


def _is_over(upper: Heading, lower: Heading, columns: list[ColumnSpan]) -> bool:
    if not upper.is_above(lower):
        return False
    reach = under(upper.extent, columns) or _neighbours(upper.extent, columns)
    own = under(lower.extent, columns)
    return overlap(upper.extent, lower.extent) > 0 or bool({*reach} & {*own} - {0}) or reach == own


def _neighbours(extent: ColumnSpan, columns: list[ColumnSpan]) -> list[int]:
    after = sum(column.middle < extent.middle for column in columns)
    return [at for at in (after - 1, after) if 0 <= at < len(columns)]


def _span(places: list[int]) -> range:
    return range(min(places), max(places) + 1) if places else range(0)


def _within(left: float, right: float, columns: list[ColumnSpan]) -> range:
    return _span([at for at, column in enumerate(columns) if left < column.middle < right])


def _boxed(heading: Heading, columns: list[ColumnSpan], block: TextBlock) -> range | None:
    """The columns between the upright rules on either side, in a table that is a grid."""
    height, middle = heading.lines[0].base - 2, heading.extent.middle
    walls = [rule.at for rule in block.down if rule.start < height < rule.end]
    if not any(columns[0].right < wall < columns[-1].left for wall in walls):
        return None
    left = max((wall for wall in walls if wall < middle), default=-1e9)
    right = min((wall for wall in walls if wall > middle), default=1e9)
    return _within(left, right, columns)


def _place_lowest(tier: list[Heading], columns: list[ColumnSpan], block: TextBlock) -> None:
    for heading in tier:
        box = _boxed(heading, columns, block)
        has_box = box is not None and sum(_boxed(h, columns, block) == box for h in tier) == 1
        heading.span = box if has_box and box is not None else _span(under(heading.extent, columns))
    # Headings may be set left over figures that are set right, and then only their order tells.
    skipped = len(columns) - len(tier)
    reaches = [h.span or _neighbours(h.extent, columns) for h in tier]
    has_one_each = skipped == 0 or (skipped == 1 and 0 not in tier[0].span)
    if has_one_each and all(at in reach for at, reach in enumerate(reaches, skipped)):
        for at, heading in enumerate(tier, skipped):
            heading.span = range(at, at + 1)
        return
    alone = {h.span.start for h in tier if len(h.span) == 1}
    for heading in tier:
        if len(heading.span) > 1:
            heading.span = _span([at for at in heading.span if at not in alone])
    for heading in tier:
        taken = {at for other in tier if other is not heading for at in other.span}
        free = [at for at in _neighbours(heading.extent, columns) if at not in taken]
        if len(free) == 2 and free[0] and len(heading.span) < 2:
            pair = ColumnSpan(columns[free[0]].left, columns[free[1]].right)
            off = abs(pair.middle - heading.extent.middle)
            if all(off < abs(columns[at].middle - heading.extent.middle) / 2 for at in free):
                heading.span = _span(free)
        elif len(free) == 1 and not heading.span:
            is_near = overlap(heading.extent, columns[free[0]]) > -3 * heading.lines[0].size
            heading.span = _span(free if is_near else [])


def _kind(text: str) -> str:
    return re.sub(r"\^.*?\^|(?<==)[\d ,]+|\s", "", text).lower()


def _place_groups(
    tier: list[Heading], placed: list[Heading], columns: list[ColumnSpan], block: TextBlock
) -> None:
    wide = list(columns)
    for lower in placed:
        if len(lower.span) == 1:
            own = wide[lower.span.start]
            wide[lower.span.start] = ColumnSpan(
                min(own.left, lower.extent.left), max(own.right, lower.extent.right)
            )
    for heading in tier:
        heading.span = _drawn_span(heading, tier, placed, columns, block)
    guessed = {h: _likely_span(h, tier, placed, wide) for h in tier if not h.span}
    for heading, span in guessed.items():
        heading.span = span


def _drawn_span(
    heading: Heading,
    tier: list[Heading],
    placed: list[Heading],
    columns: list[ColumnSpan],
    block: TextBlock,
) -> range:
    """The columns in a heading's box, or along the rule under it."""
    others = [other for other in tier if other is not heading]
    box = _boxed(heading, columns, block)
    if box and not any(_boxed(other, columns, block) == box for other in others):
        return box
    lower = [h.lines[0] for h in placed if heading.is_above(h) and h.span.start]
    near = [text for text in lower if overlap(text, heading.extent) > -3 * text.size] or lower
    if not near:
        return range(0)
    for rule in rules_between(block.across, heading.lines[-1], min(near, key=lambda t: t.base)):
        is_own = [rule.start < h.extent.middle < rule.end for h in (heading, *others)]
        is_underline = abs(rule.end - rule.start - heading.extent.right + heading.extent.left) < 1
        if is_own[0] and sum(is_own) == 1 and rule.start > columns[0].middle and not is_underline:
            return _within(rule.start, rule.end, columns)
    return range(0)


def _likely_span(
    heading: Heading, tier: list[Heading], placed: list[Heading], columns: list[ColumnSpan]
) -> range:
    """Without rules, go by headings that repeat below, and then by how the heading is aligned."""
    extent, size = heading.extent, heading.lines[0].size
    own = under(extent, columns)
    if own[:1] == [0]:
        return range(1)
    below = {at: h for h in placed if heading.is_above(h) for at in h.span}
    others = [other for other in tier if other is not heading]
    taken = {at for other in others for at in other.span or under(other.extent, columns)}
    taken |= {at for h in placed if not heading.is_above(h) for at in h.span}
    kinds = [_kind(below[at].text) if at in below else "" for at in range(len(columns))]
    spans = [
        range(start, stop)
        for start, stop in itertools.combinations(range(1, len(columns) + 1), 2)
        if columns[start - 1].right < extent.middle
        and (stop == len(columns) or extent.middle < columns[stop].left)
        and {*own} <= {*range(start, stop)}
        and not taken & {*range(start, stop)}
        and all(
            h.span.start >= start and h.span.stop <= stop
            for at, h in below.items()
            if start <= at < stop
        )
    ]

    def repeats(span: range) -> bool:
        names = kinds[span.start : span.stop]
        if len(span) < 2 or min(map(kinds.index, names)) != kinds.index(names[0]):
            return False
        return any(
            start > 0
            and kinds[start : start + len(span)] == names
            and sum(
                columns[start - 1].right
                < o.extent.middle
                < columns[start + len(span) - 1].right + size
                for o in others
            )
            == 1
            for start in (span.start - len(span), span.stop)
        )

    def off_centre(span: range) -> float:
        return abs((columns[span.start].left + columns[span[-1]].right) / 2 - extent.middle)

    if repeated := [span for span in spans if repeats(span)]:
        return max(repeated, key=len)
    spans = [s for s in spans if s[-1] in own or not OF_ALL_GROUPS.match(kinds[s[-1]])]
    flush = [s for s in spans if abs(columns[s.start].left - extent.left) < 0.2 * size]
    if flush and off_centre(flush[0]) > 0.1 * size:
        return flush[-1] if others else flush[0]
    centred = [span for span in spans if off_centre(span) < 1.2 * size]
    return max(centred, key=len, default=_span(own))
