"""The sections that account for a file of records."""

from typing import Any

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.inputs.records.exclusions import bounds_sentences
from jagswrap.report.page import Section, formatted


def account_sections(findings: Findings) -> list[Section]:
    """Results that were saved by the first two releases have only a count of rows."""
    if schema.FLOW not in findings:
        if schema.ROWS not in findings:
            return []
        table = formatted(findings[schema.ROWS], {"Rows": lambda r: f"{r.rows:,}", "": "reason"})
        return [Section("Rows used and excluded", table=table, in_terminal=True)]
    steps: dict[str, Any] = {
        "Step": lambda row: f"  – {row.step}" if row.removed else row.step,
        "Removed": lambda row: f"{row.removed:,}" if row.removed else "",
        "Remaining": lambda row: f"{row.remaining:,}",
    }
    flow, text = formatted(findings[schema.FLOW], steps), bounds_sentences(findings, least=0)
    sections = [Section("From the file to the analysis", text, flow, in_terminal=True)]
    if schema.RECORD_CHECKS in findings:
        columns: dict[str, Any] = {"Check": "check", "Outcome": "outcome", "Finding": "finding"}
        checks = formatted(findings[schema.RECORD_CHECKS], columns)
        sections.insert(0, Section("The file, checked against itself", table=checks))
    return sections


def selected(findings: Findings) -> list[Message]:
    where = findings.design.where
    return [message("records.selected", where=where.replace("`", ""))] if where else []
