"""The straight lines that are drawn on a page, whether as strokes or as thin boxes."""

import itertools
from collections.abc import Iterator
from typing import Any

from jagswrap.inputs.files.pdf.shapes import Point, Rule, turned

MOST_RULES = 1_000
THICKEST = 3.0


def rules_of(page: Any, turn: int) -> tuple[list[Rule], list[Rule]]:
    """Those that run across and those that run down, once the page is turned."""
    across, down = [], []
    for start, end in _strokes(page):
        (x, y), (to_x, to_y) = turned(*start, turn), turned(*end, turn)
        if abs(y - to_y) < min(0.8, abs(x - to_x)):
            across.append(Rule(y, min(x, to_x), max(x, to_x)))
        elif abs(x - to_x) < 0.8:
            down.append(Rule(x, min(y, to_y), max(y, to_y)))
    return _joined(across), _joined(down)


def _strokes(page: Any) -> Iterator[tuple[Point, Point]]:
    for shape in page.lines + page.rects + page.curves:
        left, right, top, bottom = shape["x0"], shape["x1"], shape["top"], shape["bottom"]
        if bottom - top <= min(THICKEST, right - left):
            yield (left, (top + bottom) / 2), (right, (top + bottom) / 2)
        elif right - left <= THICKEST:
            yield ((left + right) / 2, top), ((left + right) / 2, bottom)
        elif shape["stroke"]:
            is_box = shape["object_type"] == "rect"
            yield from itertools.pairwise(shape["pts"] + shape["pts"][:1] * is_box)


def _joined(pieces: list[Rule]) -> list[Rule]:
    """A rule is often drawn one cell at a time."""
    levels: list[list[Rule]] = []
    for piece in sorted(pieces):
        if not levels or piece.at - levels[-1][0].at > 0.8:
            levels.append([])
        levels[-1].append(piece)
    rules: list[Rule] = []
    for level in levels:
        first, *others = sorted(level, key=lambda piece: piece.start)
        rules.append(first)
        for piece in others:
            if piece.start < rules[-1].end + 1.2:
                rules[-1] = rules[-1]._replace(end=max(rules[-1].end, piece.end))
            else:
                rules.append(piece)
    longest = sorted(rules, key=lambda rule: rule.start - rule.end)[:MOST_RULES]
    return sorted(rule for rule in longest if rule.end - rule.start > 5)
