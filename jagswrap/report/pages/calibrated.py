"""What the pages for duration and partners show under the calibrated method."""

from typing import Any

import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.page import Section, estimates_table, formatted
from jagswrap.report.pages.table_sections import of_one_reading
from jagswrap.report.terms import terms_for

_AVERAGE = "The model average includes the uncertainty about which distribution is right."
_RELEASED = "Words in brackets identify the rows in estimates.csv."
DURATION = (
    f"{_AVERAGE} Its intervals hold only if the assumptions do. The turnover rate is the inverse "
    "of the mean duration among entrants. The mean total duration among those surveyed is longer, "
    "because of length-biased sampling. A table determines the matched exit rate, and the "
    f"proportion who entered within a year, better than it does the mean. {_RELEASED}"
)
_EMPIRICAL = (
    "Real groups are seldom in a steady state, and no table shows by how much. These estimates are "
    "the model average, widened by the errors that it made in real populations whose durations are "
    "known. The matched exit rate gives a one-compartment model the prevalence that the whole "
    "distribution of durations would give."
)
PARTNERS = (
    f"{_AVERAGE} The mean and variance describe the count in the recall period. The rate is the "
    "mean number of new partners in a unit of time, and current partners are those held at one "
    f"moment. {_RELEASED}"
)


def _of_case(findings: Findings, *cases: str) -> pd.Series:
    return findings.estimates["case"].str.rpartition("/")[2].isin(cases)


def empirical_sections(findings: Findings) -> list[Section]:
    """Results that were saved by the first two releases have none."""
    rows = findings.estimates[_of_case(findings, "empirical")]
    if rows.empty:
        return []
    table = estimates_table(rows, terms_for(findings), named=False)
    title = "Estimates: allowing for errors in real populations (empirical)"
    return [Section(title, [_EMPIRICAL], table, in_terminal=True)]


def estimate_sections(findings: Findings, case: str, meaning: str) -> tuple[Section, Section]:
    """The model average, and the distributions behind it."""
    estimates, terms = findings.estimates, terms_for(findings)
    averaged = estimates_table(estimates[_of_case(findings, case)], terms, named=False)
    alone = estimates[~_of_case(findings, case, "empirical", "records")]
    return (
        Section(f"Estimates: {terms.case(case)}", [meaning], averaged, in_terminal=True),
        Section("Each distribution alone", table=estimates_table(alone, terms)),
    )


def weights_section(findings: Findings) -> Section:
    terms = terms_for(findings)
    columns: dict[str, Any] = {
        "Group": "group",
        "Distribution": lambda row: terms.case(row.family),
        "Deviance above the best": lambda row: f"{row.deviance_gap:.1f}",
        "Log marginal likelihood": lambda row: f"{row.log_evidence:z.1f}",
        "Weight": lambda row: f"{row.weight:.0%}",
    }
    text = "The marginal likelihood, shown relative to the highest, sets the weights. " + (
        "The exponential has no weight of its own, as the gamma and Weibull both include it."
        if findings.kind == "duration"
        else "The distributions that apply from 2 up have free proportions for 0 and 1 partners."
    )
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
