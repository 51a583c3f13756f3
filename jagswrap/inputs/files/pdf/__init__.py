"""The tables of a PDF, rebuilt from the positions of their words."""

import copy
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Level, Message, message
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.pdf.document import PdfFile
from jagswrap.inputs.files.pdf.search import likely_pages
from jagswrap.inputs.files.pdf.shapes import PdfPage
from jagswrap.inputs.files.pdf.tables import tables_of
from jagswrap.inputs.vocabulary import is_continued

MOST_PAGES = 1_000
MOST_PAGES_A_TABLE = 20
MOST_REMEMBERED = 8
MOST_PAGES_UNSEARCHED = 12
# Several variables usually come from one report.
_LATELY_READ: "dict[object, Found]" = {}


type Progress = Callable[[int, int], None]
type Found = tuple[list[Cells], list[Message]]  # tables, and messages about the pages


def read_pdf(
    content: bytes, name: str, pages: Sequence[int] | None, words: str, progress: Progress | None
) -> Iterator[Found]:
    """The tables that stand on the pages, wholly or in part.

    In a long report, those of the pages that have the `words` come first. Each later item has more
    pages, for a caller that has yet to find what it wants.
    """
    key = hashlib.sha256(content).digest(), name, tuple(pages or ())
    if key not in _LATELY_READ:
        with PdfFile(content, name) as document:
            asked, read = _checked(pages, document), dict[int, PdfPage]()
            if words and not pages and document.length > MOST_PAGES_UNSEARCHED:
                said = message("files.pages-searched", source=name, length=len(asked), words=words)
                for likely in likely_pages(document.texts(), words):
                    tables, missed = _read(document, likely, read, progress, may_refuse=False)
                    yield tables, [*missed, said]
            _LATELY_READ[key] = _read(document, asked, read, progress, may_refuse=True)
    found = _LATELY_READ[key] = _LATELY_READ.pop(key)
    for oldest in list(_LATELY_READ)[:-MOST_REMEMBERED]:
        _LATELY_READ.pop(oldest, None)
    yield copy.deepcopy(found)


def _read(
    document: PdfFile,
    asked: list[int],
    read: dict[int, PdfPage],
    progress: Progress | None,
    may_refuse: bool,
) -> Found:
    """`read` holds the pages so far, and gains these and any on which their tables run."""
    unread = [number for number in asked if number not in read]
    for done, (number, page) in enumerate(document.pages(unread), start=1):
        read[number] = page
        if progress:
            progress(done, len(unread))
    missed = list(_missed({number: read[number] for number in asked}, document.name, may_refuse))
    for number in asked:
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
        own = [b.caption for b in blocks if b.caption and not b.has_caption_below]
        if number != start and not all(map(is_continued, own)):
            return
        runs_on = any(block.is_last for block in blocks)
        runs_back = any(
            is_continued(b.caption) or (b.is_first and b.caption not in own) for b in blocks
        )
        is_read = number + step in read and not read[number + step].was_skipped
        if is_read or not 1 <= number + step <= document.length:
            return
        if not (runs_on if step > 0 else runs_back):
            return
        read.update(document.pages([number + step], may_skip=False))


def _missed(read: dict[int, PdfPage], name: str, may_refuse: bool) -> Iterator[Message]:
    for fault in ("scan", "fonts", "crowded", "damaged"):
        pages = sorted(number for number, page in read.items() if page.fault == fault)
        if not pages:
            continue
        is_most = may_refuse and len(pages) > len(read) / 2
        is_all = is_most and not any(page.blocks for page in read.values())
        said = message("files.pages-missed", source=name, pages=pages, cause=fault, is_all=is_all)
        if is_all:
            raise InputError(replace(said, level=Level.ERROR))
        yield said
