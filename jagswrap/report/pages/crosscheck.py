"""One engine against another."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.headlines.others import engines_compared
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
    title = " against ".join(engines_compared(findings))
    return Page(title, [Section("Draw by draw", [text], table, in_terminal=True)])
