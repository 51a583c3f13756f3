"""A page as a reader sees it: a second witness to its text, and the picture of each table."""

import io
from collections import defaultdict
from typing import Any

import numpy as np
from PIL import Image

from jagswrap.inputs.files.cells import Box
from jagswrap.inputs.files.pdf.shapes import Glyph, TextBlock, turned

SCALE, MOST_PIXELS = 2, 2400  # to a point, and along a page's longer side
LEAST_CONTRAST = 25  # of 255
MARGIN = 6  # points around a table's picture


class PagePicture:
    """Each box is measured with its text upright."""

    def __init__(self, page: Any, drawn: Any) -> None:
        """`page` is pdfplumber's, and `drawn` is the same page in PDFium."""
        self._drawn, self._scale = drawn, min(SCALE, MOST_PIXELS / max(drawn.get_size()))
        self._grey = self._rendered(self._scale)
        # PDFium draws only the crop box, while pdfplumber measures from the media box.
        trimmed = (np.array(drawn.get_bbox()) - page.page_obj.mediabox) * (1, 1, -1, -1)
        left, _, _, top = np.roll(trimmed, -page.rotation // 90)
        self._corner = page.bbox[0] + left, page.bbox[1] + top

    def _rendered(self, scale: float, crop: Any = (0, 0, 0, 0)) -> np.ndarray:
        picture = self._drawn.render(scale, crop=crop, grayscale=True, draw_annots=False)
        return np.array(picture.to_pil())

    def _on_page(self, box: Box, turn: int) -> Box:
        """From the top left of what PDFium draws."""
        corners = turned(*box[:2], -turn), turned(*box[2:], -turn)
        (left, right), (top, bottom) = map(sorted, zip(*corners, strict=True))
        x, y = self._corner
        return left - x, top - y, right - x, bottom - y

    def part(self, box: Box, turn: int) -> np.ndarray:
        ends = (max(0, round(self._scale * end)) for end in self._on_page(box, turn))
        left, top, right, bottom = ends
        return np.rot90(self._grey[top:bottom, left:right], -turn)

    def enlarged(self, box: Box, turn: int, scale: float) -> np.ndarray | None:
        """None if it is not wholly on the page."""
        left, top, right, bottom = self._on_page(box, turn)
        width, height = self._drawn.get_size()
        crop = left, height - bottom, width - right, top
        return np.rot90(self._rendered(scale, crop), -turn) if min(crop) >= 0 else None

    def png(self, box: Box, turn: int) -> bytes:
        grey = self.part(box, turn)
        if not grey.size:
            return b""
        Image.fromarray(grey // 17 * 17).save(file := io.BytesIO(), "PNG")  # 16 greys pack well
        return file.getvalue()

    def has_ink(self, glyph: Glyph) -> bool:
        """A scan's invisible text has the ink of the picture beneath it."""
        grey = self.part(
            (glyph.left, glyph.base - 0.7 * glyph.size, glyph.right, glyph.base), glyph.turn
        )
        return grey.size < 4 or int(grey.max()) - int(grey.min()) > LEAST_CONTRAST


def _covered(glyphs: list[Glyph]) -> set[int]:
    """The digits over which another was drawn later, as when a figure is corrected."""
    covered = set()
    places: dict[tuple[int, int], list[int]] = defaultdict(list)
    for at, glyph in enumerate(glyphs):
        if not glyph.letter.isdigit():
            continue
        near = places[glyph.turn, round(glyph.base / 4)]
        for other in near[-200:]:
            old = glyphs[other]
            shared = min(old.right, glyph.right) - max(old.left, glyph.left)
            if (
                shared > 0.45 * (old.right - old.left)
                and abs(old.base - glyph.base) < 0.2 * old.size
            ):
                covered.add(other)
        for step in (-1, 0, 1):
            places[glyph.turn, round(glyph.base / 4) + step].append(at)
    return covered


def _is_struck_out(glyph: Glyph, strokes: list[Any]) -> bool:
    return glyph.letter.isdigit() and any(
        line["x0"] < glyph.left + 1
        and glyph.right - 1 < line["x1"] < line["x0"] + 12 * glyph.size
        and 0.15 < (glyph.base - line["top"]) / glyph.size < 0.5
        for line in strokes
    )


def seen_and_unseen(
    glyphs: list[Glyph], page: Any, picture: PagePicture
) -> tuple[list[Glyph], list[Glyph]]:
    inkless = {
        at for at, one in enumerate(glyphs) if one.letter.isalnum() and not picture.has_ink(one)
    }
    if len(inkless) > len(glyphs) / 3:  # PDFium could not draw this font
        inkless = set()
    strokes = [one for one in page.lines + page.rects if one["height"] < 1.5 and one["width"] < 150]
    struck = {
        at for at, one in enumerate(glyphs) if not one.turn and _is_struck_out(one, strokes[:300])
    }
    unseen = inkless | _covered(glyphs) | struck
    return (
        [one for at, one in enumerate(glyphs) if at not in unseen],
        [one for at, one in enumerate(glyphs) if at in unseen],
    )


def witness(block: TextBlock, turn: int, picture: PagePicture, unseen: list[Glyph]) -> None:
    """Give a block its picture, and the text within it that no reader sees."""
    lines = [*block.around, *block.lines]
    left, right = min(line.left for line in lines), max(line.right for line in lines)
    top = min(line.base - line.size for line in lines)
    bottom = max(line.base + 0.3 * line.size for line in lines)
    block.frame = left - MARGIN, top - MARGIN, right + MARGIN, bottom + MARGIN
    block.picture = picture.png(block.frame, turn)
    within = (one for one in unseen if one.turn == turn and top < one.base < bottom)
    block.unseen = "".join(one.letter for one in within if left - 20 < one.left < right + 20)
