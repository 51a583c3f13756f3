"""One mean duration from many surveys."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report import pool_figures as figures
from jagswrap.report.methods.pool import methods
from jagswrap.report.page import (
    Page,
    Picture,
    Section,
    estimates_table,
    fixed,
    formatted,
    interval,
    number,
)
from jagswrap.report.pages import table_sections as shared
from jagswrap.report.terms import CREDIBLE, DURATIONS, POOLED

MOST_DRAWN, MOST_INFLUENTIAL = 60, 5
MEANINGS = (
    "The estimate for a new setting is what to expect where there has been no survey. The "
    "between-survey SD is that of the log mean duration, and any change per decade is "
    "proportional. The matched exit rate gives a one-compartment model the prevalence that the "
    "whole distribution of durations would give. Words in brackets identify the rows in "
    "estimates.csv."
)
_FIGURES = {"q1": "lower quartile", "q3": "upper quartile"}


def _sensitivity_sections(findings: Findings) -> list[Section]:
    by_distribution: dict[str, Any] = {
        "Distribution": lambda row: DURATIONS.case(row.family),
        "Weight": lambda row: f"{row.weight:.0%}",
        POOLED.heading: lambda row: POOLED.case(row.case),
        "Mean duration (years)": lambda row: number(row.duration),
        CREDIBLE: lambda row: interval(row.lower, row.upper),
    }
    by_assumption: dict[str, Any] = {
        "Assumption": "assumption",
        POOLED.heading: lambda row: POOLED.case(row.case),
        "Mean duration (years)": lambda row: number(row.duration) or "none fits",
        "Change": lambda row: fixed(row.change, "+.0%"),
    }
    text = (
        "The model assumes a steady state in each survey, and that it sampled all current members "
        "and nobody else. "
        "Under each other assumption, this is the mean of exponential durations that would give "
        "the same mean current duration."
    )
    return [
        Section(
            "Sensitivity to the distribution",
            table=formatted(findings[schema.POOLED_FAMILIES], by_distribution),
            in_terminal=True,
        ),
        Section(
            "Sensitivity to the assumptions",
            [text],
            formatted(findings[schema.SENSITIVITY], by_assumption),
            in_terminal=True,
        ),
    ]


def _survey_sections(findings: Findings) -> list[Section]:
    surveys = findings[schema.SURVEYS]
    durations = findings.estimates.query("quantity == 'duration'").set_index("case")
    drawn = (
        surveys.nlargest(MOST_DRAWN, "effective_size")
        .sort_index()
        .sort_values("year", kind="stable")
    )
    caption = [
        "Lines are 95% credible intervals. Estimated alone, a survey shares only the shape of the "
        "distribution with the others; partially pooled, it is also drawn towards their mean. "
        "The estimates alone use only the distribution with the most weight, so the pooled ones, "
        "which average over any others, can be wider, or all lie to one side."
    ]
    if len(drawn) < len(surveys):
        caption.append(f"The {MOST_DRAWN} largest are drawn; surveys.csv has all.")
    forest = Picture(
        "forest", (6.8, 1.4 + 0.2 * len(drawn)), lambda f: figures.forest(f, drawn, durations)
    )
    sections = [Section("Each survey, alone and pooled", caption, picture=forest)]
    if (year := findings.settings["year"]) is not None:
        picture = Picture(
            "trend",
            (6.2, 3.6),
            lambda f: figures.trend(f, surveys, findings.posteriors["pooled"], year),
        )
        sections.append(Section("The trend", picture=picture))
    moved: dict[str, Any] = {
        "Survey left out": "survey",
        "Change in the pooled duration": lambda row: fixed(row.change, "+.1%"),
        "Change in the ratio per decade": lambda row: fixed(row.trend_change, "+.1%"),
    }
    largest = surveys.loc[
        surveys[["change", "trend_change"]].abs().max(axis=1).nlargest(MOST_INFLUENTIAL).index
    ]
    text = [
        "These changes are approximated by least squares on the surveys' separate estimates, with "
        "the shape and the between-survey SD held fixed."
    ]
    sections.append(
        Section("The surveys that move the answer most", text, formatted(largest, moved))
    )
    fitted: dict[str, Any] = {
        "Survey": "survey",
        "Statistic": lambda row: _FIGURES.get(row.figure, row.figure),
        "Reported": lambda row: number(row.reported),
        "Fitted": lambda row: number(row.fitted),
        CREDIBLE: lambda row: interval(row.lower, row.upper),
    }
    picture = Picture("fit", (7, 3.3), lambda f: figures.fit(f, findings[schema.FIGURES]))
    return [
        *sections,
        Section("Each survey's fit", [], formatted(findings[schema.FIGURES], fitted), picture),
    ]


def page(findings: Findings) -> Page:
    estimates = findings.estimates
    overall = estimates[~estimates["case"].str.startswith("survey/")]
    sections = [
        Section("Estimates", [MEANINGS], estimates_table(overall, POOLED), in_terminal=True),
        *_sensitivity_sections(findings),
        *_survey_sections(findings),
        methods(findings),
        *shared.closing_sections(findings),
    ]
    return Page("Duration in the risk group, pooled over surveys", sections)
