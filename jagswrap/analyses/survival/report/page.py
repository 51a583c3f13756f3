"""Partnership duration from a user's records."""

from typing import Any

import pandas as pd

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.assumptions import Assumptions
from jagswrap.analyses.survival.curves import horizon_of
from jagswrap.analyses.survival.report.figures import curves_at_risk, fits_over_curves
from jagswrap.core.findings import Findings
from jagswrap.core.wording import number
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Picture, Section, estimates_table, fixed, formatted, interval
from jagswrap.report.sections.accounting import account_sections
from jagswrap.report.terms import BOOTSTRAP, CONFIDENCE, DURATION_DISTRIBUTIONS, Terms

CURVES = Terms(
    "Curve",
    {"current": "current duration", "within_window": "begun within window"},
    interval=BOOTSTRAP,
)

MOST_CURVES, MOST_PANELS = 7, 8
_CLUSTERED = "clustered by respondent"
OVERALL = ("current", "unadjusted", "adjusted", "within_window")
MEANINGS = (
    "Use the adjusted curve: it allows for ongoing partnerships (right censoring) and for "
    "length-biased sampling by the window (left truncation). The unadjusted curve allows for "
    "censoring only, and the current duration for neither. The last curve uses only the "
    "partnerships that began within the window. The mean is a restricted mean, and a dash marks a "
    "quantile that the curve does not reach."
)
BANDS = "Any bands are pointwise 95% bootstrap intervals."
QUANTILES = {
    "q10": "10th centile",
    "q25": "25th centile",
    "median": "Median",
    "q75": "75th centile",
    "q90": "90th centile",
    "restricted_mean": "Mean",
}
_COX_MODELS = {"cox": "adjusted (cox)", "cox/unadjusted": "unadjusted (cox/unadjusted)"}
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


def _short(value: float) -> str:
    text = number(value)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def with_interval(row: Any) -> str:
    return f"{_short(row.estimate) or '–'} {interval(row.lower, row.upper, _short)}".strip()


def quantile_table(estimates: pd.DataFrame) -> pd.DataFrame:
    cells = {(row.case, row.quantity): with_interval(row) for row in estimates.itertuples()}
    columns = CURVES.columns(estimates["case"])
    for name in estimates["quantity"].unique():
        columns[QUANTILES[name]] = lambda row, name=name: cells.get((row.case, name), "")
    return formatted(estimates.drop_duplicates("case"), columns)


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else fixed(value, ".3f")


def cox_section(findings: Findings, variance: str = _CLUSTERED) -> Section:
    def ratio(value: float) -> str:
        return fixed(value, ".3f" if 0.01 < value < 1000 else ".3g")

    columns: dict[str, Any] = {
        "Model": lambda row: _COX_MODELS[row.case],
        "Term": "term",
        "Hazard ratio": lambda row: ratio(row.hazard_ratio),
        CONFIDENCE: lambda row: interval(row.lower, row.upper, ratio),
        "p": lambda row: _p(row.p_value),
    }
    text = (
        "A hazard ratio above 1 means that partnerships end sooner. Robust standard errors are "
        f"{variance}. The unadjusted model ignores left truncation."
    )
    table = formatted(findings[sheets.COX], columns)
    return Section("Cox regression", [text], table, in_terminal=True)


def _curves(findings: Findings, name: str, labels: dict[str, str]) -> Picture:
    size = (6.8, 3.9 + 0.2 * len(labels))
    return Picture(name, size, lambda f: curves_at_risk(f, findings, labels))


def page(findings: Findings[Assumptions]) -> Page:
    variance = "based on the survey's design" if findings.assumptions.by_design else _CLUSTERED
    if (effect := findings.design.design_effect) != 1:
        variance += f", with an assumed design effect of {effect:g}"
    counts, unit = findings[sheets.COUNTS], findings.rows[0]["unit"]
    estimates = findings.estimates[findings.estimates["case"].isin(counts["case"])]
    overall = {case: CURVES.term(case) for case in OVERALL if case in set(counts["case"])}
    sections = [
        Section(
            f"Duration in {unit}, with 95% bootstrap intervals",
            [MEANINGS],
            quantile_table(estimates),
            in_terminal=True,
        ),
        Section(
            "Partnership duration curves", [BANDS], picture=_curves(findings, "curves", overall)
        ),
    ]
    if groups := [case for case in counts["case"] if case.endswith("/adjusted")]:
        labels = {case: case.rpartition("/")[0] for case in groups[:MOST_CURVES]}
        text = [f"The first {MOST_CURVES} groups are drawn."] if len(groups) > MOST_CURVES else []
        if sheets.DIFFERENCE in findings:
            (test,) = findings[sheets.DIFFERENCE].itertuples()
            text.append(
                f"A log-rank test, {variance}, gives a chi-square of "
                f"{test.chi_square:.1f} on {test.df} df "
                f"(p {'= ' if test.p_value >= 0.001 else ''}{_p(test.p_value)})."
            )
        picture = _curves(findings, "groups", labels)
        sections.append(Section("Adjusted curves by group", text, None, picture, in_terminal=True))
    sections += [*_fit_sections(findings), *_network_sections(findings)]
    sections += [cox_section(findings, variance)] if sheets.COX in findings else []
    columns: dict[str, Any] = {
        **CURVES.columns(counts["case"]),
        "Partnerships": lambda row: f"{row.partnerships:,}",
        "Ended": lambda row: f"{row.ended:,}",
        f"Mean restricted to ({unit})": lambda row: _short(row.horizon),
        "Still ongoing then (%)": lambda row: f"{100 * row.left_at_horizon:.1f}",
    }
    sections += [
        *account_sections(findings),
        Section("What each curve rests on", table=formatted(counts, columns)),
        methods(findings, sheets=sheets, variance=variance, horizon_of=horizon_of),
    ]
    return Page("Partnership duration", sections)


def _fit_sections(findings: Findings) -> list[Section]:
    if sheets.DISTRIBUTIONS not in findings:
        return []
    compared, estimates = findings[sheets.DISTRIBUTIONS], findings.estimates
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


def _network_sections(findings: Findings) -> list[Section]:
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
