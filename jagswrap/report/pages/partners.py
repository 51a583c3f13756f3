"""Partner change and current partners, from a user's table."""

from jagswrap.findings import Findings
from jagswrap.report.methods.partners import calibrated_methods, paper_methods
from jagswrap.report.page import Page, Section, estimates_table
from jagswrap.report.pages import calibrated
from jagswrap.report.pages import table_sections as shared
from jagswrap.report.terms import ASSUMPTIONS

MEANINGS = (
    "The rate is the mean number of new partners in a unit of time, and current partners are those "
    "held at one moment. Use the adjusted estimates. The other two are the usual assumptions: that "
    "partnerships are short, so every reported partner is new, or long, so every one is current."
)


def page(findings: Findings) -> Page:
    per = next(row["unit"] for row in findings.rows if row["quantity"] == "rate")
    labels = {"rate": f"New partners {per}", "current": "Current partners"}
    if findings.settings["method"] == "calibrated":
        estimates, alone = calibrated.estimate_sections(findings, "adjusted", calibrated.PARTNERS)
        centre, more = "median", [calibrated.weights_section(findings), alone]
        methods = calibrated_methods(findings)
    else:
        table, centre, more = (
            estimates_table(shared.fitted_estimates(findings), ASSUMPTIONS),
            "mean",
            [],
        )
        estimates = Section("Estimates", [MEANINGS, shared.WHICH_METHOD], table, in_terminal=True)
        methods = paper_methods(findings)
    sections = [
        estimates,
        *shared.records_sections(findings),
        *more,
        *shared.category_sections(findings),
        shared.posterior_section(findings, "partners", labels, centre),
        *shared.fit_sections(findings, "Partners reported"),
        methods,
        *shared.closing_sections(findings),
    ]
    return Page("Partner change and current partners", sections)
