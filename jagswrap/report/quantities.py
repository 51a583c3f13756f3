"""The answer and the page of a step that gives a parameter under its own name."""

import math
from dataclasses import replace

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.report.headline import Headline, Line, row_of
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Section, estimates_table
from jagswrap.report.sections.accounting import account_sections
from jagswrap.report.terms import Terms

_TERMS = Terms("Case", interval="95% interval")


def headline(findings: Findings) -> Headline:
    lines, denominators = [], dict[str, str]()
    for one in findings.rows_in(schema.QUANTITIES):
        group = one.group or ("" if math.isnan(one.year) else f"{one.year:g}")
        row = row_of(findings, one.case, one.quantity) or {}
        what = "SD between people" if one.quantity == "sd" else one.quantity
        lines.append(Line(what, row, (group,) if group else (), distribution=one.distribution))
        denominators |= {one.group: one.denominator} if one.denominator else {}
    sentences = [message("report.denominators", of=denominators)] if denominators else []
    return Headline(sentences, [line.row for line in lines], lines)


def page(findings: Findings, title: str) -> Page:
    table = estimates_table(findings.estimates, replace(_TERMS, grouped=False))
    drawn = {(one.case, one.quantity): one for one in findings.rows_in(schema.QUANTITIES)}
    rows = (drawn.get((row["case"], row["quantity"])) for row in findings.rows)
    table["Distribution"] = [one.distribution if one else "" for one in rows]
    estimates = Section("Estimates", table=table, in_terminal=True)
    return Page(title, [estimates, *account_sections(findings), methods(findings)])
