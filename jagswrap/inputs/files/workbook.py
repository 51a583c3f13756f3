"""The sheets of an Excel or OpenDocument workbook."""

import io
import re
import zipfile

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.cells import Cells, as_text
from jagswrap.inputs.files.documents.visible import as_seen, raised, unseen

MOST_CELLS_A_MEGABYTE = 200_000
MOST_EMPTY_CELLS, ENDS_SEARCHED = 5_000_000, 1_000_000  # of a sheet; bytes at each end of it
_FORMATTED_RUN = re.compile(rb"(<rPr>(?:<[^<>]*/>){0,20}</rPr><t[^<>]*>)([^<]*)")
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def has_workbook_parts(file: zipfile.ZipFile) -> bool:
    parts = {name.lower().replace("\\", "/") for name in file.namelist()}
    return bool(parts & {"[content_types].xml", "xl/workbook.xml", "content.xml"})


def _refuse_stray_cells(packed: zipfile.ZipFile, name: str) -> None:
    """calamine gives memory to every cell up to the farthest, before it says which that is."""
    for part in packed.infolist():
        if "worksheets/" not in part.filename or not part.filename.endswith(".xml"):
            continue
        with packed.open(part) as file:
            xml = file.read(ENDS_SEARCHED)
            file.seek(max(len(xml), part.file_size - ENDS_SEARCHED))
            xml += file.read()
        filled = re.findall(rb'\br="([A-Z]{1,3})(\d{1,7})"[^<>/]*><(?!/)', xml)
        letters = max((one for one, _ in filled), key=lambda one: (len(one), one), default=b"")
        columns = sum((code - 64) * 26**at for at, code in enumerate(reversed(letters)))
        rows = max((int(row) for _, row in filled), default=0)
        if rows * columns > MOST_EMPTY_CELLS + part.file_size:
            raise refusal("files.stray-cell", source=name, cell=f"{letters.decode()}{rows}")


def _with_runs_marked(packed: zipfile.ZipFile) -> bytes | None:
    """calamine joins a cell's raised or struck-out text to the rest, so that 10¹ would be 101."""

    def marked(run: re.Match[bytes]) -> bytes:
        start, text = run[1], run[2].decode(errors="replace")
        if re.search(rb'<strike(?! val="(?:0|false)")', start):
            return start + unseen(text).encode()
        return start + (raised(text) if b"superscript" in start else text).encode()

    changed = {}
    for name in packed.namelist():
        if "sharedStrings" in name or "worksheets/" in name:
            xml = packed.read(name)
            if b"superscript" in xml or b"<strike" in xml:
                changed[name] = _FORMATTED_RUN.sub(marked, xml)
    if not changed:
        return None
    with zipfile.ZipFile(file := io.BytesIO(), "w") as rewritten:
        for name in packed.namelist():
            rewritten.writestr(name, changed.get(name) or packed.read(name))
    return file.getvalue()


def read_workbook(content: bytes, name: str, sheet: str | None, most_megabytes: int) -> list[Cells]:
    """The sheet that was named, or else the visible ones."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    marked = None
    try:
        if content.startswith(b"PK"):
            packed = zipfile.ZipFile(io.BytesIO(content))
            if not has_workbook_parts(packed):
                raise refusal("files.zip-for-table", source=name)
            if sum(part.file_size for part in packed.infolist()) > 10 * most_megabytes * 1e6:
                raise refusal("files.workbook-too-large", source=name)
            _refuse_stray_cells(packed, name)
            marked = _with_runs_marked(packed)
        book = CalamineWorkbook.from_filelike(io.BytesIO(marked or content))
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
    return list(map(as_seen, sheets)) if marked else sheets
