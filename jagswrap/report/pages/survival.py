"""Partnership duration from a user's records."""

from typing import Any

import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.page import Page, Picture, Section, fixed, formatted, interval, number
from jagswrap.report.pages.survival_fits import fit_methods, fit_sections, network_sections
from jagswrap.report.survival_figures import curves_at_risk

MOST_CURVES = 7
CASES = {
    name: name.replace("_", " ") for name in ("current", "unadjusted", "adjusted", "within_window")
}
MEANINGS = (
    "Use adjusted: it allows for ongoing partnerships (censoring) and for the window's bias "
    "towards long ones (left truncation). Current is the time so far. Unadjusted allows for "
    "censoring only. The last curve uses only partnerships begun inside the window. A dash marks a "
    "quantile that the curve does not reach."
)
PAPER = (
    "Burington B, Hughes JP, Whittington WLH, Stoner B, Garnett G, Aral SO, Holmes KK (2010). "
    "Estimating duration in partnership studies: issues, methods and examples."
)


def _short(value: float) -> str:
    text = number(value)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def with_interval(row: Any) -> str:
    return f"{_short(row.estimate) or '–'} {interval(row.lower, row.upper, _short)}".strip()


def _case_in_words(case: str) -> str:
    return case.replace("within_window", CASES["within_window"])


def quantile_table(estimates: pd.DataFrame) -> pd.DataFrame:
    cells = estimates.assign(cell=[with_interval(row) for row in estimates.itertuples()])
    wide = cells.pivot(index="case", columns="quantity", values="cell")
    wide = wide.loc[estimates["case"].unique(), estimates["quantity"].unique()].fillna("")
    wide = wide.rename(index=_case_in_words, columns={"restricted_mean": "mean"})
    return wide.rename_axis(index="Case").reset_index()


def rows_section(findings: Findings) -> Section:
    table = formatted(findings[schema.ROWS], {"Rows": lambda r: f"{r.rows:,}", "": "reason"})
    return Section("Rows used and set aside", table=table, in_terminal=True)


def bootstrap_sentence(settings: dict[str, Any]) -> str:
    if not settings["bootstrap"]:
        return ""
    units = "primary sampling units" if "psu" in settings else "respondents"
    return (
        f" Intervals are the 2.5th and 97.5th percentiles of {settings['bootstrap']:,} bootstrap "
        f"samples of {units}{' within strata' if 'strata' in settings else ''}."
    )


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else fixed(value, ".3f")


def _clustered(findings: Findings) -> str:
    return (
        "based on the survey's design"
        if findings.settings.get("by_design")
        else "clustered by respondent"
    )


def cox_section(findings: Findings) -> Section:
    def ratio(value: float) -> str:
        return fixed(value, ".3f" if 0.01 < value < 1000 else ".3g")

    columns: dict[str, Any] = {
        "Case": "case",
        "Term": "term",
        "Hazard ratio": lambda row: ratio(row.hazard_ratio),
        "95% interval": lambda row: interval(row.lower, row.upper, ratio),
        "p": lambda row: _p(row.p_value),
    }
    text = (
        f"A ratio above 1 means that partnerships end sooner. Errors are {_clustered(findings)}. "
        "The unadjusted model ignores the truncation."
    )
    table = formatted(findings[schema.COX], columns)
    return Section("Cox regression", [text], table, in_terminal=True)


def _curves(findings: Findings, name: str, labels: dict[str, str]) -> Picture:
    unit, size = findings.rows[0]["unit"], (6.8, 3.9 + 0.2 * len(labels))
    return Picture(name, size, lambda f: curves_at_risk(f, findings, labels, unit))


def page(findings: Findings) -> Page:
    settings, counts, unit = findings.settings, findings[schema.COUNTS], findings.rows[0]["unit"]
    estimates = findings.estimates[findings.estimates["case"].isin(counts["case"])]
    overall = {case: label for case, label in CASES.items() if case in set(counts["case"])}
    sections = [
        Section(
            f"Duration in {unit}, with 95% intervals",
            [MEANINGS],
            quantile_table(estimates),
            in_terminal=True,
        ),
        Section("Curves", ["Bands are pointwise."], picture=_curves(findings, "curves", overall)),
    ]
    if groups := [case for case in counts["case"] if case.endswith("/adjusted")]:
        labels = {case: case.rpartition("/")[0] for case in groups[:MOST_CURVES]}
        text = [f"The first {MOST_CURVES} groups are drawn."] if len(groups) > MOST_CURVES else []
        if schema.DIFFERENCE in findings:
            (test,) = findings[schema.DIFFERENCE].itertuples()
            text.append(
                f"Log-rank test, {_clustered(findings)}: chi-square {test.chi_square:.1f} on "
                f"{test.df} df, p {'= ' if test.p_value >= 0.001 else ''}{_p(test.p_value)}."
            )
        picture = _curves(findings, "groups", labels)
        sections.append(Section("Adjusted curves by group", text, None, picture, in_terminal=True))
    sections += [*fit_sections(findings), *network_sections(findings)]
    sections += [cox_section(findings)] if schema.COX in findings else []
    columns: dict[str, Any] = {
        "Case": lambda row: _case_in_words(row.case),
        "Partnerships": lambda row: f"{row.partnerships:,}",
        "Ended": lambda row: f"{row.ended:,}",
        f"Mean is up to ({unit})": lambda row: _short(row.horizon),
        "Still going then (%)": lambda row: f"{100 * row.left_at_horizon:.1f}",
    }
    weights = [
        text
        for name, text in (
            ("weight", "survey weights"),
            ("total", "weights for subsampled partners"),
        )
        if settings.get(name)
    ]
    window = settings["window"]
    methods = (
        "We estimated the distribution of partnership duration with the product-limit estimator, "
        "censoring ongoing partnerships at last sex and allowing for left truncation by the "
        f"sampling window{f' of {window}' if window else ''} (Burington et al. 2010)"
        f"{', with ' + ' and '.join(weights) if weights else ''}.{bootstrap_sentence(settings)}"
        f"{fit_methods(findings)} We used jagswrap {findings.versions['jagswrap']}."
    )
    sections += [
        rows_section(findings),
        Section("What each curve rests on", table=formatted(counts, columns)),
        Section("Methods", [methods, PAPER]),
    ]
    return Page("Partnership duration", sections)
