"""The parameter table as a Word document."""

import io
import re

import docx
import pandas as pd
from docx.enum.section import WD_ORIENT
from docx.shared import Cm, Pt

_CENTIMETRES = {"Parameter": 5.8, "Meaning": 5.2, "Value": 1.5, "Unit": 1.9, "Source": 4.6}


def _writable(text: str) -> str:
    """XML cannot hold control characters."""
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def table_in_word(table: pd.DataFrame, caption: str) -> bytes:
    document = docx.Document()
    document.core_properties.author = document.core_properties.comments = ""
    page = document.sections[0]
    page.orientation, page.page_width, page.page_height = WD_ORIENT.LANDSCAPE, Cm(29.7), Cm(21)
    page.left_margin = page.right_margin = Cm(2)
    document.styles["Normal"].font.size = Pt(9)
    document.add_paragraph().add_run(_writable(caption)).bold = True
    grid = document.add_table(0, len(table.columns), "Table Grid")
    grid.autofit = False
    for column, title in zip(grid.columns, table.columns, strict=True):
        column.width = Cm(_CENTIMETRES.get(title, 3.3))
    for at, texts in enumerate([table.columns, *table.itertuples(index=False)]):
        for cell, text in zip(grid.add_row().cells, texts, strict=True):
            cell.paragraphs[0].add_run(_writable(text)).bold = at == 0
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()
