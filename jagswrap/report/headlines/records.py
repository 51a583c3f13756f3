"""Headlines for individual records."""

import math

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.headlines.headline import Headline, row_of, stated
from jagswrap.report.page import number
from jagswrap.report.terms import BOOTSTRAP
from jagswrap.schema import DHS_RULE


def survival(findings: Findings) -> Headline:
    median, mean = (row_of(findings, "adjusted", name) for name in ("median", "restricted_mean"))
    if median is None or mean is None:
        return Headline(
            ["No partnership lies wholly inside the window.", "Leave out `--whole-months`."]
        )
    counts = findings[schema.COUNTS].set_index("case").loc["adjusted"]
    half = "Over half of new partnerships outlast the longest one seen to end"
    if not math.isnan(median["estimate"]):
        half = f"Half of new partnerships end within {stated(median, BOOTSTRAP)}"
    interval = BOOTSTRAP * math.isnan(median["estimate"])
    sentences = [f"{half}, and their mean duration is {stated(mean, interval)}."]
    rows = [median, mean]
    if (age := row_of(findings, "network", "ongoing_age")) and not math.isnan(age["estimate"]):
        sentences.append(
            f"Those ongoing at the interview had a mean current duration of {stated(age)}."
        )
        rows.append(age)
    caution = "These estimates assume that the partnerships counted as ongoing did continue."
    if counts["left_at_horizon"] > schema.REACHED_ZERO:
        caution = (
            f"The mean is a lower bound, as {counts['left_at_horizon']:.1%} last beyond the "
            f"{number(counts['horizon'])} {mean['unit']} that it covers."
        )
    return Headline([*sentences, caution], rows)


def concurrency(findings: Findings) -> Headline:
    quantity, meaning = (
        "point_prevalence",
        "had two or more partners six months before the interview",
    )
    if row_of(findings, "strict", quantity) is None:
        quantity, meaning = "any", "had partnerships that overlapped"
    strict, inclusive = (row_of(findings, rule, quantity) for rule in ("strict", "inclusive"))
    assert strict and inclusive
    if findings.settings.get("preset") and (by_dhs := row_of(findings, DHS_RULE, quantity)):
        sentences = [
            f"By DHS's rule, {stated(by_dhs, BOOTSTRAP)} of {findings.settings['denominator']} "
            f"{meaning}.",
            f"If an answer of exactly six months never counts, the figure is {stated(strict)}; if "
            f"it always does, {stated(inclusive)}.",
        ]
        return Headline(sentences, [by_dhs, strict, inclusive])
    sentences = [
        f"Among {findings.settings['denominator']}, {stated(strict, BOOTSTRAP)} {meaning}.",
        "Rounded dates can be equal; if equal dates count as overlap, the figure is "
        f"{stated(inclusive)}.",
    ]
    return Headline(sentences, [strict, inclusive])
