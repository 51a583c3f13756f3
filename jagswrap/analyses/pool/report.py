"""One mean duration from many surveys."""

from collections.abc import Iterator
from typing import Any

from jagswrap.analyses.pool import figures
from jagswrap.analyses.pool.assumptions import Assumptions
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import counted, number
from jagswrap.methods.calibrated.model_priors import PriorsToState
from jagswrap.report.changes import Change
from jagswrap.report.contents import Report
from jagswrap.report.headline import (
    Headline,
    Line,
    Row,
    assumed_span,
    row_of,
)
from jagswrap.report.methods import methods
from jagswrap.report.methods.step import SUMMARIES
from jagswrap.report.page import Page, Picture, Section, estimates_table, fixed, formatted, interval
from jagswrap.report.sections import table_sections as shared
from jagswrap.report.terms import (
    CREDIBLE,
    DURATIONS,
    EXIT_RATE,
    MATCHED,
    MEAN_DURATION,
    OF_ENTRANTS,
    OF_ENTRANTS_IN_A_TABLE,
    POOL_NOT_WIDENED,
    TIMESCALE,
    Terms,
    placed,
    settings_in,
)

POOLED = Terms(
    "Estimate for",
    {"pooled": "the median survey", "new-survey": "a new setting"},
    OF_ENTRANTS | {"spread": "between-survey SD", "trend": "change per decade"},
    grouped=False,
)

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
    if (year := findings.assumptions.year) is not None:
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


def _methods(findings: Findings[Assumptions]) -> Section:
    assumed, surveys = findings.assumptions, findings.as_read
    counts = {"table": sum(bool(one["strata"]) for one in surveys)}
    counts |= {
        name: sum(one["summaries"][name] is not None for one in surveys) for name in SUMMARIES
    }
    fitted = findings[schema.POOLED_FAMILIES]["family"]
    studies = findings[schema.SURVEYS]["study"]
    return methods(
        findings,
        figures={name: count for name, count in counts.items() if count},
        terms=SUMMARIES,
        averaged={
            name: DURATIONS.term(name) for name in fitted if assumed.family or name != "exponential"
        },
        are_related=studies[studies != ""].duplicated().any() and not assumed.independent,
        priors=PriorsToState(findings, besides=["study_effect", "log_typical"]),
        not_widened=POOL_NOT_WIDENED,
    )


def page(findings: Findings) -> Page:
    estimates = findings.estimates
    overall = estimates[~estimates["case"].str.startswith("survey/")]
    sections = [
        Section("Estimates", [MEANINGS], estimates_table(overall, POOLED), in_terminal=True),
        *_sensitivity_sections(findings),
        *_survey_sections(findings),
        _methods(findings),
        *shared.closing_sections(findings, POOLED),
    ]
    return Page("Duration in the risk group, pooled over surveys", sections)


def headline(findings: Findings[Assumptions]) -> Headline:
    years, settings = findings.assumptions.timescale_years, settings_in(findings)
    words = {
        (case, quantity): placed(what, setting)
        for case, setting in settings.items()
        for quantity, what in ((MATCHED, EXIT_RATE), ("duration", MEAN_DURATION))
    }
    words["pooled", "trend"] = "change in the mean duration"
    words["new-survey", "duration"] = "mean duration in a setting with no survey"
    lines = [Line(what, row) for key, what in words.items() if (row := row_of(findings, *key))]
    if row_of(findings, "pooled", MATCHED):
        lines.append(assumed_span(TIMESCALE, 12 * years, 12 * years))
    named = [("pooled", name) for name in ("duration", "turnover", "trend")]
    named += [("new-survey", "duration"), ("pooled", MATCHED)]
    return Headline(
        [f"These are for the median of {counted(len(findings[schema.SURVEYS]), 'survey')}."],
        [row for key in named if (row := row_of(findings, *key))],
        lines,
        CREDIBLE,
    )


def for_table(findings: Findings[Assumptions]) -> list[tuple[Row, str]]:
    return [
        (
            row | {"variant": case.partition("/")[2], "group": ""},
            meaning if name == "trend" else placed(meaning, setting),
        )
        for case, setting in settings_in(findings).items()
        for name, meaning in OF_ENTRANTS_IN_A_TABLE.items()
        if (row := row_of(findings, case, name))
    ]


def changes(findings: Findings, _: str | None) -> Iterator[Change]:
    means = {row["case"]: row["estimate"] for row in findings.rows if row["quantity"] == "duration"}
    for row in findings.rows_in(schema.POOLED_FAMILIES):
        if change := row.duration / means[row.case] - 1:
            yield Change(
                row.case, f"The distribution of durations is {row.family}", "mean duration", change
            )
    for row in findings.rows_in(schema.SENSITIVITY):
        yield Change(row.case, row.assumption, "mean duration", row.change)


REPORT = Report(headline, page, for_table, changes)
