"""The tables of a web page or of an article's XML, and the cells of Markdown.

The parser expands no entities that a document defines, and follows no links.
"""

import email
import email.policy
import html
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from jagswrap.inputs.files.cells import Cells, as_text
from jagswrap.inputs.files.documents.spanned import Cell, laid_out
from jagswrap.inputs.files.documents.visible import (
    JOINT,
    UNKNOWN,
    UNSEEN_END,
    UNSEEN_START,
    captions,
    unseen,
)
from jagswrap.inputs.vocabulary import CAPTION

MOST_CAPTION, MOST_FOOTNOTES = 600, 2000  # letters
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "entry")
_BREAKS = {"br", "break", "p", "div", "li", "para", "simple-para", "fn", "title", "label", "hr"}
_BREAKS |= {"caption", "figcaption", "h1", "h2", "h3", "h4", "h5", "h6"}
_NOT_TEXT = ("script", "style", "tex-math", "annotation", "object-id", "alt-text")
_WRAPPERS = ("table-wrap", "figure")
_PICTURES = ("img", "svg", "inline-graphic", "glyph")
_PLAIN = {"b", "i", "u", "em", "strong", "bold", "italic", "span", "font", "nobr", "wbr"}
# In a tag's name and attributes
_IS_UNSEEN = re.compile(
    r"^(?:del|s|strike) |display: ?none|line-through|sr-only"
    r"|(?<!aria-)(?<!overflow: )(?<!overflow:)hidden"
)
_IS_MARK = re.compile(r"\bsup|foot|note|\bfn")
_IS_LINK = re.compile(r"(?:a|xref|cross-refs?) ")


def is_html(text: str) -> bool:
    """Or XML. One with no table counts too, so that the error can say so."""
    has_rows = re.search(r"(?i)<(?:\w+:)?(?:tr|row)[\s>]", text)
    has_cells = has_rows and re.search(r"(?i)<(?:\w+:)?(?:t[dh]|entry)[\s>]", text)
    return bool(has_cells or re.match(r"(?i)\s*<(?:!doctype|\?xml|html|article)", text))


def page_in_archive(content: bytes) -> bytes | None:
    """The page in a browser's "single file" (.mhtml), if this is one."""
    if not re.search(rb"(?im)^content-type: multipart/related", content[:2000]):
        return None
    parts = email.message_from_bytes(content, policy=email.policy.default).walk()
    pages = [p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html"]
    return b"\n".join(page for page in pages if isinstance(page, bytes))


@dataclass
class _Table:
    caption: str
    rows: list[list[Cell]] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)  # their names, in Elsevier's XML
    footnotes: str = ""
    caption_below: str = ""
    is_captioned_within: bool = False
    cell: list[str] | None = None  # the pieces of the one that is open
    is_frame: bool = False  # it holds another table, so it only lays out the page

    def close_cell(self) -> None:
        if self.cell is not None:
            self.rows[-1][-1].text, self.cell = "".join(self.cell), None

    def open_cell(self, attributes: dict[str, str]) -> None:
        def number(name: str, default: int) -> int:
            digits = re.match(r"\d{1,9}", attributes.get(name, ""))
            return max(int(digits[0]), default) if digits else default

        cell = Cell("", number("colspan", 1), number("rowspan", 1) + number("morerows", 0))
        start = attributes.get("namest") or attributes.get("colname")
        if start in self.columns:
            cell.column = self.columns.index(start)
            if (end := attributes.get("nameend")) in self.columns:
                cell.across = max(1, self.columns.index(end) - cell.column + 1)
        self.rows += [] if self.rows else [[]]
        self.rows[-1].append(cell)
        self.cell = []


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._outside: list[str] = []  # the text since the last table or wrapper began or ended
        self._above: _Table | None = None  # the table that this text follows
        self._hidden = 0
        self._closing: list[
            tuple[str, str]
        ] = []  # each open tag of a cell, and what its end writes

    def _write(self, text: str) -> None:
        cell = self._open[-1].cell if self._open else None
        if not self._hidden:
            (self._outside if cell is None else cell).append(text)

    def take_outside(self, closes_wrapper: bool = False) -> str:
        """Give the table above its footnotes, and return any caption for the next."""
        lines = Cell("".join(self._outside)).lines
        self._outside = []
        starts = [at for at, line in enumerate(lines) if CAPTION.match(line)]
        cut = starts[-1] if starts and len(lines) - starts[-1] <= 4 else len(lines)
        caption = " ".join(
            lines[cut : cut + 2]
            if cut < len(lines) and _is_label(lines[cut])
            else lines[cut : cut + 1]
        )
        if self._above and closes_wrapper:
            self._above.caption = self._above.caption or caption[:MOST_CAPTION]
            self._above.footnotes = "\n".join(lines[:cut])[:MOST_FOOTNOTES]
            self._above.is_captioned_within = True
        elif self._above:
            notes = footnotes_among(lines[:cut])
            self._above.footnotes = "\n".join(notes)
            if len(notes) in starts:
                self._above.caption_below = lines[len(notes)][:MOST_CAPTION]
        self._above = None
        return caption[:MOST_CAPTION]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, table = tag.rpartition(":")[2], self._open[-1] if self._open else None
        attributes = {name: value or "" for name, value in attrs}
        if tag == "table":
            if table:
                table.is_frame = True
                self._outside += ["\n", *(table.cell or [])]
            self._open.append(_Table(self.take_outside()))
            self.tables.append(self._open[-1])
        elif tag in _WRAPPERS and not table:
            self.take_outside()
        elif table and tag in (*_ROWS, *_CELLS):
            table.close_cell()
            if not table.rows:  # a caption inside the table overrules one before it
                inner = as_text("".join(self._outside))[:MOST_CAPTION]
                named = CAPTION.match(inner) or not _is_label(table.caption)
                table.caption = (inner if named else f"{table.caption} {inner}") or table.caption
                table.is_captioned_within = bool(CAPTION.match(inner))
                self._outside = []
            self._closing = []
            table.rows.append([]) if tag in _ROWS else table.open_cell(attributes)
        elif table and tag == "colspec":
            table.columns.append(attributes.get("colname", ""))
        elif table and table.cell is not None and tag not in _NOT_TEXT:
            start, end = _effect(tag, attributes, "".join(table.cell[-3:]))
            if (start, end) == ("^", "^") and any(end == outer for _, outer in self._closing[-20:]):
                start = end = ""  # it is within a mark already
            self._write(start)
            self._closing.append((tag, end))
        elif tag == "sup":
            self._write("^")
            self._closing.append((tag, "^"))
        self._hidden += tag in _NOT_TEXT
        self._write("\n" * (tag in _BREAKS))

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        while tag in dict(self._closing[-20:]):  # those inside it end too
            inner, end = self._closing.pop()
            self._write(end)
            if inner == tag:
                break
        self._write("\n" * (tag in _BREAKS))
        self._hidden = max(0, self._hidden - (tag in _NOT_TEXT))
        if self._open and tag in (*_ROWS, *_CELLS, "table"):
            self._open[-1].close_cell()
        if self._open and tag == "table":
            self._above = self._open.pop()
        elif tag in _WRAPPERS and not self._open:
            self.take_outside(closes_wrapper=True)

    def handle_data(self, data: str) -> None:
        self._write(re.sub(r"[\r\n]", " ", data))


def _effect(tag: str, attributes: dict[str, str], before: str) -> tuple[str, str]:
    """What stands for the start and the end of a tag within a cell."""
    described = f"{tag} {attributes.get('class', '')} {attributes.get('style', '')}".lower()
    if tag in _PICTURES:
        words = attributes.get("alt") or attributes.get("name")
        return (
            words if words is not None and len(words) < 40 else UNKNOWN * ("alt" not in attributes)
        ), ""
    if "hidden" in attributes or _IS_UNSEEN.search(described):
        return UNSEEN_START, UNSEEN_END
    follows_text = bool(re.search(rf"[\w)\]%+]{JOINT}*$", before))
    if tag == "sup" or (follows_text and (_IS_MARK.search(described) or _IS_LINK.match(described))):
        return "^", "^"
    return ("", "") if tag in _PLAIN and "class" not in attributes else (JOINT, JOINT)


def _is_label(line: str) -> bool:
    """`Table 2.` alone, whose title is on the next line."""
    return bool((match := CAPTION.match(line)) and not line[match.end() :].strip(" .:"))


def footnotes_among(lines: list[str]) -> list[str]:
    """Of the lines below a table, those at the start that are no ordinary prose."""
    marked = r"(?i)[*†‡§¶#^]|[a-h\d][.)]? |(?:notes?|sources?|abbreviations?|data|values|figures)\b"
    count = next((at for at, line in enumerate(lines) if not re.match(marked, line)), len(lines))
    return [line[:MOST_FOOTNOTES] for line in lines[: min(count, 12)]]


def read_html(text: str) -> list[Cells]:
    page = _Page()
    page.feed(text + "</table>")
    page.take_outside()
    for table in page.tables:
        table.close_cell()
    tables = [table for table in page.tables if table.rows and not table.is_frame]
    loose = [table for table in tables if not table.is_captioned_within]
    sides = [table.caption for table in loose], [table.caption_below for table in loose]
    for table, caption in zip(loose, captions(*sides), strict=True):
        table.caption = caption
    return [laid_out(table.rows, table.caption, table.footnotes) for table in tables]


def without_markdown(cell: str) -> str:
    cell = re.sub(r"(?i)</?sup>", "^", re.sub(r"(?i)<br ?/?>", " ", cell))
    cell = re.sub(
        r"\[\^(\w{1,7})\]",
        r"^\1^",
        re.sub(r"(?i)(?:~~|<del>|<s>)(.*?)(?:~~|</del>|</s>)", unseen(r"\1"), cell),
    )
    cell = re.sub(r"(?<=\S)\[\[?(\w{1,3})\]?\]\([^()]*\)", r"^\1^", cell)  # a link to a footnote
    cell = re.sub(r"(?i)</?(?:b|i|em|strong|u|sub)>|\*\*|__|`|^#+ ", "", cell)
    cell = re.sub(r"^[*_](.+)[*_]$", r"\1", cell)
    return as_text(html.unescape(re.sub(r"\\(?=\W)", "", cell)))
