"""One mean stay from many surveys."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report import pool_figures as figures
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

MOST_DRAWN, MOST_INFLUENTIAL = 60, 5
MEANINGS = (
    "Pooled is the median survey, and new-survey what to expect in a setting with no data. The "
    "spread is the SD of log duration between surveys, and the trend the proportional change a "
    "decade."
)


def _sensitivity_sections(findings: Findings) -> list[Section]:
    by_family: dict[str, Any] = {
        "Family": "family",
        "Weight": lambda row: f"{row.weight:.0%}",
        "Case": "case",
        "Mean stay (years)": lambda row: number(row.duration),
        "95% interval": lambda row: interval(row.lower, row.upper),
    }
    by_assumption: dict[str, Any] = {
        "If": "assumption",
        "Case": "case",
        "Mean stay (years)": lambda row: number(row.duration) or "no such stay",
        "Change": lambda row: fixed(row.change, "+.0%"),
    }
    text = (
        "Each survey was read as a steady population in which newcomers are reached at once. These "
        "changes are those that would keep the mean time so far, for exponential stays."
    )
    return [
        Section(
            "Sensitivity to the shape",
            table=formatted(findings[schema.POOLED_FAMILIES], by_family),
            in_terminal=True,
        ),
        Section(
            "Sensitivity to the population",
            [text],
            formatted(findings[schema.SENSITIVITY], by_assumption),
            in_terminal=True,
        ),
    ]


def _survey_sections(findings: Findings) -> list[Section]:
    surveys = findings[schema.SURVEYS]
    stays = findings.estimates.query("quantity == 'duration'").set_index("case")
    drawn = (
        surveys.nlargest(MOST_DRAWN, "effective_size")
        .sort_index()
        .sort_values("year", kind="stable")
    )
    caption = ["Alone, a survey shares only the shape of stays with the others."]
    if len(drawn) < len(surveys):
        caption.append(f"The {MOST_DRAWN} largest are drawn; surveys.csv has all.")
    forest = Picture(
        "forest", (6.8, 1.4 + 0.2 * len(drawn)), lambda f: figures.forest(f, drawn, stays)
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
        "Without": "survey",
        "The pooled stay changes by": lambda row: fixed(row.change, "+.1%"),
        "A decade's ratio changes by": lambda row: fixed(row.trend_change, "+.1%"),
    }
    largest = surveys.loc[
        surveys[["change", "trend_change"]].abs().max(axis=1).nlargest(MOST_INFLUENTIAL).index
    ]
    text = ["By least squares on the surveys' own estimates, at the same shape and spread."]
    sections.append(
        Section("The surveys that move the answer most", text, formatted(largest, moved))
    )
    fitted: dict[str, Any] = {
        "Survey": "survey",
        "Figure": "figure",
        "Reported": lambda row: number(row.reported),
        "Fitted": lambda row: number(row.fitted),
        "95% interval": lambda row: interval(row.lower, row.upper),
    }
    picture = Picture("fit", (7, 3.3), lambda f: figures.fit(f, findings[schema.FIGURES]))
    return [
        *sections,
        Section("Each survey's fit", [], formatted(findings[schema.FIGURES], fitted), picture),
    ]


def _methods(findings: Findings) -> Section:
    settings = findings.settings
    terms = ["a log-linear trend in calendar time"] if settings["trend"] else []
    terms += [f"a level for each {settings['by']}"] if settings["by"] else []
    families = settings["family"] or (
        "gamma, Weibull, lognormal or of two kinds, averaged by approximate marginal likelihood"
    )
    text = (
        f"We pooled the published times so far of {settings['surveys']} surveys in a Bayesian "
        "hierarchical model, extending Knight & Mishra (2023). Each survey was a steady population "
        "with its own mean stay of entrants, lognormal around a common one"
        f"{', with ' + ' and '.join(terms) if terms else ''}. Samples of one study were "
        f"{'independent' if settings['independent'] else 'correlated'}. "
        f"Stays had one shape, which was {families}. "
        f"{shared.sampling_sentence(findings, 'median')}"
    )
    return Section("Methods", [text, shared.PAPER])


def page(findings: Findings) -> Page:
    estimates = findings.estimates
    overall = estimates[~estimates["case"].str.startswith("survey/")]
    sections = [
        Section("Estimates", [MEANINGS], estimates_table(overall), in_terminal=True),
        *_sensitivity_sections(findings),
        *_survey_sections(findings),
        _methods(findings),
        *shared.closing_sections(findings),
    ]
    return Page("Time in the risk group, pooled over surveys", sections)
