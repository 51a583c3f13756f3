"""Parameters for a transmission model."""

from typing import Any

import pandas as pd

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.options import MODELS
from jagswrap.analyses.parameters.report.match import NETWORK_MEASURES, match_sections
from jagswrap.analyses.parameters.report.model_files import model_files
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import number
from jagswrap.report.contents import sensitivity_table
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Section, formatted, interval
from jagswrap.report.terms import AVERAGE, DURATION_DISTRIBUTIONS

INTERVAL = "95% interval"  # a credible or a bootstrap interval, by the parameter's source
INTERVALS = (
    "Values from published tables have credible intervals, and those from individual records have "
    "bootstrap intervals. A value that rests on both combines the two."
)
# What methods.jinja and conversion.jinja look up
FOR_METHODS: dict[str, Any] = {
    "sheets": sheets,
    "measures": NETWORK_MEASURES,
    "models": MODELS,
    "distributions": DURATION_DISTRIBUTIONS,
    "average": AVERAGE,
}


def parameter_table(findings: Findings, *titles: str) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Parameter": "parameter",
        "Value": lambda row: number(row.value),
        INTERVAL: lambda row: interval(row.lower, row.upper),
        "Unit": "unit",
        "Meaning": "meaning",
        "Distribution": "distribution",
        "Match": lambda row: getattr(row, "match", ""),  # earlier releases saved none
        "Source": "source",
    }
    chosen = {title: columns[title] for title in ("Parameter", *titles)}
    return formatted(findings[sheets.PARAMETERS], chosen)


def lacking_sections(findings: Findings) -> list[Section]:
    if sheets.NOT_SUPPLIED not in findings:
        return []
    table = formatted(findings[sheets.NOT_SUPPLIED], {"Parameter": "parameter", "Why": "reason"})
    return [Section("Not supplied", table=table, in_terminal=True)]


def sensitivity_sections(findings: Findings) -> list[Section]:
    if schema.SENSITIVITIES not in findings:
        return []
    text = "Each row gives the change in an estimate under another assumption."
    table = sensitivity_table(findings[schema.SENSITIVITIES])
    return [Section("Sensitivity to assumptions", [text], table, in_terminal=True)]


def page(findings: Findings) -> Page:
    values = parameter_table(findings, "Value", INTERVAL, "Unit", "Meaning")
    sources = parameter_table(findings, "Distribution", "Match", "Source")
    uncertainty = (
        "Each distribution is a gamma or a lognormal fitted to that parameter's 95% interval. "
        "Where it is a poor match within that interval, or to calibrate, use "
        "the rows of draws.csv, which keep the correlations within each result."
    )
    sections = [
        *match_sections(findings),
        Section("Parameters", [INTERVALS], values, in_terminal=True),
        *lacking_sections(findings),
        *sensitivity_sections(findings),
        Section("Uncertainty and sources", [uncertainty], sources),
        *([methods(findings, **FOR_METHODS)] if sheets.MATCH in findings else []),
    ]
    model = MODELS[findings.assumptions.target]
    return Page(f"Parameters for {model}", sections, files=model_files(findings))
