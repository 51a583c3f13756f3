"""Find the lines of each table in a page's zones, with its caption and its notes."""

import itertools
import statistics
from collections.abc import Iterator

from jagswrap.inputs.files.pdf.shapes import Layer, Line, Rule, TextBlock, covered, rules_between
from jagswrap.inputs.files.pdf.wording import (
    FIGURE_LABEL,
    NOTE,
    is_caption,
    is_figure,
    is_only_continued,
    is_tail,
    joined,
    reads_on,
)
from jagswrap.inputs.files.pdf.zones import zones_of

MOST_HEADING_LINES = 20
MOST_NOTE_LINES = 15


def has_figures(line: Line) -> bool:
    later = [phrase.text for phrase in line.phrases[1:] if not is_tail(phrase.text)]
    return any(map(is_figure, later)) and not _is_other_matter(line)


def blocks_of(layer: Layer) -> Iterator[TextBlock]:
    zones = zones_of(layer)
    for zone in zones:
        left, right = min(line.left for line in zone), max(line.right for line in zone)
        others = [o for o in zones if any(n.left < right and n.right > left for n in o)]
        for block, start, end in _blocks(zone, layer):
            block.is_first = start == 0 and all(o[0].base >= zone[0].base for o in others)
            block.is_last = end == len(zone) and all(o[-1].base <= zone[-1].base for o in others)
            yield block


def _blocks(lines: list[Line], layer: Layer) -> Iterator[tuple[TextBlock, int, int]]:
    taken = 0
    runs = _runs(lines, layer.across)
    ends_in_caption = bool(runs) and _ends_in_caption(lines, runs[-1][-1], layer)
    for run, following in itertools.pairwise([*runs, [len(lines)]]):
        rows = [lines[at] for at in run]
        left, right = min(row.left for row in rows), max(row.right for row in rows)
        across = [rule for rule in layer.across if rule.start < right and rule.end > left]
        full = [
            r for r in across if covered([o for o in across if o.at == r.at], left, right) > 0.85
        ]
        edge = _first_figures(rows)
        start, top = _top(lines, taken, run[0], full, edge)
        bottom = _bottom(lines, run[-1], following[0], full, edge)
        block = TextBlock(lines[top:bottom], across, layer.down)
        block.caption = joined(line.text for line in lines[start:top])
        block.notes, end = _notes(lines, bottom, following[0])
        is_stray = following[0] == len(lines) or following[0] - end > MOST_HEADING_LINES
        may_be_below = ends_in_caption or (is_stray and start > 0) or _is_set_apart(lines, end)
        if not block.caption and may_be_below and _is_caption_below(lines, end):
            block.caption, block.has_caption_below = lines[end].text, True
            below, end = _notes(lines, end + 1, following[0], are_marked=True)
            block.notes += below
        block.around = lines[start:top] + lines[bottom:end]
        if len(run) > 1 or block.caption or start == 0 or bottom - top > 1:
            taken = end
            yield block, start, end
    # A caption, and perhaps the headings, may be stranded at the foot of the page.
    for at in range(max(taken, len(lines) - 6), len(lines)):
        if is_caption(lines[at].text):
            top = _caption_end(lines, at, len(lines), layer.across)
            caption = joined(line.text for line in lines[at:top])
            block = TextBlock(lines[top:], layer.across, layer.down, caption, around=lines[at:top])
            yield block, at, len(lines)
            return


def _ends_in_caption(lines: list[Line], last_row: int, layer: Layer) -> bool:
    """Whether one stands below the last table, with room left for a table of its own."""
    room = 0.2 * (layer.bottom - layer.top)
    return any(
        _is_caption_below(lines, at) and lines[at].base < layer.bottom - room
        for at in range(last_row + 1, min(last_row + 5, len(lines)))
    )


def _is_set_apart(lines: list[Line], at: int) -> bool:
    """Whether a line stands clearly closer to what is above it than to what follows."""
    if not 0 < at < len(lines) - 1:
        return False
    return lines[at + 1].base - lines[at].base > 1.3 * (lines[at].base - lines[at - 1].base)


def _is_caption_below(lines: list[Line], at: int) -> bool:
    if at == len(lines) or not is_caption(lines[at].text):
        return False
    return lines[at].base - lines[at - 1].base < 3 * lines[at].size


def _is_other_matter(line: Line) -> bool:
    is_prose = any(phrase.is_prose for phrase in line.phrases)
    return is_prose or is_caption(line.text) or bool(FIGURE_LABEL.match(line.text))


def _first_figures(rows: list[Line]) -> float:
    """Where the first column of figures usually ends."""
    return statistics.median(
        next(p.right for p in r.phrases[1:] if is_figure(p.text)) for r in rows
    )


def _runs(lines: list[Line], rules: list[Rule]) -> list[list[int]]:
    """The places of the lines of figures, table by table."""
    runs: list[list[int]] = []
    for at, line in enumerate(lines):
        if has_figures(line):
            if not runs or _is_broken(lines[runs[-1][-1] : at + 1], rules):
                runs.append([])
            runs[-1].append(at)
    return runs


def _is_broken(lines: list[Line], rules: list[Rule]) -> bool:
    """Whether what lies between two lines of figures parts two tables."""
    first, *between, last = lines
    if any(is_caption(n.text) or FIGURE_LABEL.match(n.text) for n in between) or len(lines) > 25:
        return True
    edge = _first_figures([first])
    wide = [n for n in between if n.left < first.left + 2 * n.size and n.phrases[0].right > edge]
    if len(wide) > 2 or any(n.text.endswith(".") and not n.phrases[0].bold for n in wide):
        return True
    has_headings = any(sum(p.right > edge - 20 for p in n.phrases) > 1 for n in between)
    for upper, lower in itertools.pairwise(lines):
        step = (lower.base - upper.base) / max(upper.size, lower.size)
        levels = [rule.at for rule in rules_between(rules, upper, lower)] or [0]
        is_reopened = max(levels) - min(levels) > 0.7 * last.size
        if step > 6 or (has_headings and (step > 3 or is_reopened or bool(wide))):
            return True
    return False


def _top(
    lines: list[Line], limit: int, first: int, full: list[Rule], edge: float
) -> tuple[int, int]:
    """Where the caption starts, and where the table itself does."""
    for at in range(first - 1, max(limit, first - MOST_HEADING_LINES) - 1, -1):
        if is_caption(lines[at].text):
            end = _caption_end(lines, at, first, full)
            if sum(map(_is_other_matter, lines[end:first])) < 2:
                return at, end
        if lines[at + 1].base - lines[at].base > 6 * lines[at].size:
            break
    top, has_headings = first, False
    for at in range(first - 1, limit - 1, -1):
        line, below = lines[at], lines[at + 1]
        step = (below.base - line.base) / line.size
        is_heading = len(line.phrases) > 1 or line.left > edge - 5 * line.size
        is_ruled_above = any(0 < line.base - rule.at < 4 * line.size for rule in full)
        if _is_other_matter(line) or step > 3.2:
            break
        if not is_heading and (line.right > edge or has_headings) and not is_ruled_above:
            break
        if has_headings and rules_between(full, line, below) and not is_ruled_above:
            break
        top, has_headings = at, has_headings or is_heading
    return top, top


def _caption_end(lines: list[Line], start: int, limit: int, rules: list[Rule]) -> int:
    first = lines[start]
    for at in range(start + 1, limit):
        above, line = lines[at - 1], lines[at]
        is_bare = at == start + 1 and len(first.text.split()) <= 2
        step = (line.base - above.base) / line.size
        aligned = min(abs(line.left - p.left) for p in above.phrases) < 2 * line.size
        centred = abs(line.left + line.right - above.left - above.right) < 2 * line.size
        is_long = line.right - line.left > 0.6 * (lines[limit - 1].right - lines[limit - 1].left)
        hanging = line.left < first.left + 7 * line.size
        if len(line.phrases) > 1 and not line.phrases[0].is_prose:
            return at
        if rules_between(rules, above, line) and not is_bare:
            return at
        is_ruled_off = any(
            line.base < rule.at < lines[min(limit, len(lines) - 1)].base for rule in rules
        )
        is_far = step > 1.7 and not (is_bare or is_long)
        if (is_far or not (aligned or centred or hanging)) and not (is_ruled_off and hanging):
            return at
    return limit


def _bottom(lines: list[Line], last: int, limit: int, full: list[Rule], edge: float) -> int:
    """The last row may wrap, and rows without figures may follow it."""
    for at in range(last + 1, limit):
        above, line = lines[at - 1], lines[at]
        step = (line.base - above.base) / line.size
        is_row = len(line.phrases) > 1 and not NOTE.match(line.text)
        is_wide = line.left < edge - 5 * line.size and line.phrases[0].right > edge
        is_enclosed = any(0 < rule.at - line.base < 4 * line.size for rule in full)
        is_ruled_off = bool(rules_between(full, above, line))
        if _is_other_matter(line) or is_wide or step > 2.6 or is_only_continued(line.text):
            return at
        if abs(line.size - above.size) > 0.06 * line.size or NOTE.match(line.text):
            return at
        if not is_enclosed and (is_ruled_off or (step > 1.5 and not is_row)):
            return at
    return limit


def _notes(
    lines: list[Line], start: int, limit: int, are_marked: bool = False
) -> tuple[list[str], int]:
    notes: list[str] = []
    size, end = lines[start - 1].size, start
    for above, line in itertools.pairwise(lines[start - 1 : min(limit, start + MOST_NOTE_LINES)]):
        step = (line.base - above.base) / size
        is_marked = bool(NOTE.match(line.text)) or is_only_continued(line.text)
        runs_on = bool(notes) and step < 1.45 and abs(line.size - above.size) < 0.3
        is_close = not notes and step < 2 and line.size < 1.03 * size and len(line.phrases) == 1
        if is_caption(line.text) or FIGURE_LABEL.match(line.text) or step > 3.5:
            break
        if are_marked and not is_marked:  # below a caption, the next table may follow closely
            break
        if not (is_marked or runs_on or line.size < 0.95 * size or is_close):
            break
        if runs_on and not is_marked and (reads_on(above.text, line.text) or len(above.text) < 4):
            notes[-1] = joined([notes[-1], line.text])
        elif not is_only_continued(line.text):
            notes.append(line.text)
        end += 1
    return notes, end
