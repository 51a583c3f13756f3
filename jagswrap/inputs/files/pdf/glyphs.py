"""The words and rules of a page, from the characters and lines that pdfplumber finds on it."""

import itertools
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from jagswrap.inputs.files.pdf.shapes import Glyph, Layer, Point, Rule, Text, turned

BOLD = re.compile(r"(?i:bold|black|heavy|demi)|[.-]BI?\b|-Bd|CMBX|-Medi\b")
PLAIN = str.maketrans(
    {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "\xad": "-"}
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff", "")
)
MOST_RULES = 1_000
THICKEST = 3.0


def glyphs_of(page: Any) -> list[Glyph]:
    """In the order of drawing. Slanting text, such as a watermark, is left out."""
    glyphs, descents = [], defaultdict(list)
    for char in page.chars:
        a, b, _, _, x, y = char["matrix"]
        quarters = math.atan2(b, a) / (math.pi / 2)
        turn, letter = round(quarters) % 4, char["text"].translate(PLAIN)
        corners = turned(char["x0"], char["top"], turn), turned(char["x1"], char["bottom"], turn)
        (left, right), (top, bottom) = map(sorted, zip(*corners, strict=True))
        if letter and abs(quarters - round(quarters)) < 0.05 and 0.01 < bottom - top < 1000:
            font, size = str(char["fontname"]), round(bottom - top, 2)
            base = turned(x + page.bbox[0], page.bbox[3] - y, turn)[1]
            descents[font].append((bottom - base) / size)
            glyphs.append(Glyph(letter, left, right, bottom, size, font, turn))
    # The matrix leaves out a superscript's rise, so the baseline is taken from the box.
    descent = {font: statistics.median_high(each) for font, each in descents.items()}
    for glyph in glyphs:
        glyph.base -= descent[glyph.font] * glyph.size
    return glyphs


def layers_of(page: Any, glyphs: list[Glyph]) -> Iterator[Layer]:
    for turn in range(4):
        top, bottom = sorted(turned(x, y, turn)[1] for x, y in (page.bbox[:2], page.bbox[2:]))
        shown = [glyph for glyph in glyphs if glyph.turn == turn and top <= glyph.base <= bottom]
        if shown:
            yield Layer(list(_words(shown)), *rules_of(page, turn), top, bottom, turn)


def _words(glyphs: list[Glyph]) -> Iterator[Text]:
    sizes = _true_sizes(glyphs)
    struck: dict[tuple[str, int], list[Glyph]] = defaultdict(list)
    word: Text | None = None
    for order, glyph in enumerate(glyphs):
        letter, size = glyph.letter, sizes[glyph.font, glyph.size]
        if letter.isspace():
            if word and abs(glyph.base - word.base) < 0.5 * size and word.space_to is None:
                word.space_to = glyph.right
            continue
        if _is_struck_again(glyph, size, struck):
            continue
        if (
            word
            and word.space_to is None
            and abs(glyph.base - word.base) < 0.1 * size
            and abs(size - word.size) < 0.1 * size
            and word.left <= glyph.left < word.right + 0.13 * size
        ):
            word.text += letter
            word.right = max(word.right, glyph.right)
            continue
        if word:
            yield word
        place = glyph.left, glyph.right, glyph.base
        word = Text(letter, *place, size, bool(BOLD.search(glyph.font)), order)
    if word:
        yield word


def _true_sizes(glyphs: list[Glyph]) -> dict[tuple[str, float], float]:
    """A bitmap font may state any size, so then the width of its letters has to tell."""
    widths = defaultdict(list)
    for glyph in glyphs:
        widths[glyph.font, glyph.size].append(glyph.right - glyph.left)
    usual = {style: statistics.median(each) for style, each in widths.items()}
    return {
        style: 2 * width if width > 2 * style[1] else style[1] for style, width in usual.items()
    }


def _is_struck_again(glyph: Glyph, size: float, struck: dict[tuple[str, int], list[Glyph]]) -> bool:
    """Bold can be imitated by printing twice. The two f's of a ligature share a place too."""
    place = int(glyph.left)
    near = min(0.1 * size, 0.4 * (glyph.right - glyph.left))
    for step in (-1, 0, 1) if glyph.letter != "f" else ():
        for other in struck.get((glyph.letter, place + step), ()):
            if abs(other.base - glyph.base) < near and abs(other.left - glyph.left) < near:
                return True
    struck[glyph.letter, place].append(glyph)
    return False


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
