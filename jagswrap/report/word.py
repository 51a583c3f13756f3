"""Text and tables as a Word document, with the rules and the type of a journal's table."""

import io
import re
from collections.abc import Sequence
from typing import Any

import docx
import pandas as pd
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from jagswrap.report.page import is_numeric

_A4, _MARGIN, _LETTER = (21.0, 29.7), 2.0, 0.19  # centimetres


def _writable(text: str) -> str:
    """XML cannot hold control characters."""
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _rule(row: Any, *sides: str) -> None:
    for cell in row.cells:
        borders = _element("tcBorders")
        borders.extend(_element(side, val="single", sz="6") for side in sides)
        cell._tc.get_or_add_tcPr().append(borders)


def _shares(table: pd.DataFrame, letters: float) -> list[float]:
    """Of a page that is so many letters wide. Each column has room for its longest word, and the
    rest goes to those whose text would wrap."""
    least, more = [], []
    for title, cells in table.items():
        words = cells if is_numeric(cells) else " ".join(cells).split()
        least.append(3 + min(24, max(map(len, [*str(title).split(), *words]))))
        more.append(max(1, min(60, max(map(len, [str(title), *cells])) + 3) - least[-1]))
    spare = max(0, letters - sum(least)) / sum(more)
    widths = [needed + spare * wanted for needed, wanted in zip(least, more, strict=True)]
    return [width / sum(widths) for width in widths]


class Document:
    def __init__(self, is_wide: bool = False) -> None:
        self._file = docx.Document()
        self._file.core_properties.author = self._file.core_properties.comments = ""
        page = self._file.sections[0]
        width, height = reversed(_A4) if is_wide else _A4
        page.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = Cm(width), Cm(height)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(_MARGIN)
        self._width = width - 2 * _MARGIN
        styles = self._file.styles
        styles["Normal"].font.size, styles["Normal"].paragraph_format.space_after = Pt(10), Pt(6)
        for name in ("Heading 1", "Heading 2"):
            styles[name].font.color.rgb = RGBColor(0, 0, 0)
        small = self._small = styles.add_style("Table Text", styles["Normal"].type)
        small.base_style, small.font.size = styles["Normal"], Pt(9)
        small.paragraph_format.space_before = small.paragraph_format.space_after = Pt(2)
        small.paragraph_format.line_spacing = 1

    def heading(self, text: str, level: int = 2) -> None:
        self._file.add_heading(_writable(text), level)

    def paragraph(self, text: str) -> None:
        self._file.add_paragraph(_writable(text))

    def footnote(self, mark: str, text: str) -> None:
        paragraph = self._file.add_paragraph(style=self._small)
        paragraph.add_run(mark and f"{mark} ").font.superscript = True
        paragraph.add_run(_writable(text))

    def table(
        self, table: pd.DataFrame, marks: Sequence[str] = (), headings: Sequence[str] = ()
    ) -> None:
        """Each row's `marks` are raised, after its first cell. Its heading has a row above it."""
        grid = self._file.add_table(0, len(table.columns))
        grid.autofit = False
        for column, share in zip(grid.columns, _shares(table, self._width / _LETTER), strict=True):
            column.width = Cm(share * self._width)
        numeric = [is_numeric(cells) for _, cells in table.items()]
        raised, above = (dict(enumerate(texts, start=1)) for texts in (marks, headings))
        for at, texts in enumerate([table.columns, *table.itertuples(index=False)]):
            if above.get(at):
                self._heading_row(grid, above[at])
            row = grid.add_row()
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            paragraphs = [cell.paragraphs[0] for cell in row.cells]
            for paragraph, text, is_number in zip(paragraphs, texts, numeric, strict=True):
                paragraph._p.style = self._small.style_id  # `paragraph.style` searches every style
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_number else None
                paragraph.add_run(_writable(text)).bold = at == 0
            if raised.get(at):
                paragraphs[0].add_run(f" {raised[at]}").font.superscript = True
        _rule(grid.rows[0], "top", "bottom")
        _rule(row, "bottom")
        grid.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))  # repeated on each page

    def _heading_row(self, grid: Any, text: str) -> None:
        cells = grid.add_row().cells
        paragraph = cells[0].merge(cells[-1]).paragraphs[0]
        paragraph._p.style = self._small.style_id
        paragraph.paragraph_format.keep_with_next = True
        paragraph.add_run(_writable(text)).bold = True

    def saved(self) -> bytes:
        self._file.save(file := io.BytesIO())
        return file.getvalue()
