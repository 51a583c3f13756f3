"""The sheets of an Excel or OpenDocument workbook."""

import io
import zipfile

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.cells import Cells, as_text

MOST_CELLS_A_MEGABYTE = 200_000
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def has_workbook_parts(file: zipfile.ZipFile) -> bool:
    parts = {name.lower().replace("\\", "/") for name in file.namelist()}
    return bool(parts & {"[content_types].xml", "xl/workbook.xml", "content.xml"})


def read_workbook(content: bytes, name: str, sheet: str | None, most_megabytes: int) -> list[Cells]:
    """The sheet that was named, or else the visible ones."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            packed = zipfile.ZipFile(io.BytesIO(content))
            if not has_workbook_parts(packed):
                raise refusal("files.zip-for-table", source=name)
            if sum(part.file_size for part in packed.infolist()) > 10 * most_megabytes * 1e6:
                raise refusal("files.workbook-too-large", source=name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None and sheet not in book.sheet_names:
            raise refusal("files.no-sheet", source=name, sheet=sheet, names=book.sheet_names)
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = []
        for title in [sheet] if sheet else visible or book.sheet_names:
            worksheet = book.get_sheet_by_name(title)
            if (
                worksheet.end
                and worksheet.end[0] * worksheet.end[1] > MOST_CELLS_A_MEGABYTE * most_megabytes
            ):
                raise refusal("files.sheet-too-large", source=name, title=title)
            rows = [list(map(as_text, row)) for row in worksheet.to_python(skip_empty_area=False)]
            merged = [(*start, *end) for start, end in worksheet.merged_cell_ranges or []]
            sheets.append(Cells(rows, list(range(1, len(rows) + 1)), None, title, merged=merged))
    except (CalamineError, zipfile.BadZipFile) as error:
        raise refusal("files.bad-workbook", source=name, error=str(error)) from None
    return sheets
