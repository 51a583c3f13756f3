"""Headlines for individual records."""

import math

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.headlines.headline import Headline, row_of, stated
from jagswrap.report.page import number


def survival(findings: Findings) -> Headline:
    median, mean = (row_of(findings, "adjusted", name) for name in ("median", "restricted_mean"))
    if median is None or mean is None:
        return Headline(
            ["No partnership lies wholly inside the window.", "Leave out --whole-months."]
        )
    counts = findings[schema.COUNTS].set_index("case").loc["adjusted"]
    half = "Over half of new partnerships outlast the longest one seen to end"
    if not math.isnan(median["estimate"]):
        half = f"Half of new partnerships end within {stated(median)}"
    sentences, rows = [f"{half}, and their mean length is {stated(mean, False)}."], [median, mean]
    if (age := row_of(findings, "network", "ongoing_age")) and not math.isnan(age["estimate"]):
        sentences.append(f"Those going on at the interview had lasted {stated(age, False)} so far.")
        rows.append(age)
    doubt = "The largest doubt is whether those called ongoing really went on."
    if counts["left_at_horizon"] > schema.REACHED_ZERO:
        doubt = (
            f"The mean is a lower bound, as {counts['left_at_horizon']:.1%} last beyond the "
            f"{number(counts['horizon'])} {mean['unit']} that it covers."
        )
    return Headline([*sentences, doubt], rows)


def concurrency(findings: Findings) -> Headline:
    quantity, meaning = (
        "point_prevalence",
        "had two or more partners six months before the interview",
    )
    if row_of(findings, "strict", quantity) is None:
        quantity, meaning = "any", "had partnerships that overlapped"
    strict, inclusive = (row_of(findings, rule, quantity) for rule in ("strict", "inclusive"))
    assert strict and inclusive
    sentences = [
        f"Among {findings.settings['denominator']}, {stated(strict)} {meaning}.",
        "The largest doubt is rounded dates: if equal dates count as overlap, the figure is "
        f"{stated(inclusive, False)}.",
    ]
    return Headline(sentences, [strict, inclusive])
