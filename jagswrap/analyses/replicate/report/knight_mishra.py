"""The replication of Knight et al. (2023)."""

import pandas as pd

from jagswrap.analyses.replicate import sheets
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level
from jagswrap.core.wording import number
from jagswrap.report import table_figures as figures
from jagswrap.report.headline import Headline, row_of, stated
from jagswrap.report.methods.references import KNIGHT
from jagswrap.report.page import (
    Page,
    Picture,
    Section,
    diagnostics_section,
    fixed,
    formatted,
    interval,
)
from jagswrap.report.sections.table_sections import CURVES_CAPTION
from jagswrap.report.terms import CREDIBLE, Terms

PARTNER_TYPES = {"new": "New clients", "regular": "Regular clients", "nonpaying": "Non-paying"}
_SIMULATED = (
    "Each shape is the posterior proportion of the 100 simulated respondents in a category."
)


def _comparison(table: pd.DataFrame, heading: str) -> pd.DataFrame:
    first = ~table.duplicated(["case", "quantity"])
    return formatted(
        table.assign(
            case=table["case"].where(first, ""), quantity=table["quantity"].where(first, "")
        ),
        {
            heading: "case",
            "Quantity": "quantity",
            "": lambda row: "" if row.statistic == "value" else row.statistic,
            "Published": lambda row: f"{row.published:.2f}",
            "Reproduced": lambda row: f"{row.reproduced:.3f}",
            "Difference": lambda row: f"{row.difference:+.3f}" + ("" if row.agrees else " !"),
            "MC error": lambda row: fixed(row.mcse, ".4f"),
        },
    )


def _duration_sections(findings: Findings) -> list[Section]:
    stages = {case: posterior for case, posterior in findings.posteriors.items() if "/" not in case}
    categories = findings[schema.STRATA].query("group == ''")
    return [
        Section(
            "Table A.2. Mean years selling sex",
            [
                "Each stage adds one adjustment; the paper calls interruption “measurement”. "
                "Lower and upper are the ends of the 95% credible interval."
            ],
            _comparison(findings[sheets.TABLE_A2], "Stage"),
            in_terminal=True,
        ),
        Section(
            "Figure 3. Distribution of years selling sex after each stage",
            [CURVES_CAPTION],
            picture=Picture(
                "figure-3",
                (5.2, 3.4),
                lambda figure: figures.cumulative_durations(figure, {"": stages}),
            ),
        ),
        Section(
            "Figure A.1. Reported and inferred proportions, years selling sex",
            [_SIMULATED],
            picture=Picture(
                "figure-a1",
                (6.5, 3.2),
                lambda figure: figures.simulated_proportions(
                    figure, {"": (categories, stages)}, "Years selling sex"
                ),
            ),
        ),
    ]


def _partner_sections(findings: Findings) -> list[Section]:
    cases: dict[str, dict] = {}
    for case, posterior in findings.posteriors.items():
        kind, _, assumption = case.partition("/")
        if assumption:
            cases.setdefault(kind, {})[assumption] = posterior
    categories = dict(list(findings[schema.STRATA].groupby("group")))
    titled = {PARTNER_TYPES[kind]: fits for kind, fits in cases.items()}
    proportions = {PARTNER_TYPES[kind]: (categories[kind], fits) for kind, fits in cases.items()}
    labels = {"rate": "Rate of partner change, Q (per month)", "current": "Current partners, K"}
    return [
        Section(
            "Table A.3. Rate of partner change (per month) and current partners",
            ["The paper's biased rate assumes short partnerships; its biased number, long ones."],
            _comparison(findings[sheets.TABLE_A3], "Partner type/assumption"),
            in_terminal=True,
        ),
        Section(
            "Figure 4. Estimates under each assumption about partnership duration",
            ["Each shape is a posterior distribution, and its circle marks the mean."],
            picture=Picture(
                "figure-4",
                (7.2, 3.4),
                lambda figure: figures.posterior_violins(figure, titled, labels),
            ),
        ),
        Section(
            "Figure 5. Bias by recall period and partnership duration",
            ["The true rate is 1, so the adjusted line is the truth. Units are arbitrary."],
            picture=Picture(
                "figure-5",
                (7, 4.4),
                lambda figure: figures.bias_curves(figure, findings[sheets.BIAS_CURVES]),
            ),
        ),
        Section(
            "Figure A.2. Reported and inferred proportions, partners in the past 30 days",
            [_SIMULATED],
            picture=Picture(
                "figure-a2",
                (6.5, 0.5 + 2.1 * len(proportions)),
                lambda figure: figures.simulated_proportions(
                    figure, proportions, "Partners reported"
                ),
            ),
        ),
    ]


def _text_against_tables(findings: Findings) -> Section:
    text = [
        "The published numbers come from two settings that are not those of the paper's text, "
        "and this replication uses the settings behind the numbers. The text gives 328 as the "
        "sample behind the 45% who ever stopped; the tables rest on 100. The text's top "
        "non-paying category is 3+; the tables rest on exactly 3, with higher counts in no "
        "category."
    ]
    if sheets.TEXT_AGAINST_TABLES not in findings:
        return Section("Where the published numbers differ from the text", text)
    table = formatted(
        findings[sheets.TEXT_AGAINST_TABLES],
        {
            "Setting": "setting",
            "As in the": "source",
            "Value": "value",
            "Quantity": lambda row: "rate per month" if "/" in row.case else "years",
            "Estimate": lambda row: number(row.estimate),
            CREDIBLE: lambda row: interval(row.lower, row.upper),
        },
    )
    return Section("Where the published numbers differ from the text", text, table)


def page(findings: Findings) -> Page:
    sections = _duration_sections(findings) if sheets.TABLE_A2 in findings else []
    sections += _partner_sections(findings) if sheets.TABLE_A3 in findings else []
    verdict = (
        "Numbers marked ! are further from the published ones than 2.5% (means) or 4.5% (bounds)"
        if not findings.passed
        else "Every mean is within 2.5% of the published one and every bound within 4.5%"
    )
    agreement = (
        f"{verdict}, allowing for rounding to two decimals. The published numbers carry Monte "
        "Carlo (MC) error of their own."
    )
    source = (
        "The numbers, tables and figures here follow a draft of 9 August 2023 by Knight and "
        f"Mishra, which has the same models and numbers as {KNIGHT}."
    )
    sections.insert(0, Section("Agreement", [agreement, source], in_terminal=True))
    reference = Section("Reference", [KNIGHT.full])
    return Page(
        f"{KNIGHT}, reproduced",
        [
            *sections,
            _text_against_tables(findings),
            diagnostics_section(findings, Terms("Model", grouped=False)),
            reference,
        ],
    )


def headline(findings: Findings) -> Headline:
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
