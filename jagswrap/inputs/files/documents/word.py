"""The tables of a Word file, with the captions above them and the footnotes below."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.documents.markup import footnotes_among
from jagswrap.inputs.files.documents.spanned import Cell, laid_out
from jagswrap.inputs.vocabulary import CAPTION

MOST_UNPACKED_MEGABYTES, MOST_TEXT_MEGABYTES = 300, 50  # in all, and without the pictures
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
# Word's Symbol font keeps these signs under codes of its own.
_SYMBOLS = {"B3": "≥", "A3": "≤", "B1": "±", "3C": "<", "3E": ">", "2D": "-", "2B": "+", "25": "%"}
_OLD_WORD = "WordDocument".encode("utf-16-le")


def is_word(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _OLD_WORD in content and "Workbook".encode("utf-16-le") not in content
    return content.startswith(b"PK\x03\x04") and b"word/document" in content


def _open(content: bytes, name: str) -> Any:
    import docx

    if not content.startswith(b"PK"):
        raise refusal("files.old-word", source=name)
    try:
        # zipfile never gives more of a part than the size that it declares.
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        text = sum(part.file_size for part in parts if "media/" not in part.filename)
        whole = sum(part.file_size for part in parts)
        if text <= MOST_TEXT_MEGABYTES * 1e6 and whole <= MOST_UNPACKED_MEGABYTES * 1e6:
            return docx.Document(io.BytesIO(content))
    except Exception as error:  # a damaged file fails in many ways
        raise refusal("files.bad-word", source=name, error=str(error)) from None
    raise refusal(
        "files.word-too-large", source=name, text=MOST_TEXT_MEGABYTES, whole=MOST_UNPACKED_MEGABYTES
    )


def _setting(element: Any, path: str) -> str | None:
    """A property's value, which is empty if it has none, and None if it is absent."""
    found = element.find("/".join(_W + step for step in path.split("/")))
    return None if found is None else str(found.get(f"{_W}val", ""))


def _count(element: Any, path: str, default: int) -> int:
    value = _setting(element, path) or ""
    return int(value) if value.isdecimal() and len(value) < 9 else default


def _run_text(run: Any) -> str:
    text = str(run.text)
    for symbol in run.iter(f"{_W}sym"):
        text = _SYMBOLS.get(symbol.get(f"{_W}char", "")[-2:].upper(), "\ufffd") + text
    text = "".join(_SYMBOLS.get(f"{ord(c) - 0xF000:X}", c) for c in text)
    if _setting(run, "rPr/u") not in (None, "none") and text.strip() in ("<", ">"):
        return f"{text.strip()}="  # an underlined sign is how many people type ≥
    is_raised = _setting(run, "rPr/vertAlign") == "superscript" and text.strip()
    return f"^{text}^" if is_raised else text


def _text(element: Any) -> str:
    """With tracked changes accepted."""
    paragraphs = [element] if element.tag == f"{_W}p" else element.iter(f"{_W}p")
    gone = (f"{_W}del", f"{_W}moveFrom")
    runs = ([r for r in p.iter(f"{_W}r") if r.getparent().tag not in gone] for p in paragraphs)
    return "\n".join("".join(map(_run_text, each)).replace("^^", "") for each in runs)


def _within(parent: Any, *tags: str) -> Iterator[Any]:
    """Its children of these kinds, including those that a content control wraps."""
    for child in parent:
        if child.tag in (f"{_W}sdt", f"{_W}sdtContent"):
            yield from _within(child, *tags)
        elif child.tag in [_W + tag for tag in tags]:
            yield child


def _rows(table: Any) -> list[list[Cell]]:
    rows, above = [], dict[int, Cell]()
    for row in _within(table, "tr"):
        if _setting(row, "trPr/del") is not None:
            continue
        cells, column = [], _count(row, "trPr/gridBefore", 0)
        for element in _within(row, "tc"):
            cell = Cell(_text(element), max(1, _count(element, "tcPr/gridSpan", 1)), 1, column)
            if _setting(element, "tcPr/vMerge") in ("", "continue") and column in above:
                above[column].down += 1
            else:
                above[column] = cell
                cells.append(cell)
            column += cell.across
        rows.append(cells)
    return rows


def read_word(content: bytes, name: str) -> list[Cells]:
    tables, texts = [], [list[str]()]  # the lines before each table, and after the last
    for element in _within(_open(content, name).element.body, "p", "tbl"):
        if element.tag == f"{_W}p":
            texts[-1] += Cell(_text(element)).lines
            continue
        for table in element.iter(f"{_W}tbl"):
            if table.find(f".//{_W}tbl") is None:
                tables.append(_rows(table))
                texts.append([])
    found = []
    for rows, before, after in zip(tables, texts, texts[1:], strict=False):
        near = before[-2:]
        start = next(
            (at for at in reversed(range(len(near))) if CAPTION.match(near[at])), len(near)
        )
        found.append(laid_out(rows, " ".join(near[start:]), "\n".join(footnotes_among(after))))
    return found
