"""A fit of the user's own JAGS model."""

import math

from jagswrap.core.findings import Findings
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline, Line
from jagswrap.report.page import Page, Section, diagnostics_section, estimates_table
from jagswrap.report.terms import CREDIBLE, Terms
from jagswrap.report.traces import trace_section
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT

USERS_MODEL = Terms("Fit", grouped=False, verbatim=True)


def page(findings: Findings) -> Page:
    models = ", ".join(dict.fromkeys(run.job.model_name for run in findings.runs.values()))
    table = estimates_table(findings.estimates, USERS_MODEL, named=len(findings.runs) > 1)
    diagnostics = diagnostics_section(findings, USERS_MODEL)
    diagnostics.in_terminal = len(table) <= 20
    means = Section("Posterior means", table=table, in_terminal=True)
    return Page(
        f"JAGS fit of {models}", [means, trace_section(findings, USERS_MODEL, 12), diagnostics]
    )


def headline(findings: Findings) -> Headline:
    is_one = len(findings.runs) < 2
    lines = [
        Line(f"posterior mean of {row['quantity']}", row, () if is_one else (row["case"],))
        for row in findings.rows
    ]
    rhat, ess = findings.estimates["rhat"].max(), findings.estimates["ess"].min()
    caution = "There are no diagnostics, so nothing shows that the chains have converged."
    if not math.isnan(rhat):
        caution = (
            f"The largest R-hat is {rhat:.3f} and the smallest effective sample size "
            f"{ess:,.0f}; they should be under {MOST_RHAT} and over {LEAST_ESS}."
        )
    return Headline([caution], findings.rows[:3], lines, CREDIBLE)


REPORT = Report(headline, page)
