"""What is shown of a result of `survival`."""

import math

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.report import page
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, message
from jagswrap.core.wording import number
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline, row_of, stated, with_meanings
from jagswrap.report.terms import BOOTSTRAP

_IN_A_TABLE = {
    "median": "Median duration of new partnerships",
    "restricted_mean": "Restricted mean duration of new partnerships",
}


def headline(findings: Findings) -> Headline:
    median, mean = (row_of(findings, "adjusted", name) for name in ("median", "restricted_mean"))
    if median is None or mean is None:
        return Headline(
            ["No partnership lies wholly inside the window.", message("survival.not-whole")]
        )
    counts = findings[sheets.COUNTS].set_index("case").loc["adjusted"]
    half = "Over half of new partnerships outlast the longest one seen to end"
    if not math.isnan(median["estimate"]):
        half = f"Half of new partnerships end within {stated(median, BOOTSTRAP)}"
    interval = BOOTSTRAP if math.isnan(median["estimate"]) else ""
    sentences = [f"{half}, and their mean duration is {stated(mean, interval)}."]
    rows = [median, mean]
    if (age := row_of(findings, "network", "ongoing_age")) and not math.isnan(age["estimate"]):
        sentences.append(
            f"Those ongoing at the interview had a mean current duration of {stated(age)}."
        )
        rows.append(age)
    caution: Text = message("survival.ongoing-continue")
    if counts["left_at_horizon"] > sheets.REACHED_ZERO:
        caution = (
            f"The mean is a lower bound, as {counts['left_at_horizon']:.1%} last beyond the "
            f"{number(counts['horizon'])} {mean['unit']} that it covers."
        )
    return Headline([*sentences, caution], rows)


REPORT = Report(
    headline, page.page, lambda findings: with_meanings(findings, "adjusted", _IN_A_TABLE)
)
