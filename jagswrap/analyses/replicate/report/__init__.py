"""What is shown of a result of `replicate`."""

from jagswrap.analyses.replicate.report import burington, knight_mishra, morris_ogorman
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline, Row, row_of, stated
from jagswrap.report.methods.references import BURINGTON, KNIGHT, MORRIS
from jagswrap.report.terms import BOOTSTRAP, CREDIBLE


def replicate(findings: Findings) -> Headline:
    verdict = f"Every number agrees with {KNIGHT}, within Monte Carlo error."
    if failures := sum(one.level is Level.FAILURE for one in findings.said):
        verdict = f"{failures} numbers do not agree with {KNIGHT}."
    row = row_of(findings, "interruption", "duration") or findings.rows[0]
    return Headline(
        [
            verdict,
            f"For example, the {row['case']} estimate of the {row['quantity']} is "
            f"{stated(row, CREDIBLE)}.",
            "In two settings the paper's text differs from its tables; this follows the tables.",
        ],
        [row],
    )


def _fitted_concurrency(findings: Findings, row: Row, level: str, published: float) -> Headline:
    added = findings.estimates.query("quantity == 'any_change'").set_index("case")["estimate"]
    return Headline(
        [
            f"With rates fitted to the results of {MORRIS}, {level}",
            "This is fitted, not reproduced: that value was a target, so agreement with it is no "
            "independent check.",
            f"Date errors, which were not a target, add {100 * added['error/strict']:.1f} "
            f"percentage points by the strict rule for ties and "
            f"{100 * added['error/inclusive']:.1f} by the inclusive rule, against the published "
            f"{100 * published:.1f}.",
        ],
        [row],
    )


def replicate_concurrency(findings: Findings) -> Headline:
    table = findings[schema.STUDY_TABLES["1"]].set_index(["case", "quantity"])
    published, row = table.loc[("true", "any"), "published"], row_of(findings, "true", "any")
    assert row
    level = (
        f"{stated(row, 'central 95% of studies')} have overlapping partnerships here, against the "
        f"published {published:.1%}."
    )
    if schema.TUNED_RATES in findings:
        added = table.loc[("error/strict", "any"), "published"] - published
        return _fitted_concurrency(findings, row, level, added)
    return Headline(
        [
            f"In the simulation of {MORRIS}, {level}",
            "The paper leaves several rules of its simulation open; a table below tries each.",
        ],
        [row],
    )


def replicate_survival(findings: Findings) -> Headline:
    truth, adjusted = (row_of(findings, case, "median") for case in ("truth", "adjusted"))
    assert truth and adjusted
    return Headline(
        [
            f"On simulated records with the design of {BURINGTON}, the adjusted median is "
            f"{stated(adjusted, BOOTSTRAP)}, where the truth is {stated(truth)}.",
            "The behaviour is invented, so this tests the method and not the paper's own numbers.",
        ],
        [adjusted, truth],
    )


_BY_KIND = {
    "replicate": Report(replicate, knight_mishra.page),
    "replicate-concurrency": Report(replicate_concurrency, morris_ogorman.page),
    "replicate-survival": Report(replicate_survival, burington.page),
}
REPORT = Report(
    lambda findings: _BY_KIND[findings.kind].headline(findings),
    lambda findings: _BY_KIND[findings.kind].page(findings),
)
