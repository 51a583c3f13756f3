"""The process that reads a document, so that no document can exhaust or crash ours.

It is sent the file, answers with the number of pages or a fault, and then answers each question
with a page's tables or its picture, or some pages' text. Forms are never set up, so no script runs,
and no link is followed.
"""

import io
import math
import re
from contextlib import closing
from typing import Any

import pdfplumber
import pypdfium2

from jagswrap.core.processes import Parent
from jagswrap.inputs.files.documents.visible import UNKNOWN
from jagswrap.inputs.files.pdf.blocks import blocks_of
from jagswrap.inputs.files.pdf.glyphs import glyphs_of, layers_of
from jagswrap.inputs.files.pdf.picture import PagePicture, seen_and_unseen, witness
from jagswrap.inputs.files.pdf.search import FEWEST_CHARACTERS, ROW_END
from jagswrap.inputs.files.pdf.shapes import PdfPage
from jagswrap.inputs.files.pdf.signs import Signs
from jagswrap.inputs.files.pdf.wording import is_caption

MOST_CHARACTERS = 50_000  # on a page; one of small print has 10,000
PICTURE_PIXELS = 1800  # along the longer side of a page


class PageReader:
    def __init__(self, content: bytes) -> None:
        self.drawn = pypdfium2.PdfDocument(content)
        self.pages = pdfplumber.open(io.BytesIO(content)).pages
        self.signs = Signs()

    def texts(self, numbers: list[int]) -> dict[int, str]:
        return {number: self._text(number)[:MOST_CHARACTERS] for number in numbers}

    def _text(self, number: int) -> str:
        with closing(self.drawn[number - 1]) as drawn:
            return str(drawn.get_textpage().get_text_range().strip())

    def page(self, number: int, may_skip: bool) -> PdfPage:
        # PDFium is many times faster, so it says which pages are worth pdfplumber's time.
        with closing(self.drawn[number - 1]) as drawn:
            text = self._text(number)
            if len(text) > MOST_CHARACTERS:
                return PdfPage([], "crowded")
            if len(text) < FEWEST_CHARACTERS and _is_picture(drawn, bool(text)):
                return PdfPage([], "scan")
            if may_skip and not _may_hold_table(text):
                return PdfPage([], was_skipped=True)
            with closing(self.pages[number - 1]) as page:
                return self._tables(page, PagePicture(page, drawn))

    def _tables(self, page: Any, picture: PagePicture) -> PdfPage:
        glyphs, unseen = seen_and_unseen(glyphs_of(page), page, picture)
        self.signs.rename(glyphs, picture)
        if sum(glyph.letter == UNKNOWN for glyph in glyphs) > len(glyphs) / 2:
            return PdfPage([], "fonts")
        blocks = []
        for layer in layers_of(page, self.signs.with_drawn(glyphs, picture)):
            for block in blocks_of(layer):
                witness(block, layer.turn, picture, unseen)
                blocks.append(block)
        return PdfPage(blocks)

    def picture(self, number: int) -> bytes:
        with closing(self.drawn[number - 1]) as drawn:
            scale = PICTURE_PIXELS / max(drawn.get_size())
            drawn.render(scale, may_draw_forms=False).to_pil().save(png := io.BytesIO(), "PNG")
        return png.getvalue()


def _may_hold_table(text: str) -> bool:
    lines = text.splitlines()
    is_garbled = len(re.findall(r"[^\W\d]{3}", text)) < len(text) / 40
    rows = sum(bool(ROW_END.search(line)) for line in lines)
    return is_garbled or rows >= 2 or any(is_caption(line.strip()) for line in lines)


def _is_picture(drawn: Any, has_text: bool) -> bool:
    objects = list(drawn.get_objects(max_depth=4))
    frames = [each.get_matrix() for each in objects if isinstance(each, pypdfium2.PdfImage)]
    area = sum(abs(frame.a * frame.d - frame.b * frame.c) for frame in frames)
    if has_text:
        return bool(area > 0.4 * math.prod(drawn.get_size()))
    # Letters that were turned into outlines are as unreadable as a photograph of them.
    return bool(frames) or len(objects) > 100


def serve() -> None:
    parent = Parent()
    answer = parent.send
    try:
        reader = PageReader(parent.receive())
    except Exception as error:  # the parsers raise errors of every kind at a damaged file
        return answer("locked" if re.search("(?i)password|security", str(error)) else "damaged")
    answer(len(reader.drawn) if len(reader.drawn) == len(reader.pages) else "damaged")
    while True:
        method, *arguments = parent.receive()
        try:
            answer(getattr(reader, method)(*arguments))
        except Exception:
            if method == "picture":
                raise
            answer(PdfPage([], "damaged") if method == "page" else dict.fromkeys(arguments[0], ""))


if __name__ == "__main__":
    serve()
