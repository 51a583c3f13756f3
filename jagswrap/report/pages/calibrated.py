"""What the pages for duration and partners say under the calibrated method."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.page import Section, estimates_table, formatted
from jagswrap.report.pages import table_sections as shared

DURATION = [
    "The combined case carries the doubt between families. Duration is the mean stay of "
    "those who enter, and turnover is its inverse: the rate that a transmission model needs. "
    "The eventual stay is that of those sampled, who are more often long stayers. The SD is of "
    "entrants' stays. Newcomers are those who entered within a year, which a table settles best.",
]
PARTNERS = [
    "The adjusted case carries the doubt between families. Reported and variance "
    "describe the count in the recall period. Rate is the mean number of new partners in a unit of "
    "time, and current the mean number held at one moment.",
]


def estimate_sections(
    findings: Findings, case: str, meanings: list[str]
) -> tuple[Section, Section]:
    """The case to use, and the families behind it."""
    estimates = findings.estimates
    chosen = estimates["case"].str.rpartition("/")[2] == case
    return (
        Section("Estimates", meanings, estimates_table(estimates[chosen]), in_terminal=True),
        Section("Each family alone", table=estimates_table(estimates[~chosen])),
    )


def families_section(findings: Findings) -> Section:
    columns: dict[str, Any] = {
        "Group": "group",
        "Family": "family",
        "Deviance above the best": lambda row: f"{row.deviance_gap:.1f}",
        "Log evidence": lambda row: f"{row.log_evidence:z.1f}",
        "Weight": lambda row: f"{row.weight:.0%}",
    }
    text = (
        "Evidence is the marginal likelihood, against the best family's; it sets the weights. "
        + (
            "The exponential has none of its own, as gamma and Weibull both include it."
            if findings.kind == "duration"
            else "The spike families have free shares for 0 and 1."
        )
    )
    table = formatted(findings[schema.FAMILIES], columns)
    return Section("How well each family fits", [text], table, in_terminal=True)


def methods_section(findings: Findings, model: str) -> Section:
    summaries = [
        name for name in ("mean", "sd", "median", "quartiles") if findings.settings.get(name)
    ]
    parts = [f"the published {name}" for name in summaries]
    if schema.STRATA in findings:
        parts.insert(0, "the published shares, as a multinomial at their effective sample size")
    text = (
        f"{model} The likelihood was that of {' and '.join(parts)}, and families were averaged by "
        f"their marginal likelihood. {shared.sampling_sentence(findings, 'median')}"
    )
    return Section("Methods", [text, shared.PAPER])
