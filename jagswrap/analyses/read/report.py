"""A published table, as it was read."""

import textwrap
from typing import Any

import pandas as pd

from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.wording import abridged
from jagswrap.inputs.vocabulary import CAPTION
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline
from jagswrap.report.page import Page, Section, interval, percent
from jagswrap.report.sections.source import AS_READ, confirmation

MOST_GROUPS_ACROSS, MOST_CATEGORIES_ACROSS = 4, 7
MOST_VARIABLES = 12
_SUMMARIES = {"mean": "Mean", "sd": "SD", "median": "Median", "q1": "Q1", "q3": "Q3"}


def _column(table: dict[str, Any]) -> dict[str, str]:
    cells = {}
    for category in table["strata"]:
        ends = (
            ""
            if category["lower"] is None
            else interval(category["lower"], category["upper"], percent)
        )
        cells[category["label"]] = f"{percent(category['share'])}% {ends}".strip()
    for name, value in table["summaries"].items():
        if value is not None:
            cells[_SUMMARIES[name]] = f"{value:.4g}"
    return cells | {"Effective n": f"{table['size']:,.0f}" if table["size"] else "not printed"}


def _laid_out(groups: dict[str, dict[str, str]]) -> pd.DataFrame:
    """Groups across, or categories across, or else one row for each pair: whichever fits a page."""
    frame = pd.DataFrame(groups).fillna("")
    if len(groups) <= MOST_GROUPS_ACROSS:
        return frame.reset_index(names="")
    if len(frame) <= MOST_CATEGORIES_ACROSS:
        return frame.T.reset_index(names="")
    rows = [(group, *cell) for group, cells in groups.items() for cell in cells.items()]
    return pd.DataFrame(rows, columns=["Group", "Category", "As read"])


def _contents(tables: list[dict[str, Any]]) -> Page:
    def variables(table: dict[str, Any]) -> str:
        unread = [f"{name or 'unnamed'} (not readable as it is)" for name in table["unread"]]
        names = [*(name or "unnamed" for name in table["variables"]), *unread]
        return abridged(names, MOST_VARIABLES, "; ")

    rows = [
        {
            "Page": str(table["page"] or ""),
            "Table": table["table"],
            "Caption": textwrap.shorten(
                CAPTION.sub("", table["caption"], 1).lstrip(" .:|–-"), 110, placeholder="…"
            ),
            "Variables": variables(table) or "–",
        }
        for table in tables
    ]
    shown = pd.DataFrame(rows)
    shown = shown if shown["Page"].any() else shown.drop(columns="Page")
    return Page(
        "The tables of the document",
        [Section("Tables, likely ones first", [], shown, in_terminal=True)],
    )


def page(findings: Findings) -> Page:
    if contents := findings.contents:
        return _contents(contents)
    sections = []
    for variable in dict.fromkeys(table["variable"] for table in findings.as_read):
        tables = [table for table in findings.as_read if table["variable"] == variable]
        shown = _laid_out({table["group"] or "All": _column(table) for table in tables})
        text = [f"The unit is {tables[0]['unit']}."] if tables[0]["unit"] else []
        if recall := tables[0].get("printed", {}).get("recall"):
            text.append(f"The recall period is {recall}.")
        if number := tables[0].get("page"):
            text.append(f"It is on page {number}.")
        sections.append(Section(variable or "The table", text, shown, in_terminal=True))
    return Page(AS_READ, sections)


def headline(findings: Findings) -> Headline:
    if "dhs_columns" in findings.given:
        return Headline([message("read.dhs-recode", file=findings.origin.table)])
    if contents := findings.contents:
        usable = sum(len(table["variables"]) for table in contents)
        source, count = findings.origin.table, len(contents)
        listing = message("read.listed", source=source, tables=count, variables=usable)
        return Headline([listing, message("read.choose")])
    variables, groups = (
        len({one[key] for one in findings.as_read}) for key in ("variable", "group")
    )
    return Headline(
        [
            message("read.read", variables=variables, groups=groups),
            *(confirmation(findings.as_read) or [message("read.check")]),
        ]
    )


REPORT = Report(headline, page)
