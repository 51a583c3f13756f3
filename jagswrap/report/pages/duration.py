"""Time in a risk group, from a user's table."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report import table_figures as figures
from jagswrap.report.page import Page, Picture, Section, estimates_table, formatted, number
from jagswrap.report.pages import calibrated
from jagswrap.report.pages import table_sections as shared

MEANINGS = {
    "crude": "the median of the times reported, and an exponential's mean for that median.",
    "sampling": "the mean time so far among those surveyed. If the population is steady and stays "
    "are exponential, this is also the mean stay of entrants, which a turnover rate needs.",
    "censoring": "the mean eventual stay of those surveyed. A survey meets long stayers more "
    "often, so this can be twice the mean stay of entrants.",
    "interruption": "the mean length of one unbroken spell among those surveyed, once earlier "
    "spells and the gaps between them are taken out.",
}
_ADJUSTMENTS = {
    "sampling": "the uncertainty of the reported shares",
    "censoring": "right censoring, with the interview at a uniform point of each stay",
    "interruption": "interruptions, from the {stopped:.0%} who had ever stopped",
}
EDGES = {
    "paper": "at the top of the lower stratum",
    "completed": "as completed units of time",
    "rounded": "midway between strata",
    "unknown": "in each of three ways, with equal weight",
}


def edges_sections(findings: Findings) -> list[Section]:
    if schema.EDGES not in findings:
        return []
    columns: dict[str, Any] = {
        "Group": "group",
        "Case": "case",
        "Reading": "reading",
        "Edges (years)": "edges",
        "Duration": lambda row: number(row.duration),
        "Change": lambda row: f"{row.change:+.0%}" if row.change else "as used",
    }
    text = (
        "Between labels such as 0–2 and 3–5 the edge may be 2 (paper), 3 (completed) or 2.5 "
        "(rounded). The questionnaire decides; choose with --edges."
    )
    edges = findings[schema.EDGES]
    combined = edges["case"] == "combined"
    table = formatted(edges[combined] if combined.any() else edges, columns)
    return [Section("How much the edges matter", [text], table, in_terminal=True)]


def _methods(findings: Findings) -> str:
    settings = findings.settings
    last = list(_ADJUSTMENTS).index(settings["stages"][-1])
    steps = "; ".join(text.format_map(settings) for text in list(_ADJUSTMENTS.values())[: last + 1])
    return (
        "We estimated the mean duration in the risk group from the published shares with the "
        "Bayesian hierarchical model of Knight & Mishra (2023). Durations were exponential, with "
        f"a uniform prior from {settings['min_duration']:g} to {settings['max_duration']:g} years "
        f"on their mean. The model adjusted for: {steps}. Edges between strata were read "
        f"{EDGES[settings['edges']]}. {shared.sampling_sentence(findings, 'mean')}"
    )


def _recruitment(delay: str | None) -> str:
    if delay == "gradual":
        return ", and newcomers came within reach after an exponential wait, which was estimated"
    return f", and newcomers could be sampled after {delay}" if delay else ""


def _gap_sections(findings: Findings) -> list[Section]:
    if schema.GAPS not in findings:
        return []
    columns: dict[str, Any] = {
        "Group": "group",
        "Mean gap (years)": lambda row: number(row.gap, 2),
        "One spell (years)": lambda row: number(row.duration),
        "Active years of a career": lambda row: number(row.career),
    }
    text = ["Posterior medians within each fifth of the draws of the gap."]
    return [Section("How much the gap matters", text, formatted(findings[schema.GAPS], columns))]


def _calibrated_page(findings: Findings) -> Page:
    settings = findings.settings
    model = (
        "We estimated the mean stay of entrants from the times so far of those surveyed, whose "
        "density is in proportion to the survival function of stays, extending Knight & Mishra "
        "(2023). Stays were gamma, Weibull, lognormal, or of two kinds. "
        + (
            f"Entrants changed by {settings['growth']} a year"
            if "growth" in settings
            else "The population was steady"
        )
        + _recruitment(settings.get("delay"))
        + (
            f". People could stop and return, as {settings['stopped']} of those surveyed had, so a "
            "stay is one spell"
            if "stopped" in settings
            else ""
        )
        + f". Edges between strata were read {EDGES[settings['edges']]}."
    )
    labels = {
        "duration": "Mean stay of entrants (years)",
        "eventual_stay": "Of those sampled (years)",
    }
    combined, families = calibrated.estimate_sections(findings, "combined", calibrated.DURATION)
    sections = [
        combined,
        *shared.strata_sections(findings),
        calibrated.families_section(findings),
        families,
        *edges_sections(findings),
        *_gap_sections(findings),
        shared.posterior_section(findings, "durations", labels, "median"),
        *shared.fit_sections(findings, "Time reported"),
        calibrated.methods_section(findings, model),
        *shared.closing_sections(findings),
    ]
    return Page("Time in the risk group, by the calibrated method", sections)


def page(findings: Findings) -> Page:
    if findings.settings["method"] == "calibrated":
        return _calibrated_page(findings)
    groups = shared.by_group(findings)
    cases = dict.fromkeys(row["case"].rpartition("/")[2] for row in findings.rows)
    meanings = [f"{case.capitalize()}: {MEANINGS[case]}" for case in cases]
    curves = Picture(
        "durations",
        shared.grid_size(len(groups)),
        lambda f: figures.cumulative_durations(f, groups),
    )
    caption = "Lines: at the posterior mean, which the circles mark. Bands: 95% intervals."
    sections = [
        Section("Estimates", table=estimates_table(findings.estimates), in_terminal=True),
        Section(
            "Which average is which",
            [*meanings, "Turnover is 1 / duration, draw by draw.", shared.WHICH_METHOD],
            in_terminal=True,
        ),
        *shared.strata_sections(findings),
        *edges_sections(findings),
        Section("Distribution of stays", [caption, *shared.drawn_note(findings)], picture=curves),
        *shared.fit_sections(findings, "Time reported"),
        Section("Methods", [_methods(findings), shared.PAPER]),
        *shared.closing_sections(findings),
    ]
    return Page("Time in the risk group", sections)
