"""A page as one self-contained HTML file, or as a fragment for a notebook."""

import base64
import re
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from jagswrap.findings import Findings
from jagswrap.report.page import Page
from jagswrap.report.terminal import is_numeric

MOST_ROWS = 1000


def _with_code(text: str) -> Markup:
    """Escape the text, and set what stands between backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def to_html(page: Page, findings: Findings, images: dict[str, bytes] | None = None) -> str:
    """With `images`, the whole report; without, its main tables alone."""
    source = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(source)
    return template.render(
        page=page,
        findings=findings,
        whole=images is not None,
        images={name: base64.b64encode(png).decode() for name, png in (images or {}).items()},
        prose=_with_code,
        is_numeric=is_numeric,
        most_rows=MOST_ROWS,
    ).strip()
