"""Duration in a risk group, from a user's table."""

import math
from collections.abc import Iterator
from typing import Any

from jagswrap.analyses.duration import FOLLOW_UP, LOST
from jagswrap.analyses.duration.assumptions import LIFE_TABLE, Calibrated, Followed
from jagswrap.analyses.duration.exits import exits_section
from jagswrap.analyses.duration.headline import ESTIMANDS, OF_A_FOLLOW_UP, headline
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import message
from jagswrap.core.wording import capitalised, number
from jagswrap.methods.calibrated.model_priors import PriorsToState
from jagswrap.report import table_figures as figures
from jagswrap.report.changes import Change
from jagswrap.report.contents import Report
from jagswrap.report.headline import Row, with_meanings
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Picture, Section, estimates_table, formatted
from jagswrap.report.sections import calibrated
from jagswrap.report.sections import table_sections as shared
from jagswrap.report.terms import (
    DURATIONS,
    MATCHED,
    NOT_SEX_WORK,
    OF_ENTRANTS,
    OF_ENTRANTS_IN_A_TABLE,
    Terms,
)

STAGES = Terms("Stage", quantities={"duration": "mean duration", "turnover": "turnover rate"})
LIFE_TABLES = Terms(
    "Fit",
    {
        LIFE_TABLE: "life table",
        "empirical": DURATIONS.term("empirical"),
    },
    OF_ENTRANTS | OF_A_FOLLOW_UP,
)
_OF_THE_LIFE_TABLE = (
    "These intervals hold only if the chance of leaving at each duration has not changed over "
    "time. Current members leave at another rate than entrants do where exit depends on duration "
    "and entry has grown or fallen. That growth is an average over the years in which those "
    "surveyed entered."
)
_OF_THE_AVERAGE = (
    "Its intervals hold only if the assumptions do. The turnover rate is the inverse of the mean "
    "duration among entrants. The mean total duration among those surveyed is longer, because of "
    "length-biased sampling. A table determines the matched exit rate, and the proportion who "
    "entered within a year, better than it does the mean."
)
_EMPIRICAL = (
    "Real groups change in ways that no survey shows. These estimates are those of the next "
    "table, widened by the errors that the method made in real populations whose durations are "
    "known. The matched exit rate gives a one-compartment model the prevalence that the whole "
    "distribution of durations would give."
)
_EXPONENTIAL = "The exponential has no weight of its own, as the gamma and Weibull both include it."
_IN_A_TABLE = {
    "sampling": "Mean current duration among those surveyed",
    "censoring": "Mean total duration among those surveyed",
    "interruption": "Mean duration of one spell among those surveyed",
}
_CHANGES = {
    "exit_change": "exit rate",
    "change": "mean duration",
    "career_change": "time over all spells",
}
MEANINGS = {
    "crude": "The crude estimates are the median current duration, and the mean of an exponential "
    "distribution with that median.",
    "sampling": "The sampling stage gives the mean current duration among those surveyed. In a "
    "steady state with exponential durations, this is also the mean duration among entrants, which "
    "a turnover rate needs.",
    "censoring": "The censoring stage gives the mean total duration among those surveyed. Because "
    "of length-biased sampling, this can be twice the mean duration among entrants.",
    "interruption": "The interruption stage gives the mean duration of one uninterrupted spell "
    "among those surveyed, once earlier spells and the gaps between them are taken out.",
}


def _boundaries_sections(findings: Findings, terms: Terms) -> list[Section]:
    if schema.EDGES not in findings:
        return []
    rows = findings[schema.EDGES]
    averaged = rows["case"].isin(["combined", LIFE_TABLE])
    reference = "reference" if findings.assumptions.edges == "unknown" else "as used"
    columns: dict[str, Any] = {
        "Group": "group",
        **({} if averaged.any() else {terms.heading: "case"}),
        "Reading": "reading",
        "Boundaries (years)": "edges",
        "Mean duration (years)": lambda row: number(row.duration),
        "Change": lambda row: f"{row.change:+.0%}" if row.change else reference,
    }
    text = message("duration.about-boundaries")
    table = formatted(rows[averaged] if averaged.any() else rows, columns)
    return [Section("Sensitivity to the category boundaries", [text], table, in_terminal=True)]


def _gap_sections(findings: Findings) -> list[Section]:
    if schema.GAPS not in findings:
        return []
    columns: dict[str, Any] = {
        "Group": "group",
        "Mean gap (years)": lambda row: number(row.gap, 2),
        "One spell (years)": lambda row: number(row.duration),
        "All spells (years)": lambda row: number(row.career),
    }
    text = ["Each row gives the posterior medians within one fifth of the draws of the mean gap."]
    table = formatted(findings[schema.GAPS], columns)
    return [Section("Sensitivity to the gap between spells", text, table)]


def _empirical_sections(findings: Findings) -> list[Section]:
    """Results that were saved by the first two releases have none."""
    rows = findings.estimates[calibrated.of_case(findings, "empirical")]
    if rows.empty:
        return []
    title = "Estimates: allowing for errors in real populations (empirical)"
    table = estimates_table(rows, DURATIONS, named=False)
    return [Section(title, [_EMPIRICAL], table, in_terminal=True)]


def _calibrated_page(findings: Findings[Calibrated]) -> Page:
    labels = {
        "duration": "Mean duration\namong entrants (years)",
        "eventual_stay": "Mean total duration\namong those surveyed (years)",
    }
    averaged, alone = calibrated.estimate_sections(findings, DURATIONS, "combined", _OF_THE_AVERAGE)
    unweighted = [
        "exponential",
        *(["two-kinds"] if findings.assumptions.hides_short_durations else []),
    ]
    mixed = {
        name: DURATIONS.term(name)
        for name in findings[schema.FAMILIES]["family"]
        if name not in unweighted
    }
    sections = [
        *_empirical_sections(findings),
        averaged,
        *shared.records_sections(findings),
        *shared.category_sections(findings),
        calibrated.weights_section(findings, DURATIONS, _EXPONENTIAL),
        alone,
        *_boundaries_sections(findings, DURATIONS),
        *_gap_sections(findings),
        shared.posterior_section(findings, DURATIONS, "durations", labels),
        *shared.fit_sections(findings, DURATIONS, "Current duration"),
        methods(
            findings,
            priors=PriorsToState(findings),
            averaged=mixed,
            not_sex_work=NOT_SEX_WORK,
        ),
        *shared.closing_sections(findings, DURATIONS),
    ]
    return Page("Duration in the risk group, by the calibrated method", sections)


def _life_table_page(findings: Findings[Followed]) -> Page:
    fitted = findings.estimates[calibrated.of_case(findings, LIFE_TABLE)]
    table = estimates_table(fitted, LIFE_TABLES, named=False)
    labels = {"duration": "Mean duration\namong entrants (years)"}
    sections = [
        *_empirical_sections(findings),
        Section("Estimates: the life table", [_OF_THE_LIFE_TABLE], table, in_terminal=True),
        exits_section(findings),
        *shared.records_sections(findings),
        *shared.category_sections(findings),
        *_boundaries_sections(findings, LIFE_TABLES),
        shared.posterior_section(findings, LIFE_TABLES, "durations", labels),
        *shared.fit_sections(findings, LIFE_TABLES, "Current duration"),
        methods(
            findings,
            "methods-life-table.jinja",
            priors=PriorsToState(findings),
            sheet=FOLLOW_UP,
            not_sex_work=NOT_SEX_WORK,
        ),
        *shared.closing_sections(findings, LIFE_TABLES),
    ]
    return Page("Duration in the risk group, from a survey and its follow-up", sections)


def page(findings: Findings) -> Page:
    if isinstance(findings.assumptions, Followed):
        return _life_table_page(findings)
    if isinstance(findings.assumptions, Calibrated):
        return _calibrated_page(findings)
    groups, estimates = shared.by_group(findings), shared.fitted_estimates(findings)
    cases = dict.fromkeys(case.rpartition("/")[2] for case in estimates["case"])
    meanings = [MEANINGS[case] for case in cases]
    curves = Picture(
        "durations",
        shared.grid_size(len(groups)),
        lambda f: figures.cumulative_durations(f, groups),
    )
    caption = shared.CURVES_CAPTION
    sections = [
        Section("Estimates", table=estimates_table(estimates, STAGES), in_terminal=True),
        Section(
            "What each stage estimates",
            [
                *meanings,
                "The turnover rate is the inverse of the mean duration, draw by draw.",
            ],
            in_terminal=True,
        ),
        *shared.records_sections(findings),
        *shared.category_sections(findings),
        *_boundaries_sections(findings, STAGES),
        Section(
            "Distribution of durations", [caption, *shared.drawn_note(findings)], picture=curves
        ),
        *shared.fit_sections(findings, STAGES, "Current duration"),
        methods(findings, "methods-paper.jinja", estimands=ESTIMANDS),
        *shared.closing_sections(findings, STAGES),
    ]
    return Page("Duration in the risk group, by the paper's method", sections)


def for_table(findings: Findings) -> list[tuple[Row, str]]:
    assumed = findings.assumptions
    if not isinstance(assumed, Calibrated):
        return with_meanings(
            findings, assumed.main_case, {"duration": _IN_A_TABLE[assumed.main_case]}
        )
    meanings = dict(OF_ENTRANTS_IN_A_TABLE)
    if assumed.stopped:
        meanings["duration"] = "Mean duration of one uninterrupted spell among entrants"
    also = {name: capitalised(words) for name, words in OF_A_FOLLOW_UP.items()}
    return with_meanings(findings, "empirical", meanings) + with_meanings(
        findings, LIFE_TABLE, also
    )


def changes(findings: Findings, case: str | None) -> Iterator[Change]:
    main = findings.assumptions.main_case
    case = main if case in (None, "empirical") else case
    for row in findings.rows_in(schema.EDGES):
        if row.case == case and row.change:
            other = message("duration.other-reading", reading=row.reading)
            for column, quantity in _CHANGES.items():
                change = getattr(row, column, math.nan)  # earlier releases saved only one
                if not math.isnan(change):
                    yield Change(row.group, other, quantity, change)
    estimates = {(row["case"], row["quantity"]): row["estimate"] for row in findings.rows}
    for row in findings.rows_in(LOST):
        for column in ("exit_change", "change"):
            assumption = f"{capitalised(row.had_left)} of the lost had left"
            yield Change(row.group, assumption, _CHANGES[column], getattr(row, column))
    for row in findings.rows_in(schema.GAPS):
        for name, quantity in ((MATCHED, "exit rate"), ("career", "time over all spells")):
            if hasattr(row, name):
                change = getattr(row, name) / estimates[within(row.group, main), name] - 1
                yield Change(row.group, f"The mean gap is {row.gap:.2g} years", quantity, change)


REPORT = Report(headline, page, for_table, changes)
