"""The process that reads a document, so that no document can exhaust or crash ours.

It is sent the file, answers with the number of pages or a fault, and then answers each page number
with that page's tables, or its picture. Forms are never set up, so no script runs, and no link is
followed.
"""

import io
import math
import re
from contextlib import closing
from typing import Any

import pdfplumber
import pypdfium2

from jagswrap.core.processes import Parent
from jagswrap.inputs.files.pdf.blocks import blocks_of
from jagswrap.inputs.files.pdf.glyphs import glyphs_of, layers_of
from jagswrap.inputs.files.pdf.shapes import PdfPage
from jagswrap.inputs.files.pdf.signs import UNKNOWN, Signs
from jagswrap.inputs.files.pdf.wording import is_caption

MOST_CHARACTERS = 50_000  # on a page; one of small print has 10,000
FEWEST_CHARACTERS = 200  # a scan may bear a stamp or a running head as text
PICTURE_PIXELS = 1800  # along the longer side of a page
ROW_END = re.compile(r"\d[\s%)\]*†‡–-]*$|\d[%)]*\s+[(<]?\d")


class PageReader:
    def __init__(self, content: bytes) -> None:
        self.drawn = pypdfium2.PdfDocument(content)
        self.pages = pdfplumber.open(io.BytesIO(content)).pages
        self.signs = Signs()

    def page(self, number: int) -> PdfPage:
        # PDFium is many times faster, so it says which pages are worth pdfplumber's time.
        with closing(self.drawn[number - 1]) as drawn:
            text = drawn.get_textpage().get_text_range().strip()
            if len(text) > MOST_CHARACTERS:
                return PdfPage([], "crowded")
            if len(text) < FEWEST_CHARACTERS and _is_picture(drawn, bool(text)):
                return PdfPage([], "scan")
            if not _may_hold_table(text):
                return PdfPage([])
            with closing(self.pages[number - 1]) as page:
                glyphs = glyphs_of(page)
                self.signs.rename(glyphs, page, drawn)
                if sum(glyph.letter == UNKNOWN for glyph in glyphs) > len(glyphs) / 2:
                    return PdfPage([], "fonts")
                layers = layers_of(page, glyphs)
                return PdfPage([block for layer in layers for block in blocks_of(layer)])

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
        number = parent.receive()
        if isinstance(number, tuple):
            answer(reader.picture(number[1]))
            continue
        try:
            answer(reader.page(number))
        except Exception:
            answer(PdfPage([], "damaged"))


if __name__ == "__main__":
    serve()
