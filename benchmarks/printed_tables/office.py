"""Writers for Excel and Word."""

import io

import docx
import openpyxl
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment

from benchmarks.printed_tables.layout import placed
from benchmarks.printed_tables.text import sign_image

EXCEL = {"raised": InlineFont(vertAlign="superscript"), "struck": InlineFont(strike=True)}
WORD = {
    "raised": '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>{}</w:t></w:r>',
    "styled": '<w:r><w:rPr><w:rStyle w:val="TableMark"/></w:rPr><w:t>{}</w:t></w:r>',
    "struck": "<w:r><w:rPr><w:strike/></w:rPr><w:t>{}</w:t></w:r>",
    "hidden": "<w:r><w:rPr><w:vanish/></w:rPr><w:t>{}</w:t></w:r>",
    "deleted": '<w:del w:id="1" w:author="A"><w:r><w:delText>{}</w:delText></w:r></w:del>',
    "equation": "<m:oMath><m:r><m:t>{}</m:t></m:r></m:oMath>",
    "symbol": '<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>',
}


def excel(tables, path):
    book, rows = openpyxl.Workbook(), []
    sheet = book.active
    for table in tables:
        rows += [table.above] * bool(table.above) + table.rows + table.after + [[]]
    for number, row in enumerate(rows, 1):
        if isinstance(row, str):
            sheet.cell(number, 1, row)
            continue
        for at, cell in placed(row):
            target = sheet.cell(number, at + 1, _value(cell))
            target.alignment = Alignment(wrap_text=True)
            sheet.column_dimensions[target.column_letter].width = 30
            if cell.span > 1:
                sheet.merge_cells(None, number, at + 1, number, at + cell.span)
    book.save(path)


def _value(cell):
    if any(effect in EXCEL for effect, _ in cell.runs):
        return CellRichText([TextBlock(EXCEL[e], t) if e in EXCEL else t for e, t in cell.runs])
    text = "".join(text for _, text in cell.runs)
    return int(text) if text.isdecimal() else text or None


def word(tables, path):
    document = docx.Document()
    document.styles.add_style("Table Mark", WD_STYLE_TYPE.CHARACTER).font.superscript = True
    document.styles["Normal"].font.size = Pt(8)
    for table in tables:
        if table.starts_page:
            document.add_page_break()
        document.add_paragraph(table.above, "Caption")
        grid = document.add_table(len(table.rows), table.width, "Table Grid")
        for row, targets in zip(table.rows, [row.cells for row in grid.rows], strict=True):
            for at, cell in placed(row):
                if cell.span > 1:
                    targets[at].merge(targets[at + cell.span - 1])
                for effect, text in cell.runs:
                    _add_run(targets[at].paragraphs[0], effect, text)
        for line in table.after:
            document.add_paragraph(line, "Caption" if line == table.below else None)
    document.save(path)


def _add_run(paragraph, effect, text):
    if effect == "image":
        picture = paragraph.add_run().add_picture(io.BytesIO(sign_image()), height=Pt(7))
        picture._inline.docPr.set("descr", text)
    elif effect in WORD:
        paragraph._p.extend(parse_xml(f"<p {nsdecls('w', 'm')}>{WORD[effect].format(text)}</p>"))
    else:
        paragraph.add_run(text)
