"""Parameters for a transmission model."""

from typing import Any

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.options import MODELS
from jagswrap.analyses.parameters.report.lines import distribution_of
from jagswrap.analyses.parameters.report.match import NETWORK_MEASURES, match_sections
from jagswrap.analyses.parameters.report.model_files import model_files
from jagswrap.analyses.parameters.table import UNLABELLED
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import number
from jagswrap.report.changes import sensitivity_sections
from jagswrap.report.headline import Headline
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Section, formatted, interval
from jagswrap.report.terms import AVERAGE, DURATION_DISTRIBUTIONS

INTERVAL = "95% interval"  # a credible or a bootstrap interval, by the parameter's source
INTERVALS = (
    "Values from published tables have credible intervals, and those from individual records have "
    "bootstrap intervals. A value that rests on both combines the two. A distribution has its "
    "parameter's 95% interval, and is given only if it follows the draws within it. Otherwise, or "
    "to calibrate, use the rows of draws.csv, which keep the correlations within each result."
)
# What methods.jinja looks up
FOR_METHODS: dict[str, Any] = {
    "sheets": sheets,
    "measures": NETWORK_MEASURES,
    "models": MODELS,
    "distributions": DURATION_DISTRIBUTIONS,
    "average": AVERAGE,
}


def all_parameters(findings: Findings) -> Section:
    columns: dict[str, Any] = {
        "Name": "parameter",
        "Value": lambda row: number(row.value),
        INTERVAL: lambda row: interval(row.lower, row.upper),
        "Unit": "unit",
        "Meaning": "meaning",
        "Distribution": distribution_of,
        "Source": "source",
    }
    table = formatted(findings[sheets.PARAMETERS], columns)
    return Section("Every row of parameters.csv", [INTERVALS], table, in_terminal=True)


def lacking_sections(findings: Findings) -> list[Section]:
    if sheets.NOT_SUPPLIED not in findings:
        return []
    table = formatted(findings[sheets.NOT_SUPPLIED], {"Parameter": "parameter", "Why": "reason"})
    return [Section("Not supplied", table=table, in_terminal=True)]


def change_sections(findings: Findings, headline: Headline, target: str | None) -> list[Section]:
    """Each analysis lists a compartmental model's quantity first. No other takes the exit rate."""
    if schema.SENSITIVITIES not in findings:
        return []
    drawn = changes = findings[schema.SENSITIVITIES].replace({"input": UNLABELLED})
    if target == "compartments":
        drawn = changes.drop_duplicates(["input", "group", "assumption"])
    elif target:
        drawn = changes[changes["quantity"] != "exit rate"]
    return sensitivity_sections(changes, headline, drawn)


def page(findings: Findings, headline: Headline) -> Page:
    sections = [
        *match_sections(findings),
        *lacking_sections(findings),
        all_parameters(findings),
        *change_sections(findings, headline, findings.assumptions.target),
        *([methods(findings, **FOR_METHODS)] if sheets.MATCH in findings else []),
    ]
    model = MODELS[findings.assumptions.target]
    return Page(
        f"Parameters for {model}",
        sections,
        files=model_files(findings, findings[sheets.PARAMETERS]),
    )
