"""What the pages for duration and partners show under the calibrated method."""

from typing import Any

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.report.page import Section, estimates_table, formatted
from jagswrap.report.sections.table_sections import of_case, of_one_reading
from jagswrap.report.terms import Terms

_AVERAGE = "The model average includes the uncertainty about which distribution is right."
_RELEASED = "Words in brackets identify the rows in estimates.csv."


def estimate_sections(
    findings: Findings, terms: Terms, case: str, meaning: str
) -> tuple[Section, Section]:
    """The model average, and the distributions behind it."""
    estimates, text = findings.estimates, f"{_AVERAGE} {meaning} {_RELEASED}"
    averaged = estimates_table(estimates[of_case(findings, case)], terms, named=False)
    alone = estimates[~of_case(findings, case, "empirical", "records", "counted")]
    return (
        Section(f"Estimates: {terms.case(case)}", [text], averaged, in_terminal=True),
        Section("Each distribution alone", table=estimates_table(alone, terms)),
    )


def weights_section(findings: Findings, terms: Terms, remark: str) -> Section:
    columns: dict[str, Any] = {
        "Group": "group",
        "Distribution": lambda row: terms.case(row.family),
        "Deviance above the best": lambda row: f"{row.deviance_gap:.1f}",
        "Log marginal likelihood": lambda row: f"{row.log_evidence:z.1f}",
        "Weight": lambda row: f"{row.weight:.0%}",
    }
    text = f"The marginal likelihood, shown relative to the highest, sets the weights. {remark}"
    table = formatted(findings[schema.FAMILIES], columns)
    texts = [text, *_whose_weights(findings)]
    return Section("How well each distribution fits", texts, table, in_terminal=True)


def _whose_weights(findings: Findings) -> list[str]:
    if schema.FAMILIES_BY_EDGES in findings:
        return [
            "Each weight is the mean over the readings of the category boundaries, as in the "
            "estimate. The deviance and the marginal likelihood are those of the reading "
            "`completed`; families-by-edges.csv has all three figures for every reading."
        ]
    # Results that earlier releases saved have the weights of one reading.
    return of_one_reading(findings, "These figures")
