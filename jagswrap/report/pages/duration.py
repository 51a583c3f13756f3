"""Duration in a risk group, from a user's table."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report import table_figures as figures
from jagswrap.report.methods import duration_calibrated, duration_paper
from jagswrap.report.page import Page, Picture, Section, estimates_table, formatted, number
from jagswrap.report.pages import calibrated
from jagswrap.report.pages import table_sections as shared
from jagswrap.report.terms import STAGES, terms_for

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


def _boundaries_sections(findings: Findings) -> list[Section]:
    if schema.EDGES not in findings:
        return []
    rows, terms = findings[schema.EDGES], terms_for(findings)
    averaged = rows["case"] == "combined"
    reference = "reference" if findings.settings["edges"] == "unknown" else "as used"
    columns: dict[str, Any] = {
        "Group": "group",
        **({} if averaged.any() else {terms.heading: "case"}),
        "Reading": "reading",
        "Boundaries (years)": "edges",
        "Mean duration (years)": lambda row: number(row.duration),
        "Change": lambda row: f"{row.change:+.0%}" if row.change else reference,
    }
    text = (
        "Between categories such as 0–2 and 3–5, the boundary may lie at 2 (`--edges paper`), 3 "
        "(`--edges completed`) or 2.5 (`--edges rounded`). The questionnaire decides which."
    )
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


def _calibrated_page(findings: Findings) -> Page:
    labels = {
        "duration": "Mean duration\namong entrants (years)",
        "eventual_stay": "Mean total duration\namong those surveyed (years)",
    }
    averaged, alone = calibrated.estimate_sections(findings, "combined", calibrated.DURATION)
    sections = [
        *calibrated.empirical_sections(findings),
        averaged,
        *shared.records_sections(findings),
        *shared.category_sections(findings),
        calibrated.weights_section(findings),
        alone,
        *_boundaries_sections(findings),
        *_gap_sections(findings),
        shared.posterior_section(findings, "durations", labels, "median"),
        *shared.fit_sections(findings, "Current duration"),
        duration_calibrated.methods(findings),
        *shared.closing_sections(findings),
    ]
    return Page("Duration in the risk group, by the calibrated method", sections)


def page(findings: Findings) -> Page:
    if findings.settings["method"] == "calibrated":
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
                shared.WHICH_METHOD,
            ],
            in_terminal=True,
        ),
        *shared.records_sections(findings),
        *shared.category_sections(findings),
        *_boundaries_sections(findings),
        Section(
            "Distribution of durations", [caption, *shared.drawn_note(findings)], picture=curves
        ),
        *shared.fit_sections(findings, "Current duration"),
        duration_paper.methods(findings),
        *shared.closing_sections(findings),
    ]
    return Page("Duration in the risk group", sections)
