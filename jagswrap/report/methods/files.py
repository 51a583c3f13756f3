"""methods.txt, and the supplement as text and in Word."""

import itertools
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from jagswrap.report.page import Section

_TITLE = "Supplementary methods"
_WIDEST_CELL = 44  # letters


def _table_as_text(table: pd.DataFrame) -> str:
    rows = [
        [textwrap.wrap(cell, _WIDEST_CELL, break_on_hyphens=False) or [""] for cell in row]
        for row in [table.columns, *table.itertuples(index=False)]
    ]
    widths = [max(map(len, itertools.chain(*column))) for column in zip(*rows, strict=True)]
    rows.insert(1, [["-" * width] for width in widths])
    lines = (line for row in rows for line in itertools.zip_longest(*row, fillvalue=""))
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _as_text(supplement: Sequence[Section]) -> Iterable[object]:
    yield _TITLE
    for section in supplement:
        yield from (section.title, *section.text)
        if section.table is not None:
            yield _table_as_text(section.table)


def _in_word(supplement: Sequence[Section]) -> bytes:
    from jagswrap.report.word import Document  # slow to load

    document = Document()
    document.heading(_TITLE, 1)
    for section in supplement:
        document.heading(section.title)
        for paragraph in section.text:
            document.paragraph(str(paragraph))
        if section.table is not None:
            document.table(section.table)
    return document.saved()


def write_methods(methods: Section, folder: Path) -> None:
    texts = {"methods.txt": methods.text, "supplement.txt": _as_text(methods.supplement)}
    for name, paragraphs in texts.items():
        (folder / name).write_text("\n\n".join(map(str, paragraphs)) + "\n", "utf-8")
    (folder / "supplement.docx").write_bytes(_in_word(methods.supplement))
