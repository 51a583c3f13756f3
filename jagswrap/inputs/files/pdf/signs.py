"""Tell mathematical signs by their shape, since publishers' fonts misname them.

One common font calls ± "6", − "2", < "," and ≥ "$". Read as named, these change the figures.
"""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from jagswrap.inputs.files.documents.visible import SYMBOLS, UNKNOWN
from jagswrap.inputs.files.pdf.picture import PagePicture
from jagswrap.inputs.files.pdf.shapes import Glyph

MOST_LOOKS = 1_500  # at glyphs in a document; each is drawn once
PIXELS = 64  # to the font's size
SIGN_FONT = re.compile(r"(?i)math.*pi|greek.*pi|AdvP(?:S?MP|i|4C4E|586B|7DA6|SSym)|dingb|wingd")
# What these stand for in TeX's font of signs and its descendants
TEX_SIGNS = {"ð": "(", "Þ": ")"}
IN_SYMBOL = SYMBOLS | {"‡": "≥"}  # which has its code, where a file names no encoding
# Strokes from (x, y) to (x, y), in the glyph's own box with y downwards
_LESS = [(1, 0.03, 0, 0.5), (0, 0.5, 1, 0.97)]
_AT_MOST = [
    [(1, 0.03, 0, depth / 2), (0, depth / 2, 1, depth), (0, start, 1, 0.97)]
    for depth in (0.66, 0.73, 0.8)
    for start in (0.97, 0.97 - depth / 2)
]
STROKES: dict[str, list[Any]] = {
    "=": [[(0, edge, 1, edge), (0, 1 - edge, 1, 1 - edge)] for edge in (0.08, 0.15)],
    "+": [[(0, 0.5, 1, 0.5), (0.5, 0, 0.5, 1)]],
    "×": [[(0, 0, 1, 1), (0, 1, 1, 0)]],
    "±": [
        [(0, bar, 1, bar), (0.5, 0, 0.5, foot), (0, 0.96, 1, 0.96)]
        for bar, foot in ((0.33, 0.7), (0.4, 0.8), (0.48, 0.96))
    ],
    "<": [_LESS],
    ">": [[(1 - a, b, 1 - c, d) for a, b, c, d in _LESS]],
    "≤": _AT_MOST,
    "≥": [[(1 - a, b, 1 - c, d) for a, b, c, d in form] for form in _AT_MOST],
}
TRUSTED = set("".join(STROKES)) | set("-–—−‐‑_⩽⩾≦≧†‡*()[]")


class Signs:
    """Remembers what each glyph of a document's fonts turned out to be."""

    def __init__(self) -> None:
        self._shapes: dict[tuple[str, str], str | None] = {}
        self._looks = 0  # at ink that is no glyph

    def rename(self, glyphs: list[Glyph], picture: PagePicture) -> None:
        fonts: dict[str, dict[str, Glyph]] = defaultdict(dict)
        for glyph in glyphs:
            fonts[glyph.font].setdefault(glyph.letter, glyph)
        names = {
            (font, letter): self._name(glyph, len(used), picture)
            for font, used in fonts.items()
            for letter, glyph in used.items()
        }
        for glyph in glyphs:
            glyph.letter = names[glyph.font, glyph.letter]

    def with_drawn(self, glyphs: list[Glyph], picture: PagePicture) -> list[Glyph]:
        """Ink with no text, just before a number, may be a sign that was drawn or pasted in."""
        rights = defaultdict(list)
        for glyph in glyphs:
            if not glyph.letter.isspace():
                rights[glyph.turn, round(glyph.base / 6)].append(glyph.right)
        found = []
        for glyph in glyphs:
            if glyph.letter.isdigit() and self._looks < MOST_LOOKS:
                gap = replace(glyph, left=glyph.left - 1.2 * glyph.size, right=glyph.left - 0.2)
                line = round(glyph.base / 6)
                near = (end for step in (-1, 0, 1) for end in rights[glyph.turn, line + step])
                if picture.has_ink(gap) and not any(
                    gap.left < end < glyph.right - 0.1 for end in near
                ):
                    self._looks += 1
                    if (sign := _sign_in(_ink(gap, picture))) in ("≥", "≤", ">", "<"):
                        found.append(
                            replace(gap, letter=sign or "", left=glyph.left - 0.8 * glyph.size)
                        )
            found.append(glyph)
        return found

    def _name(self, glyph: Glyph, fellows: int, picture: PagePicture) -> str:
        letter, font = glyph.letter, glyph.font
        if "Symbol" in font and letter in IN_SYMBOL:
            return IN_SYMBOL[letter]
        if letter.isspace() or letter in TRUSTED:
            return letter
        nameless = letter.startswith(("(cid:", UNKNOWN)) or not letter.isprintable()
        is_false = nameless or (bool(SIGN_FONT.search(font)) and letter < "\u0100")
        # A font of signs lends a page only a few glyphs.
        if not (is_false or fellows <= 14 or letter in "¼þ"):
            return letter
        if (font, letter) not in self._shapes and len(self._shapes) < MOST_LOOKS:
            self._shapes[font, letter] = _sign_in(_ink(glyph, picture))
        sign = self._shapes.get((font, letter))
        if sign == "×" and letter in "xXχ" and not is_false:
            return letter
        return sign or (TEX_SIGNS.get(letter, UNKNOWN) if is_false else letter)


def _ink(glyph: Glyph, picture: PagePicture) -> np.ndarray:
    """The places of the glyph's inked pixels, as x and y with the glyph upright."""
    high, low = glyph.base - 0.78 * glyph.size, glyph.base + 0.14 * glyph.size
    if not 0.4 < (glyph.right - glyph.left) / glyph.size < 1.3:
        return np.empty((0, 2))
    grey = picture.enlarged((glyph.left, high, glyph.right, low), glyph.turn, PIXELS / glyph.size)
    if grey is None:
        return np.empty((0, 2))
    grey = grey.astype(float)
    return np.argwhere(abs(grey - np.median(grey)) > max(20, np.ptp(grey) / 2))[:, ::-1]


def _sign_in(ink: np.ndarray) -> str | None:
    """The sign whose strokes are inked all along, and account for all the ink."""
    width, height = np.ptp(ink, axis=0) if len(ink) else (0, 0)
    if width < 0.38 * PIXELS or height > 1.5 * width:
        return None
    if height < 0.22 * width:
        return "−" if width > 0.55 * PIXELS else "–"
    points = (ink - ink.min(axis=0)) / (width, height)
    steps = np.linspace(0, 1, 25)[:, None]
    fits = []
    for sign, forms in STROKES.items():
        for form in forms:
            ideal = np.vstack([(1 - steps) * stroke[:2] + steps * stroke[2:] for stroke in form])
            apart = np.linalg.norm(points[:, None] - ideal, axis=2)
            stray, bare = apart.min(axis=1), apart.min(axis=0)
            if np.quantile(stray, 0.98) < (0.2 if sign == "=" else 0.13) and bare.max() < 0.09:
                fits.append((stray.mean() + bare.mean(), sign))
    return min(fits)[1] if fits else None
