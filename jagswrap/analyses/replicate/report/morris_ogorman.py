"""The replication of Morris & O'Gorman (1998)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap.analyses.concurrency.report import in_words, shown
from jagswrap.analyses.replicate import sheets
from jagswrap.core.findings import Findings
from jagswrap.core.wording import number
from jagswrap.report.drawing import colour, legend_above, line_style, log_scale
from jagswrap.report.headline import Headline, Row, row_of, stated
from jagswrap.report.methods.references import MORRIS
from jagswrap.report.page import Page, Picture, Section, fixed, formatted, interval, percent

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DATES = {
    "true": "true dates",
    "error/strict": "with error, strict",
    "error/inclusive": "with error, inclusive",
}
TITLES = {
    "1": "Table 1. Concurrency (%)",
    "2": "Table 2. Classification after error (% of all people)",
    "3": "Table 3. Waiting intervals and crossovers (months)",
    "4": "Table 4. Length of overlap (months)",
    "5": "Table 5. Pairings of spouses (s) and non-spouses (n) (%)",
    "a2": "Table A2. Types of partner (%) and their durations (months)",
}
RATES = {
    "gain_0": "Daily chance of a new partner, with none",
    "gain_1": "The same, with one partner",
    "gain_2": "The same, with two partners",
    "lose_spousal": "Daily chance of losing a spouse",
    "lose_nonspousal": "The same, for another partner",
    "spousal": "Proportion of new partners who are spouses",
}
# An illustration, in years before the interview: partners 2 and 3 overlap for one.
EXAMPLE = ((2.0, 0.2), (5.5, 3.0), (8.0, 4.5))


def _comparison(table: pd.DataFrame, is_tuned: bool) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Dates": lambda row: DATES[row.case],
        "Measure": lambda row: in_words(row.quantity),
        "Published": lambda row: shown(row.published, row.unit),
        "Fitted" if is_tuned else "Reproduced": lambda row: shown(row.reproduced, row.unit),
        "Central 95% of studies": lambda row: interval(
            row.lower, row.upper, lambda end: shown(end, row.unit)
        ),
        "Within it": lambda row: "yes" if row.within_spread else "no",
    }
    if is_tuned:
        columns["Target"] = lambda row: "yes" if row.case == "true" else "no"
    return formatted(
        table.sort_values("case", key=lambda c: c.map(list(DATES).index), kind="stable"), columns
    )


def _intervals(figure: Figure) -> None:
    axes = figure.subplots()
    axes.axvspan(EXAMPLE[2][1], EXAMPLE[1][0], color="0.9")
    axes.text(5, 1.3, "overlap", ha="center")
    for partner, ends in enumerate(EXAMPLE, start=1):
        axes.plot(ends, [partner] * 2, "o-", color=colour(partner - 1), linewidth=2.5)
        for letter, years in zip("se", ends, strict=True):
            axes.text(years, partner - 0.17, f"{letter}{partner}", ha="center")
    axes.set_yticks([1, 2, 3], [f"Partner {partner}" for partner in (1, 2, 3)])
    axes.set(xlim=(0, 8.5), ylim=(3.4, 0.4), xlabel="Years before the interview")


def _units(figure: Figure, chances: pd.DataFrame) -> None:
    axes, names = figure.subplots(), list(chances)[1:]
    for index, name in enumerate(names):
        axes.plot(chances["true_days"], chances[name], **line_style(index))
    log_scale(axes, "x")
    axes.set(xlabel="True time before the interview (days)", ylabel="Probability of the unit")
    legend_above(figure, names)


def _readings(findings: Findings) -> Section:
    columns: dict[str, Any] = {
        "Reading": "reading",
        "One partner (%)": lambda row: percent(row.one_partner),
        "Spouse, months": lambda row: fixed(row.spouse_months, ".0f"),
        "Waiting, months": lambda row: fixed(row.waiting_months, ".0f"),
        "Any (%)": lambda row: percent(row.any),
        "Error, strict": lambda row: fixed(100 * row.change_strict, "+.1f"),
        "Error, inclusive": lambda row: fixed(100 * row.change_inclusive, "+.1f"),
    }
    published = ["published", 0.379, 100.8, 8, 0.333, 0.053, 0.053]
    rows = findings[sheets.READINGS]
    rows = pd.concat([pd.DataFrame([published], columns=rows.columns), rows])
    rates = "no published parameter is changed"
    if findings.assumptions.tune:
        rates = "all use the rates that were fitted with the readings taken here"
    text = (
        f"Each row changes one reading; {rates}. Spouse is the mean duration when partner 1 is "
        "one. The last columns are the points that date errors add."
    )
    return Section("What the paper leaves open", [text], formatted(rows, columns), in_terminal=True)


def _fitted_rates(findings: Findings) -> Section:
    columns: dict[str, Any] = {
        "Rate": "rate",
        "Meaning": lambda row: RATES[row.rate],
        "Published": lambda row: number(row.published),
        "Fitted": lambda row: number(row.fitted),
        "Ratio": lambda row: fixed(row.ratio, ".2f"),
    }
    text = [
        "The targets were all the published values for true dates, in Tables 1, 3, 4, 5 and A2. "
        "The values with date errors, in Tables 1, 2, 4 and 5, were not targets. But they come "
        "from the same simulated people, so the test lies in the change that errors make.",
        "The targets say little about gain_0 and gain_2, so a weak pull towards the published "
        "rates holds those two in place. Do not take them as estimates for any population.",
    ]
    table = formatted(findings[sheets.TUNED_RATES], columns)
    return Section("The fitted rates", text, table, in_terminal=True)


def page(findings: Findings) -> Page:
    is_tuned = findings.assumptions.tune
    rows = pd.concat([findings[sheets.STUDY_TABLES[name]] for name in TITLES])
    counts = rows.groupby("case")["within_spread"].agg(["sum", "size"])
    within = "; ".join(
        f"{inside} of {total} ({DATES[case]})" for case, inside, total in counts.itertuples()
    )
    summary = (
        f"The study of 1,000 simulated people was repeated {findings.assumptions.repeats} times. "
        f"Each {'fitted' if is_tuned else 'reproduced'} value is the mean over those studies. The "
        f"published values that lie within the central 95% of them number {within}. The paper "
        "gives no rule for equal dates, so its results with error are set beside both."
    )
    tables = [
        Section(
            title,
            table=_comparison(findings[sheets.STUDY_TABLES[name]], is_tuned),
            in_terminal=name == "1",
        )
        for name, title in TITLES.items()
    ]
    figures = [
        Section(
            "Figure 1. Partnership intervals",
            ["In this illustration, s marks first sex and e marks last sex."],
            picture=Picture("figure-1", (5.5, 2.2), _intervals),
        ),
        Section(
            "Figure 2. The unit in which a date is reported",
            picture=Picture(
                "figure-2", (6, 2.8), lambda f: _units(f, findings[sheets.UNIT_CHOICE])
            ),
        ),
    ]
    sections = [Section("Agreement", [summary], in_terminal=True), tables[0], _readings(findings)]
    title = f"{MORRIS}, repeated"
    if is_tuned:
        title = f"{MORRIS}: fitted, not reproduced"
        sections.insert(0, _fitted_rates(findings))
    return Page(title, [*sections, *tables[1:], *figures])


def _fitted_headline(findings: Findings, row: Row, level: str, published: float) -> Headline:
    added = findings.estimates.query("quantity == 'any_change'").set_index("case")["estimate"]
    return Headline(
        [
            f"With rates fitted to the results of {MORRIS}, {level}",
            "This is fitted, not reproduced: that value was a target, so agreement with it is no "
            "independent check.",
            f"Date errors, which were not a target, add {100 * added['error/strict']:.1f} "
            f"percentage points by the strict rule for ties and "
            f"{100 * added['error/inclusive']:.1f} by the inclusive rule, against the published "
            f"{100 * published:.1f}.",
        ],
        [row],
    )


def headline(findings: Findings) -> Headline:
    table = findings[sheets.STUDY_TABLES["1"]].set_index(["case", "quantity"])
    published, row = table.loc[("true", "any"), "published"], row_of(findings, "true", "any")
    assert row
    level = (
        f"{stated(row, 'central 95% of studies')} have overlapping partnerships here, against the "
        f"published {published:.1%}."
    )
    if findings.assumptions.tune:
        added = table.loc[("error/strict", "any"), "published"] - published
        return _fitted_headline(findings, row, level, added)
    return Headline(
        [
            f"In the simulation of {MORRIS}, {level}",
            "The paper leaves several rules of its simulation open; a table below tries each.",
        ],
        [row],
    )
