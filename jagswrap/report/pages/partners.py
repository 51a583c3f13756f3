"""Partner change and current partners, from a user's table."""

from jagswrap.findings import Findings
from jagswrap.inputs.spans import span_text
from jagswrap.report.page import Page, Section, estimates_table
from jagswrap.report.pages import calibrated
from jagswrap.report.pages import table_sections as shared

MEANINGS = (
    "Rate is the mean number of new partners in a unit of time, and current the mean number held "
    "at one moment. Use the adjusted case. Short takes every reported partner to be new, and long "
    "takes every one to be current: these are the two usual readings."
)


def window_sentence(findings: Findings) -> str:
    low, high = findings.settings["duration_months"]
    if "duration_from" in findings.settings:
        duration = f"from individual records; 95% intervals within {low:.3g} to {high:.3g} months"
    elif low < high:
        duration = f"uniform from {span_text(low)} to {span_text(high)}"
    else:
        duration = span_text(low)
    return (
        "The rate of partner change was the mean count divided by the sum of the recall period "
        f"({span_text(findings.settings['recall_months'])}) and the mean partnership duration "
        f"({duration}); the number of current partners was that rate times the duration "
        "(Knight & Mishra 2023)."
    )


def page(findings: Findings) -> Page:
    per = next(row["unit"] for row in findings.rows if row["quantity"] == "rate")
    labels = {"rate": f"New partners {per}", "current": "Current partners"}
    if findings.settings["method"] == "calibrated":
        estimates, families = calibrated.estimate_sections(
            findings, "adjusted", calibrated.PARTNERS
        )
        centre, more = "median", [calibrated.families_section(findings), families]
        model = (
            "Reported counts were Poisson with gamma or lognormal rates, or had free shares for 0 "
            "and 1 with a negative binomial or lognormal tail. "
        )
        methods = calibrated.methods_section(findings, model + window_sentence(findings))
    else:
        table, centre, more = estimates_table(findings.estimates), "mean", []
        estimates = Section("Estimates", [MEANINGS, shared.WHICH_METHOD], table, in_terminal=True)
        model = (
            "We fitted the Bayesian hierarchical model of Knight & Mishra (2023) to the published "
            "shares: individual rates of partner change were gamma distributed and reported counts "
            f"Poisson. {window_sentence(findings)} {shared.sampling_sentence(findings, centre)}"
        )
        methods = Section("Methods", [model, shared.PAPER])
    sections = [
        estimates,
        *more,
        *shared.strata_sections(findings),
        shared.posterior_section(findings, "partners", labels, centre),
        *shared.fit_sections(findings, "Partners reported"),
        methods,
        *shared.closing_sections(findings),
    ]
    return Page("Partner change and current partners", sections)
