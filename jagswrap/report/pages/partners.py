"""Partner change and current partners, from a user's table."""

from jagswrap.findings import Findings
from jagswrap.report import table_figures as figures
from jagswrap.report.page import Page, Picture, Section, estimates_table
from jagswrap.report.pages import table_sections as shared

MEANINGS = (
    "Rate is the mean number of new partners in a unit of time, and current the mean number held "
    "at one moment. Use the adjusted case. Short takes every reported partner to be new, and long "
    "takes every one to be current: these are the two usual readings."
)


def window_sentence(findings: Findings) -> str:
    low, high = findings.settings["duration_months"]
    if "duration_from" in findings.settings:
        duration = (
            f"estimated from individual records (95% interval {low:.3g} to {high:.3g} months)"
        )
    elif low < high:
        duration = f"uniform from {low:.3g} to {high:.3g} months"
    else:
        duration = f"{low:.3g} months"
    return (
        "The rate of partner change was the mean count divided by the sum of the recall period "
        f"({findings.settings['recall_months']:.3g} months) and the mean partnership duration "
        f"({duration}); the number of current partners was that rate times the duration."
    )


def posterior_section(findings: Findings, centre: str) -> Section:
    groups = shared.by_group(findings)
    per = next(row["unit"] for row in findings.rows if row["quantity"] == "rate")
    labels = {"rate": f"New partners {per}", "current": "Current partners"}
    picture = Picture(
        "partners",
        (7.2, 3.2 if len(groups) <= 3 else 5.6),
        lambda figure: figures.posterior_violins(figure, groups, labels, centre),
    )
    caption = f"Shapes: posterior distributions. Circles: posterior {centre}s."
    return Section("Posteriors", [caption, *shared.drawn_note(findings)], picture=picture)


def page(findings: Findings) -> Page:
    methods = (
        "We fitted the Bayesian hierarchical model of Knight & Mishra (2023) to the published "
        "shares: individual rates of partner change were gamma distributed and reported counts "
        f"Poisson. {window_sentence(findings)} {shared.sampling_sentence(findings, 'mean')}"
    )
    sections = [
        Section("Estimates", [MEANINGS], estimates_table(findings.estimates), in_terminal=True),
        *shared.strata_sections(findings),
        posterior_section(findings, "mean"),
        *shared.fit_sections(findings, "Partners reported"),
        Section("Methods", [methods, shared.PAPER]),
        *shared.closing_sections(findings),
    ]
    return Page("Partner change and current partners", sections)
