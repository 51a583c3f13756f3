"""Partner change and current partners, from a user's table."""

from collections.abc import Iterator

from jagswrap.analyses.partners.assumptions import COUNTED, Assumptions
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import message
from jagswrap.core.units import MONTHS
from jagswrap.methods.calibrated.model_priors import PriorsToState
from jagswrap.report.changes import Change
from jagswrap.report.contents import Report
from jagswrap.report.headline import (
    Headline,
    Row,
    assumed_span,
    lines_of,
    rows_of,
    with_meanings,
)
from jagswrap.report.methods import methods
from jagswrap.report.page import Page, Section, estimates_table
from jagswrap.report.sections import calibrated
from jagswrap.report.sections import table_sections as shared
from jagswrap.report.terms import (
    AVERAGE,
    BOOTSTRAP,
    CREDIBLE,
    Terms,
)

COUNT_DISTRIBUTIONS = {name: name for name in schema.COUNT_DISTRIBUTIONS} | {
    "gamma-poisson": "gamma-Poisson",
    "lognormal-poisson": "lognormal-Poisson",
    "spike-negbin": "negative binomial from 2 up",
    "spike-lognormal": "lognormal from 2 up",
}
_OF_PARTNERS = {
    "rate": "rate of new partners",
    "current": "current partners",
    "reported": "mean reported count",
    "variance": "variance of the count",
} | {f"class_{number}_rate": f"activity class {number} rate" for number in range(1, 11)}
ASSUMPTIONS = Terms("Assumption", quantities=_OF_PARTNERS)
COUNTS = Terms("Distribution", COUNT_DISTRIBUTIONS | {"adjusted": AVERAGE}, _OF_PARTNERS)

MEANINGS = (
    "The rate is the mean number of new partners in a unit of time, and current partners are those "
    "held at one moment. Use the adjusted estimates. The other two are the usual assumptions: that "
    "partnerships are short, so every reported partner is new, or long, so every one is current."
)


_OF_THE_AVERAGE = (
    "The mean and variance describe the count in the recall period. The rate is the mean number of "
    "new partners in a unit of time, and current partners are those held at one moment."
)
_FROM_TWO = "The distributions that apply from 2 up have free proportions for 0 and 1 partners."
_IN_A_TABLE = {
    "rate": "Rate of acquiring new partners",
    "current": "Mean number of current partners",
}


def headline(findings: Findings[Assumptions]) -> Headline:
    assumed = findings.assumptions
    words = {"rate": "new partnerships", "current": "current partners"}
    for number, size in enumerate(assumed.classes, start=1):
        words[f"class_{number}_rate"] = (
            f"new partnerships, activity class {number} ({100 * size:.3g}%)"
        )
    lines = lines_of(findings, assumed.main_case, words)
    cases = dict.fromkeys([assumed.main_case, "adjusted"])
    rows = [row for case in cases for name in _IN_A_TABLE for row in rows_of(findings, case, name)]
    if assumed.count_from:
        counted = message("partners.counted-in", records=assumed.count_from)
        return Headline([counted], rows, lines, BOOTSTRAP, [message("partners.by-counting")])
    if not assumed.duration_from and not findings.origin.duration_step:
        lines.append(assumed_span("mean partnership duration", *assumed.duration_months))
    recall = message("partners.recall", months=assumed.recall_months)
    return Headline([recall], rows, lines, CREDIBLE, [message("partners.steady-state")])


def page(findings: Findings[Assumptions]) -> Page:
    per = next(row["unit"] for row in findings.rows if row["quantity"] == "rate")
    labels = {"rate": f"New partners {per}", "current": "Current partners"}
    if findings.assumptions.method == "calibrated":
        terms = COUNTS
        estimates, alone = calibrated.estimate_sections(
            findings, terms, "adjusted", _OF_THE_AVERAGE
        )
        more = [calibrated.weights_section(findings, terms, _FROM_TWO), alone]
    else:
        terms, more = ASSUMPTIONS, []
        table = estimates_table(shared.fitted_estimates(findings), terms)
        estimates = Section(
            "Estimates", [MEANINGS, message("report.which-method")], table, in_terminal=True
        )
    sections = [
        *_counted_sections(findings),
        estimates,
        *shared.records_sections(findings),
        *more,
        *shared.category_sections(findings),
        shared.posterior_section(findings, terms, "partners", labels),
        *shared.fit_sections(findings, terms, "Partners reported"),
        methods(
            findings,
            priors=PriorsToState(findings),
            averaged=COUNT_DISTRIBUTIONS,
        ),
        *shared.closing_sections(findings, terms),
    ]
    return Page("Partner change and current partners", sections)


def _counted_sections(findings: Findings) -> list[Section]:
    rows = findings.estimates[calibrated.of_case(findings, COUNTED)]
    if rows.empty:
        return []
    text = "These are the answer. The fitted estimates below assume a steady state, for comparison."
    table = estimates_table(rows, Terms("", quantities=_OF_PARTNERS, interval=BOOTSTRAP), False)
    return [Section("Estimates by counting (counted)", [text], table, in_terminal=True)]


def for_table(findings: Findings[Assumptions]) -> list[tuple[Row, str]]:
    return with_meanings(findings, findings.assumptions.main_case, _IN_A_TABLE)


def changes(findings: Findings[Assumptions], _: str | None) -> Iterator[Change]:
    assumed = findings.assumptions
    estimates = {(row["case"], row["quantity"]): row["estimate"] for row in findings.rows}
    for row in rows_of(findings, "adjusted", "rate"):
        group, rate = row["case"].rpartition("/")[0], row["estimate"]
        if assumed.count_from:
            for name, words in (("rate", "rate of new partners"), ("current", "current partners")):
                if counted := estimates[within(group, COUNTED), name]:
                    change = estimates[row["case"], name] / counted - 1
                    yield Change(group, "A steady state is assumed, with no count", words, change)
            continue
        # Each group's own duration, as the current number is the rate times that.
        per = MONTHS[row["unit"].removeprefix("per ") + "s"]
        months = per * estimates[row["case"], "current"] / rate
        for longer, words in ((0.5, "half"), (2, "twice")):
            assumption = f"Partnerships last {words} as long"
            factor = assumed.rate_factor(months, longer)
            yield Change(group, assumption, "rate of new partners", factor - 1)
            yield Change(group, assumption, "current partners", longer * factor - 1)
    for one in findings.cautions:
        if one.id == "survival.count-capped":
            assumption = "All partners beyond the survey's cap were new"
            yield Change("".join(one.about), assumption, "rate of new partners", one.values["move"])


REPORT = Report(headline, page, for_table, changes)
