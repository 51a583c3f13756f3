"""A published table, as it was read."""

from typing import Any

import pandas as pd

from jagswrap.findings import Findings
from jagswrap.report.page import Page, Section, interval, percent

_SUMMARIES = {"mean": "Mean", "sd": "SD", "median": "Median", "q1": "Q1", "q3": "Q3"}


def _column(table: dict[str, Any]) -> dict[str, str]:
    cells = {}
    for stratum in table["strata"]:
        ends = (
            ""
            if stratum["lower"] is None
            else interval(stratum["lower"], stratum["upper"], percent)
        )
        cells[stratum["label"]] = f"{percent(stratum['share'])}% {ends}".strip()
    for name, value in table["summaries"].items():
        if value is not None:
            cells[_SUMMARIES[name]] = f"{value:.4g}"
    return cells | {"Effective n": f"{table['size']:,.0f}"}


def page(findings: Findings) -> Page:
    sections = []
    for variable in dict.fromkeys(table["variable"] for table in findings.as_read):
        own = [table for table in findings.as_read if table["variable"] == variable]
        frame = pd.DataFrame({table["group"] or "All": _column(table) for table in own})
        frame = frame.T if len(own) > 4 else frame
        text = [f"Unit: {own[0]['unit']}."] if own[0]["unit"] else []
        shown = frame.fillna("").reset_index(names="")
        sections.append(Section(variable or "The table", text, shown, in_terminal=True))
    return Page("The table as it was read", sections)
