"""The tables of a PDF, rebuilt from the positions of their words."""

import copy
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Level, Message, message
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.pdf.document import PdfFile
from jagswrap.inputs.files.pdf.shapes import PdfPage
from jagswrap.inputs.files.pdf.tables import tables_of
from jagswrap.inputs.files.pdf.wording import is_continued

MOST_PAGES = 1_000
MOST_PAGES_A_TABLE = 20
MOST_REMEMBERED = 8
# Several variables usually come from one report.
_LATELY_READ: dict[object, tuple[list[Cells], list[Message]]] = {}


def read_pdf(
    content: bytes,
    name: str,
    pages: Sequence[int] | None,
    progress: Callable[[int, int], None] | None,
) -> tuple[list[Cells], list[Message]]:
    """The tables that stand on the pages, wholly or in part, and cautions."""
    key = hashlib.sha256(content).digest(), name, tuple(pages or ())
    found = _LATELY_READ.pop(key, None) or _read(content, name, pages, progress)
    _LATELY_READ[key] = found
    for oldest in list(_LATELY_READ)[:-MOST_REMEMBERED]:
        _LATELY_READ.pop(oldest, None)
    return copy.deepcopy(found)


def _read(
    content: bytes,
    name: str,
    pages: Sequence[int] | None,
    progress: Callable[[int, int], None] | None,
) -> tuple[list[Cells], list[Message]]:
    with PdfFile(content, name) as document:
        asked = _checked(pages, document)
        read: dict[int, PdfPage] = {}
        for number, page in document.pages(asked):
            read[number] = page
            if progress:
                progress(len(read), len(asked))
        missed = list(_missed(read, name))
        for number in asked if pages else ():
            _follow(number, 1, read, document)
            _follow(number, -1, read, document)
    tables = tables_of(
        [(number, block) for number in sorted(read) for block in read[number].blocks]
    )
    return [table.cells() for table in tables if {*table.pages} & {*asked}], missed


def _checked(pages: Sequence[int] | None, document: PdfFile) -> list[int]:
    name, length = document.name, document.length
    if missing := [number for number in pages or () if not 1 <= number <= length]:
        raise refusal("files.no-page", source=name, page=missing[0], length=length)
    if (count := len(pages or range(length))) > MOST_PAGES:
        raise refusal("files.too-many-pages", source=name, count=count, most=MOST_PAGES)
    return sorted(set(pages or range(1, length + 1)))


def _follow(start: int, step: int, read: dict[int, PdfPage], document: PdfFile) -> None:
    """Read on, or back, for as long as a table may run over the edge of the page."""
    for number in range(start, start + step * MOST_PAGES_A_TABLE, step):
        blocks = read[number].blocks
        if number != start and any(b.caption and not is_continued(b.caption) for b in blocks):
            return
        runs_on = any(block.is_last for block in blocks)
        runs_back = any(is_continued(b.caption) or (b.is_first and not b.caption) for b in blocks)
        if number + step in read or not 1 <= number + step <= document.length:
            return
        if not (runs_on if step > 0 else runs_back):
            return
        read.update(document.pages([number + step]))


def _missed(read: dict[int, PdfPage], name: str) -> Iterator[Message]:
    for fault in ("scan", "fonts", "crowded", "damaged"):
        pages = sorted(number for number, page in read.items() if page.fault == fault)
        if not pages:
            continue
        is_all = len(pages) > len(read) / 2 and not any(page.blocks for page in read.values())
        said = message("files.pages-missed", source=name, pages=pages, cause=fault, is_all=is_all)
        if is_all:
            raise InputError(replace(said, level=Level.ERROR))
        yield said
