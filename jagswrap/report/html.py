"""A page as one self-contained HTML file, or its answer as a fragment for a notebook."""

import base64
import re
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, worded
from jagswrap.core.names import Voice
from jagswrap.report.answer import answer
from jagswrap.report.changes import FIGURE
from jagswrap.report.page import Page, is_numeric

MOST_ROWS = 1000
LONGEST_WORD = 20  # letters; a longer name, path or hash may break anywhere
MOST_ROOMY_COLUMNS = 6


def _with_code(text: str) -> Markup:
    """Escape the text, and set what stands between backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _cell(tag: str, text: str, numeric: bool, marks: str = "") -> Markup:
    """A cell that can wrap, so that no table is wider than the page."""
    is_long = any(len(word) > LONGEST_WORD for word in text.split())
    classes = " ".join(["number"] * numeric + ["long"] * is_long)
    content = escape(text)
    if numeric and tag == "td":  # an interval moves to the next line whole
        content = Markup(re.sub(r"\(.*\)|.* to .*", r"<span>\g<0></span>", content))
    if marks:
        content += Markup("&nbsp;<sup>{}</sup>").format(marks)
    attribute = Markup(' class="{}"').format(classes) if classes else ""
    return Markup("<{0}{1}>{2}</{0}>").format(tag, attribute, content)


def to_html(
    page: Page, findings: Findings, voice: Voice, images: dict[str, bytes] | None = None
) -> str:
    """With `images`, the whole report; without, its answer alone, for a Python notebook."""
    source = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(source)
    shown = answer(page.headline, findings.cautions, voice)
    drawn = (section for section in page.sections if section.picture)
    return template.render(
        page=page,
        answer=shown,
        brief=shown.table.drop(columns="Distribution", errors="ignore"),
        figure=min(drawn, key=lambda one: one.picture.name != FIGURE, default=None),  # type: ignore[union-attr]
        log=[one for one in findings.said if one.level is Level.LOG],
        whole=images is not None,
        images={name: base64.b64encode(png).decode() for name, png in (images or {}).items()},
        prose=lambda text: _with_code(worded(text, voice)),
        cell=_cell,
        most_roomy_columns=MOST_ROOMY_COLUMNS,
        is_numeric=is_numeric,
        most_rows=MOST_ROWS,
    ).strip()
