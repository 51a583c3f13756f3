"""The fitted distributions and the network, on the page of `survival`."""

from typing import Any

from jagswrap.analyses.survival.report.figures import fits_over_curves
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.report.page import Picture, Section, estimates_table, fixed, formatted
from jagswrap.report.terms import (
    BOOTSTRAP,
    DURATION_DISTRIBUTIONS,
    Terms,
)

FITTED = Terms(
    "Distribution",
    DURATION_DISTRIBUTIONS,
    {
        "sd": "SD",
        "single_share": "proportion of single encounters",
        "ongoing_age": "mean current duration of ongoing partnerships",
        "two_or_more": "proportion with two or more partners",
        "no_partner": "proportion with no partner in the year",
        "two_or_more_in_year": "proportion with two or more in the year",
        "debut_mean": "mean age at first sex",
        "debut_sd": "SD of age at first sex",
        "debut_women_mean": "women's mean age at first sex",
        "debut_women_sd": "SD of women's age at first sex",
        "debut_men_mean": "men's mean age at first sex",
        "debut_men_sd": "SD of men's age at first sex",
        "new_partner_rate": "rate of new partners, by counting",
        "single_rate": "rate of single encounters",
    },
    BOOTSTRAP,
)

MOST_PANELS = 8


def fit_sections(findings: Findings) -> list[Section]:
    if schema.DISTRIBUTIONS not in findings:
        return []
    compared, estimates = findings[schema.DISTRIBUTIONS], findings.estimates
    groups = list(dict.fromkeys(case.rpartition("/")[0] for case in compared["case"]))[:MOST_PANELS]
    size = (6.8, 3.8 if len(groups) == 1 else 0.5 + 2.6 * -(-len(groups) // 2))
    picture = Picture("fits", size, lambda figure: fits_over_curves(figure, findings, groups))
    columns: dict[str, Any] = {
        **FITTED.columns(compared["case"]),
        "AIC above the best": lambda row: fixed(row.aic_gap, ",.1f"),
        "Largest gap to the curve (percentage points)": lambda row: fixed(
            100 * row.largest_gap, ".1f"
        ),
        "Mean beyond the data (%)": lambda row: fixed(100 * row.extrapolated, ".0f"),
    }
    meaning = (
        "Each distribution describes new partnerships that outlast their first encounter. Single "
        "encounters are a separate proportion, and are not in the mean."
    )
    table = estimates_table(estimates[estimates["case"].isin(compared["case"])], FITTED)
    guide = "With survey weights or clusters, the AIC is only a guide."
    return [
        Section("Fitted distributions", [meaning], table, in_terminal=True),
        Section(
            "Which distribution fits best", [guide], formatted(compared, columns), picture, True
        ),
    ]


def network_sections(findings: Findings) -> list[Section]:
    estimates = findings.estimates
    cases = estimates.loc[estimates["quantity"] == "mean_degree", "case"]
    if cases.empty:
        return []
    meaning = (
        "The mean degree is the number of ongoing partnerships per person. Their current duration "
        "is the time since first sex; because of length-biased sampling, it can be far longer than "
        "the duration of a typical new partnership."
    )
    table = estimates_table(estimates[estimates["case"].isin(cases)], FITTED, named=False)
    return [Section("The network at the interview", [meaning], table, in_terminal=True)]
