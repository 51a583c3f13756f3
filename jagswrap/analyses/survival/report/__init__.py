"""What is shown of a result of `survival`."""

import math
from dataclasses import replace

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.curves import horizon_of
from jagswrap.analyses.survival.report import page
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline, Line, Row, lines_of, row_of, with_meanings
from jagswrap.report.terms import BOOTSTRAP

_IN_A_TABLE = {
    "median": "Median duration of new partnerships",
    "restricted_mean": "Restricted mean duration of new partnerships",
}


_OF_CURVES = {"restricted_mean": "mean duration of new partnerships", "median": "median duration"}
_OF_NETWORK = {
    "mean_degree": "ongoing partners per person",
    "ongoing_age": "mean age of ongoing partnerships",
    "new_partner_rate": "new partnerships per person",
    "debut_mean": "mean age at first sex",
}


def _with_horizon(findings: Findings, row: Row, what: str) -> str:
    if row["quantity"] != "restricted_mean":
        return what
    return f"{what} (up to {horizon_of(findings, row['case'].rpartition('/')[0])})"


def for_table(findings: Findings) -> list[tuple[Row, str]]:
    rows = with_meanings(findings, "adjusted", _IN_A_TABLE)
    return [(row, _with_horizon(findings, row, meaning)) for row, meaning in rows]


def headline(findings: Findings) -> Headline:
    median, mean = (row_of(findings, "adjusted", name) for name in ("median", "restricted_mean"))
    if median is None or mean is None:
        return Headline(
            ["No partnership lies wholly inside the window.", message("survival.not-whole")]
        )
    network = [
        line
        for line in lines_of(findings, "network", _OF_NETWORK)
        if not line.about and not math.isnan(line.row["estimate"])
    ]
    curves = [
        replace(line, what=_with_horizon(findings, line.row, line.what))
        for line in lines_of(findings, "adjusted", _OF_CURVES)
    ]
    lines = sorted([*curves, *network], key=lambda line: bool(line.about))
    for one in findings.rows_in(sheets.COX):
        row = {"estimate": one.hazard_ratio, "lower": one.lower, "upper": one.upper, "unit": None}
        row["quantity"] = "hazard_ratio"
        lines += [Line(f"hazard ratio for {one.term}", row)] if one.case == "cox" else []
    sentences = []
    if any(math.isnan(line.row["estimate"]) for line in curves):
        sentences.append("A dash marks a median that the curve does not reach.")
    if sheets.DISTRIBUTIONS in findings:
        sentences.append("The report has the fitted distributions, and how well each fits.")
    return Headline(
        sentences,
        [median, mean, *(line.row for line in network if line.row["quantity"] == "ongoing_age")],
        lines,
        "95% interval" if sheets.COX in findings else BOOTSTRAP,
    )


REPORT = Report(headline, page.page, for_table)
