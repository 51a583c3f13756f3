"""A fit of the user's own JAGS model."""

from jagswrap.findings import Findings
from jagswrap.report.page import Page, Section, diagnostics_section, estimates_table
from jagswrap.report.terms import USERS_MODEL
from jagswrap.report.traces import trace_section


def page(findings: Findings) -> Page:
    models = ", ".join(dict.fromkeys(run.job.model_name for run in findings.runs.values()))
    table = estimates_table(findings.estimates, USERS_MODEL, named=len(findings.runs) > 1)
    diagnostics = diagnostics_section(findings)
    diagnostics.in_terminal = len(table) <= 20
    means = Section("Posterior means", table=table, in_terminal=True)
    return Page(f"JAGS fit of {models}", [means, trace_section(findings, 12), diagnostics])
