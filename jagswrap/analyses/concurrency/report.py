"""Concurrency in a user's records."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jagswrap.analyses.concurrency import DATE_ERROR, DENOMINATORS
from jagswrap.analyses.concurrency.assumptions import Assumptions
from jagswrap.analyses.concurrency.measures import DHS_RULE, TIE_RULES
from jagswrap.core.findings import Findings
from jagswrap.report.changes import Change
from jagswrap.report.contents import Report
from jagswrap.report.drawing import colour, legend_above, panels, point_style, shortened
from jagswrap.report.headline import Headline, Row, lines_of, row_of, with_meanings
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Picture, Section, fixed, formatted, interval
from jagswrap.report.sections.accounting import account_sections
from jagswrap.report.terms import BOOTSTRAP

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DRAWN = 12
_WORDS = {
    "any": "any overlap",
    "point_prevalence": "at 6 months before (UNAIDS)",
    "cumulative_prevalence": "in the past year (UNAIDS)",
    "concurrent_share": "of those with 2+ that year (UNAIDS)",
}
_MEANINGS = {
    "point_prevalence": "Two or more partners six months before the interview",
    "any": "Any partnerships that overlapped",
}
_LABELS = {"point_prevalence": "point prevalence of concurrency", "any": "any concurrency"}
_NUMBERS = ("estimate", "lower", "upper")
_PREVALENCE = "any|overlap|point|cumulative|concurrent"


def in_words(quantity: str) -> str:
    name, bracket, kinds = _WORDS.get(quantity, quantity).partition("[")
    name = re.sub(r"^(\w+)_(mean|median)", r"\2_\1", name).replace("waiting", "waiting_time")
    name = re.sub(r"_(\d)_(\d)", r", partners \1 and \2", name).replace("_", " ")
    return f"{name} {bracket}{kinds}".strip()


def shown(value: float, unit: str, sign: str = "") -> str:
    return fixed(value * (100 if unit == "proportion" else 1), f"{sign}.1f")


def _cell(row: Any, value: float, sign: str = "") -> str:
    ends = interval(row.lower, row.upper, lambda end: shown(end, row.unit, sign))
    return f"{shown(value, row.unit, sign) or '–'} {ends}".strip()


def _side_by_side(rows: pd.DataFrame, column: str = "estimate", sign: str = "") -> pd.DataFrame:
    cells = np.array([_cell(row, getattr(row, column), sign) for row in rows.itertuples()])
    parts = rows["case"].str.rpartition("/")
    table = pd.DataFrame({"Group": parts[0], "Measure": rows["quantity"].map(in_words)})
    table = table[parts[2] == TIE_RULES[0]]
    for rule in TIE_RULES:
        table[rule.capitalize()] = cells[parts[2] == rule]
    if (by_dhs := parts[2] == DHS_RULE).any():  # it has only the point prevalence
        is_point = rows["quantity"][table.index] == "point_prevalence"
        table["DHS's rule"] = ""
        table.loc[is_point, "DHS's rule"] = cells[by_dhs]
    return (
        table.replace({"Group": {"": "All"}})
        if table["Group"].any()
        else table.drop(columns="Group")
    )


def _beside_dhs(flags: pd.DataFrame, estimates: pd.DataFrame) -> Section:
    ours = {(row.case, row.quantity): _cell(row, row.estimate) for row in estimates.itertuples()}
    columns: dict[str, Any] = {
        "Group": lambda row: row.case.rpartition("/")[0],
        "Measure": lambda row: in_words(row.quantity),
        "DHS's flag": lambda row: _cell(row, row.estimate),
    }
    for rule, title in {DHS_RULE: "DHS's rule", **{r: r.capitalize() for r in TIE_RULES}}.items():
        columns[title] = lambda row, rule=rule: ours.get(
            (row.case.removesuffix("dhs") + rule, row.quantity), ""
        )
    text = (
        "These flags are the file's own. DHS's rule for the past year is not known exactly, so no "
        "other figure need equal that flag."
    )
    return Section(
        "Beside DHS's own flags (%)", [text], formatted(flags, columns), in_terminal=True
    )


def _draw(figure: Figure, rows: pd.DataFrame, rules: tuple[str, ...]) -> None:
    parts = rows["case"].str.rpartition("/")
    groups = list(parts[0].unique())[:MOST_DRAWN]
    for axes, group in zip(
        panels(figure, len(groups), 3, sharex=True, sharey=True), groups, strict=True
    ):
        quantities = rows["quantity"][(parts[0] == group) & (parts[2] == TIE_RULES[0])]
        for index, rule in enumerate(rules):
            drawn = rows[(parts[0] == group) & (parts[2] == rule)]
            y = pd.Index(quantities).get_indexer(drawn["quantity"]) + 0.25 * index - 0.125
            axes.hlines(y, 100 * drawn["lower"], 100 * drawn["upper"], color=colour(index))
            axes.plot(100 * drawn["estimate"], y, **point_style(index))
        axes.set_yticks(range(len(quantities)), quantities.map(in_words))
        axes.set(ylim=(len(quantities) - 0.5, -0.5))
        if group in groups[-3:]:  # the lowest panel of its column
            axes.set_xlabel("Prevalence (%)")
            axes.tick_params(labelbottom=True)
        axes.set_title(shortened(group, 22) or "All")
    axes.set_xlim(left=0)
    legend_above(figure, rules, point_style)


def _leads_with_dhs(findings: Findings[Assumptions]) -> bool:
    return bool(findings.design.preset and row_of(findings, DHS_RULE, "point_prevalence"))


def page(findings: Findings[Assumptions]) -> Page:
    assumed, estimates = findings.assumptions, findings.estimates
    if DATE_ERROR in findings:
        estimates = estimates[: -len(findings[DATE_ERROR])]

    def named(pattern: str) -> pd.DataFrame:
        return estimates[estimates["quantity"].str.match(pattern)]

    rules = (
        f"These are among {assumed.denominator}. Under the strict rule, each partnership "
        "starts before the other ends; under the inclusive rule, an equal date counts too. Rounded "
        "dates are often equal, so report both."
    )
    if estimates["case"].eq(DHS_RULE).any():
        rules += (
            " By DHS's rule (dhs-rule), a partner counts if first sex was six or more months ago "
            "and last sex under six."
        )
    if len(findings[DENOMINATORS]) > MOST_DRAWN:
        rules += f" The figure shows everyone, and the first {MOST_DRAWN - 1} groups."
    lengths = (
        "The length of an overlap is the time for which both partnerships were in progress. The "
        "waiting time is the gap between two that do not overlap. The crossover runs from the "
        "start of the more recent to the end of the other. Partner 1 is the most recent."
    )
    drawn = named("any|overlap|point|cumulative")
    groups = min(MOST_DRAWN, len(findings[DENOMINATORS]))
    size = (5.5 if groups == 1 else 7.4, 0.5 + 2.4 * -(-groups // 3))
    marked = (*TIE_RULES, DHS_RULE) if _leads_with_dhs(findings) else TIE_RULES
    picture = Picture("prevalence", size, lambda figure: _draw(figure, drawn, marked))
    shares, months = map(_side_by_side, (named(_PREVALENCE), named("length|waiting|crossover")))
    sections = [
        Section(f"Prevalence (%), with {BOOTSTRAP}s", [rules], shares, picture, True),
        Section(
            f"Overlaps and gaps in months, with {BOOTSTRAP}s",
            [lengths],
            months,
            in_terminal=groups == 1,
        ),
    ]
    if len(flags := estimates[estimates["case"].str.fullmatch("(.*/)?dhs")]):
        sections.insert(1, _beside_dhs(flags, estimates))
    pairings = named("pairing")
    # Most pairs of many types never occur.
    pairings = pairings[pairings.groupby("quantity")["estimate"].transform("max") > 0]
    if len(pairings):
        text = ["These are proportions of the overlapping pairs. The more recent partner is first."]
        table = _side_by_side(pairings)
        sections.append(Section("Pairings (%)", text, table, in_terminal=len(table) <= 12))
    if DATE_ERROR in findings:
        text = [
            "This is a sensitivity analysis, not a correction: the reported dates already hold "
            f"errors, and more were added {assumed.repeats} times. Each cell is the mean "
            "shift, in percentage points or months, with its 95% range."
        ]
        moved = findings[DATE_ERROR]
        is_main = moved["quantity"].str.match(_PREVALENCE)
        main, rest = (_side_by_side(moved[one], "shift", "+") for one in (is_main, ~is_main))
        sections += [
            Section("How far date errors move prevalence", text, main, in_terminal=True),
            Section("How far date errors move the rest", table=rest),
        ]
    columns: dict[str, Any] = {"Group": "group", "Respondents": "respondents"}
    columns |= {"With a partner": "with_partner", "With two or more": "with_several"}
    sections += [
        *account_sections(findings),
        Section("Denominators", table=formatted(findings[DENOMINATORS], columns)),
        methods(
            findings, everyone=findings.rows_in(DENOMINATORS)[0], by_dhs=_leads_with_dhs(findings)
        ),
    ]
    return Page("Concurrent partnerships", sections)


def _main(findings: Findings[Assumptions]) -> tuple[str, str]:
    """The rule for equal dates, and the quantity."""
    quantity = "point_prevalence" if row_of(findings, "strict", "point_prevalence") else "any"
    return DHS_RULE if _leads_with_dhs(findings) else "strict", quantity


def headline(findings: Findings[Assumptions]) -> Headline:
    rule, quantity = _main(findings)
    lines = [
        replace(line, row=line.row | {"unit": "%"} | {key: 100 * line.row[key] for key in _NUMBERS})
        for line in lines_of(findings, rule, {quantity: _LABELS[quantity]})
    ]
    named = (row_of(findings, one, quantity) for one in dict.fromkeys([rule, *TIE_RULES]))
    among = findings.assumptions.denominator
    by_rule = "by DHS's rule" if rule == DHS_RULE else "where equal dates are no overlap"
    sentences = [
        f"This is the proportion of {among} with {_MEANINGS[quantity].lower()}, {by_rule}."
    ]
    return Headline(sentences, list(filter(None, named)), lines, BOOTSTRAP)


def changes(findings: Findings[Assumptions], _: str | None) -> Iterator[Change]:
    rule, quantity = _main(findings)
    estimates = {
        row["case"]: row["estimate"] for row in findings.rows if row["quantity"] == quantity
    }
    if not (main := estimates[rule]):
        return
    for other, words in (("strict", "never"), ("inclusive", "always")):
        if other != rule:
            assumption = f"Equal dates {words} count as overlap"
            yield Change("", assumption, "prevalence", estimates[other] / main - 1)
    for row in findings.rows_in(DATE_ERROR):
        if (row.case, row.quantity) == ("strict", quantity) and row.observed:
            yield Change("", "The dates had further errors", "prevalence", row.shift / row.observed)


def for_table(findings: Findings[Assumptions]) -> list[tuple[Row, str]]:
    return with_meanings(findings, _main(findings)[0], _MEANINGS)


REPORT = Report(headline, page, for_table, changes)
