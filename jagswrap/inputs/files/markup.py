"""The tables of an HTML page, and the cells of Markdown without their markup."""

import html
import re
from html.parser import HTMLParser

from jagswrap.inputs.files.cells import Cells, as_text

MOST_SPAN = 200


def is_html(text: str) -> bool:
    return bool(re.search(r"(?i)<tr[\s>]", text) and re.search(r"(?i)<t[dh][\s>]", text))


class _Tables(HTMLParser):
    """Each table follows the last in one sheet, with its caption as a row above it."""

    def __init__(self) -> None:
        super().__init__()
        self.cells = Cells([], [])
        self._taken: set[tuple[int, int]] = set()
        self._text: list[str] | None = None
        self._before = ""  # the last text outside a table that reads like its title
        self._hidden = 0

    def _new_row(self) -> None:
        self.cells.rows.append([])
        self.cells.numbers.append(len(self.cells.rows))

    def _close_cell(self) -> None:
        if self._text is not None:
            self.cells.rows[-1].append(as_text("".join(self._text)))
            self._text = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th", "tr", "caption", "table"):
            self._close_cell()
        if tag == "table" and self._before:
            self._new_row()
            self.cells.rows[-1].append(as_text(self._before))
            self._before = ""
        if tag in ("tr", "caption") or (tag in ("td", "th") and not self.cells.rows):
            self._new_row()
        if tag in ("td", "th", "caption"):
            self._open_cell(dict(attrs))
        elif tag in ("script", "style"):
            self._hidden += 1
        elif tag in ("sup", "br", "p", "div") and self._text is not None:
            self._text.append("^" if tag == "sup" else " ")

    def _open_cell(self, attributes: dict[str, str | None]) -> None:
        top, row = len(self.cells.rows) - 1, self.cells.rows[-1]
        while (top, len(row)) in self._taken:
            row.append("")
        spans = (
            re.match(r"\d{1,9}", attributes.get(name) or "") for name in ("rowspan", "colspan")
        )
        down, across = (min(max(int(span[0]), 1), MOST_SPAN) if span else 1 for span in spans)
        if down * across > 1 and len(self._taken) < MOST_SPAN**2:
            left = len(row)
            self.cells.merged.append((top, left, top + down - 1, left + across - 1))
            self._taken |= {(top + i, left + j) for i in range(down) for j in range(across)}
        self._text = []

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "caption", "table"):
            self._close_cell()
        elif tag in ("script", "style"):
            self._hidden = max(0, self._hidden - 1)
        elif tag == "sup" and self._text is not None:
            self._text.append("^")

    def handle_data(self, data: str) -> None:
        if self._hidden:
            return
        if self._text is not None:
            self._text.append(data)
        elif re.match(r"(?i)\s*(?:tab(?:le|leau|la|ela)|cuadro) \w?\d", data):
            self._before = data
        elif self._before and len(self._before) < 300:
            self._before += data


def read_html(text: str) -> Cells:
    parser = _Tables()
    parser.feed(text + "</table>")
    return parser.cells


def without_markdown(cell: str) -> str:
    cell = re.sub(r"(?i)</?sup>", "^", re.sub(r"(?i)<br ?/?>", " ", cell))
    cell = re.sub(r"(?i)</?(?:b|i|em|strong|u|sub)>|\*\*|__|`|^#+ ", "", cell)
    cell = re.sub(r"^[*_](.+)[*_]$", r"\1", cell)
    return as_text(html.unescape(re.sub(r"\\(?=\W)", "", cell)))
