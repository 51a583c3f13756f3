"""The tables of a Word file, with the captions above them and the footnotes below."""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.documents.markup import footnotes_among
from jagswrap.inputs.files.documents.spanned import Cell, laid_out
from jagswrap.inputs.files.documents.visible import (
    JOINT,
    SYMBOLS,
    UNKNOWN,
    captions,
    raised,
    unseen,
)
from jagswrap.inputs.vocabulary import CAPTION, is_continued

MOST_UNPACKED_MEGABYTES, MOST_TEXT_MEGABYTES = 300, 50  # in all, and without the pictures
MOST_PARAGRAPHS, MOST_TAGS = 200_000, 3_000_000  # a report of 300 pages has a fifth as many
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_OLD_WORD = "WordDocument".encode("utf-16-le")


def is_word(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _OLD_WORD in content and "Workbook".encode("utf-16-le") not in content
    return content.startswith(b"PK\x03\x04") and b"word/document" in content


def _has_few_tags(xml: bytes) -> bool:
    """Empty ones pack into almost nothing, but each costs time and memory."""
    return xml.count(b"<") <= MOST_TAGS and len(re.findall(rb"<\w+:p[ />]", xml)) <= MOST_PARAGRAPHS


def _open(content: bytes, name: str) -> Any:
    import docx

    if not content.startswith(b"PK"):
        raise refusal("files.old-word", source=name)
    try:
        # zipfile never gives more of a part than the size that it declares.
        packed = zipfile.ZipFile(io.BytesIO(content))
        texts = [part for part in packed.infolist() if "media/" not in part.filename]
        text, whole = (sum(part.file_size for part in some) for some in (texts, packed.infolist()))
        is_small = text <= MOST_TEXT_MEGABYTES * 1e6 and whole <= MOST_UNPACKED_MEGABYTES * 1e6
        if is_small and _has_few_tags(b"".join(map(packed.read, texts))):
            return docx.Document(io.BytesIO(content))
    except Exception as error:  # a damaged file fails in many ways
        raise refusal("files.bad-word", source=name, error=str(error)) from None
    raise refusal(
        "files.word-too-large",
        source=name,
        paragraphs=MOST_PARAGRAPHS,
        text=MOST_TEXT_MEGABYTES,
        whole=MOST_UNPACKED_MEGABYTES,
    )


def _setting(element: Any, path: str, attribute: str = "val") -> str | None:
    """A property's value, which is empty if it has none, and None if it is absent."""
    found = element.find("/".join(_W + step for step in path.split("/")))
    return None if found is None else str(found.get(_W + attribute, ""))


def _count(element: Any, path: str, default: int) -> int:
    value = _setting(element, path) or ""
    return int(value) if value.isdecimal() and len(value) < 9 else default


class _Text:
    """A document's text as it is shown, with tracked changes accepted."""

    def __init__(self, document: Any) -> None:
        styles = document.styles.element.iter(f"{_W}style")
        self._styles = {style.get(f"{_W}styleId"): style for style in styles}

    def of(self, element: Any) -> str:
        paragraphs = [element] if element.tag == f"{_W}p" else element.iter(f"{_W}p")
        return "\n".join("".join(map(self._run, p.iter(f"{_W}r", f"{_M}r"))) for p in paragraphs)

    def _format(self, run: Any, name: str, attribute: str = "val") -> str | None:
        """The run's own setting, or else that of its style, or of one on which that is based."""
        owner, style = run, _setting(run, "rPr/rStyle")
        for _ in range(10):
            value = _setting(owner, f"rPr/{name}", attribute)
            if value is not None or style not in self._styles:
                return value
            owner = self._styles[style]
            style = _setting(owner, "basedOn")
        return None

    def _is_on(self, run: Any, *names: str) -> bool:
        return any(
            self._format(run, name) not in (None, "0", "false", "off", "none") for name in names
        )

    def _run(self, run: Any) -> str:
        if run.getparent().tag in (f"{_W}del", f"{_W}moveFrom"):
            return ""
        if run.tag == f"{_M}r":
            return _of_equation(run)
        text = _with_symbols(run, self._format(run, "rFonts", "ascii") == "Symbol")
        if self._is_on(run, "vanish", "strike", "dstrike"):
            return unseen(text)
        if self._is_on(run, "u") and text.strip() in ("<", ">"):
            return f"{text.strip()}="  # an underlined sign is how many people type ≥
        if (alignment := self._format(run, "vertAlign")) == "superscript":
            return raised(text)
        is_moved = alignment == "subscript" or self._is_on(run, "position")
        return f"{JOINT}{text}{JOINT}" if is_moved else text


def _of_equation(run: Any) -> str:
    text = "".join(part.text or "" for part in run.iter(f"{_M}t"))
    within = run.getparent().tag.removeprefix(_M)
    if within == "sup":
        return raised(text)
    return text if within == "oMath" else f"{JOINT}{text}{JOINT}"


def _with_symbols(run: Any, is_symbol_font: bool) -> str:
    text = str(run.text)
    for symbol in run.iter(f"{_W}sym"):
        code = re.search("[0-9A-Fa-f]{2}$", symbol.get(f"{_W}char", ""))
        text = SYMBOLS.get(chr(int(code[0], 16)) if code else "", UNKNOWN) + text
    for picture in run.iterchildren(f"{_W}drawing", f"{_W}object", f"{_W}pict"):
        described = list(filter(None, (part.get("descr") for part in picture.iter())))
        text = (described[0] if described and len(described[0]) < 3 else UNKNOWN) + text
    # Word also stores the Symbol font's characters at their codes plus 0xF000.
    codes = {chr(0xF000 + ord(code)): sign for code, sign in SYMBOLS.items()}
    return text.translate(str.maketrans(codes | (SYMBOLS if is_symbol_font else {})))


def _within(parent: Any, *tags: str) -> Iterator[Any]:
    """Its children of these kinds, including those that a content control wraps."""
    for child in parent:
        if child.tag in (f"{_W}sdt", f"{_W}sdtContent"):
            yield from _within(child, *tags)
        elif child.tag in [_W + tag for tag in tags]:
            yield child


def _rows(table: Any, text: _Text) -> list[list[Cell]]:
    rows, above = [], dict[int, Cell]()
    for row in _within(table, "tr"):
        if _setting(row, "trPr/del") is not None:
            continue
        cells, column = [], _count(row, "trPr/gridBefore", 0)
        for element in _within(row, "tc"):
            cell = Cell(text.of(element), max(1, _count(element, "tcPr/gridSpan", 1)), 1, column)
            if _setting(element, "tcPr/vMerge") in ("", "continue") and column in above:
                above[column].down += 1
            else:
                above[column] = cell
                cells.append(cell)
            column += cell.across
        rows.append(cells)
    return rows


def read_word(content: bytes, name: str) -> list[Cells]:
    tables: list[list[list[Cell]]] = []
    texts = [list[str]()]  # the lines before each table, and after the last
    document = _open(content, name)
    text = _Text(document)
    for element in _within(document.element.body, "p", "tbl"):
        if element.tag == f"{_W}p":
            texts[-1] += Cell(text.of(element)).lines
            continue
        for table in element.iter(f"{_W}tbl"):
            if table.find(f".//{_W}tbl") is not None:
                continue
            rows = _rows(table, text)
            if (
                tables
                and all(map(is_continued, texts[-1]))
                and (same := _repeated(tables[-1], rows))
            ):
                tables[-1] += rows[same:]
                texts[-1] = []
            else:
                tables.append(rows)
                texts.append([])
    above = list(map(_caption_ending, texts[:-1]))
    below = [
        next(filter(CAPTION.match, after[: len(footnotes_among(after)) + 1]), "")
        for after in texts[1:]
    ]
    return [
        laid_out(rows, caption, "\n".join(footnotes_among(after[after[:1] == [caption] :])))
        for rows, caption, after in zip(tables, captions(above, below), texts[1:], strict=True)
    ]


def _repeated(earlier: list[list[Cell]], later: list[list[Cell]]) -> int:
    """How many rows of headings a table repeats, where it was cut in two at the end of a page."""
    pairs = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(earlier, later, strict=False))
    return sum(1 for _ in pairs)


def _caption_ending(lines: list[str]) -> str:
    """A caption may take two paragraphs."""
    near = lines[-2:]
    starts = [at for at, line in enumerate(near) if CAPTION.match(line)]
    return " ".join(near[starts[-1] :]) if starts else ""
