"""One engine against another."""

from jagswrap.analyses.crosscheck import CROSSCHECK
from jagswrap.analyses.crosscheck.assumptions import Assumptions
from jagswrap.core.findings import Findings
from jagswrap.core.wording import counted, number
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline
from jagswrap.report.page import Page, Section, formatted


def page(findings: Findings) -> Page:
    table = formatted(
        findings[CROSSCHECK],
        {
            "Fit": "case",
            "Model file": "model",
            "Values compared": lambda row: f"{row.values:,}",
            "Largest difference": lambda row: number(row.largest_difference),
            "Draws": "verdict",
        },
    )
    text = "Both engines had the same model, data, starting values, generator and seeds."
    title = " against ".join(_engines(findings))
    return Page(title, [Section("Draw by draw", [text], table, in_terminal=True)])


def _engines(findings: Findings[Assumptions]) -> list[str]:
    engines = findings.assumptions.engines or ("pyjags", "rjags")
    return ["JAGS's own program" if engine == "jags" else engine for engine in engines]


def headline(findings: Findings) -> Headline:
    counts = findings[CROSSCHECK]["verdict"].value_counts()
    verdicts = "; ".join(
        f"{verdict} in {counted(count, 'fit')}" for verdict, count in counts.items()
    )
    agree = "agree" if findings.passed else "disagree"
    return Headline(
        [
            f"{' and '.join(_engines(findings))} {agree} (draws: {verdicts}).",
            "This tests the two engines, not whether a model suits your data.",
        ]
    )


REPORT = Report(headline, page)
