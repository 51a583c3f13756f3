"""pyjags against rjags."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.page import Page, Section, formatted, number


def page(findings: Findings) -> Page:
    table = formatted(
        findings[schema.CROSSCHECK],
        {
            "Fit": "case",
            "Model file": "model",
            "Values compared": lambda row: f"{row.values:,}",
            "Largest difference": lambda row: number(row.largest_difference),
            "Draws": "verdict",
        },
    )
    text = "Both engines had the same model, data, starting values, generator and seeds."
    return Page("pyjags against rjags", [Section("Draw by draw", [text], table, in_terminal=True)])
