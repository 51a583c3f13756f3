"""The sections that account for a file of records."""

from typing import Any

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import counted, number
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
    sections = [Section("From the file to the analysis", text, flow, in_terminal=True, leads=True)]
    if schema.RECORD_CHECKS in findings:
        columns: dict[str, Any] = {"Check": "check", "Outcome": "outcome", "Finding": "finding"}
        checks = formatted(findings[schema.RECORD_CHECKS], columns)
        sections.insert(0, Section("The file, checked against itself", table=checks, leads=True))
    return sections


_BOUNDED = {
    "restricted_mean": "the mean duration",
    "mean_degree": "the mean degree",
    "point_prevalence": "the prevalence",
    "any": "the prevalence",
}


def selected(findings: Findings) -> list[str]:
    where = (findings.design.where or findings.settings.get("where", "")).replace("`", "")
    return [f"The analysis covers only the people for whom `{where}`."] if where else []


def _between(row: Any) -> str:
    if row.unit == "proportion":
        return f"from {number(100 * row.lowest)}% to {number(100 * row.highest)}%"
    return f"from {number(row.lowest)} to {number(row.highest)} {row.unit}"


def bounds_sentences(findings: Findings, least: float = schema.MOST_MOVED) -> list[str]:
    """About the answers that could move by more than the proportion `least`."""
    rows = findings[schema.BOUNDS].itertuples() if schema.BOUNDS in findings else ()
    moved = [
        row
        for row in rows
        if max(row.highest - row.estimate, row.estimate - row.lowest) > least * row.estimate + 1e-12
    ]
    if not moved:
        return []
    if moved[0].case == "records":
        return [
            f"{counted(moved[0].excluded, 'respondent')} gave no usable answer. If they were all "
            "like the lowest or the highest twentieth of the others, the records' own mean could "
            f"be {_between(moved[0])}."
        ]
    ranges = ", and ".join(f"{_BOUNDED[row.quantity]} could be {_between(row)}" for row in moved)
    what = counted(moved[0].excluded, "excluded partnership")
    return [f"Depending on the true dates of {what}, {ranges}."]
