"""Sections that the pages for duration and partner tables share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.resources import respondents_forms
from jagswrap.core.wording import number
from jagswrap.report import table_figures as figures
from jagswrap.report.page import (
    Picture,
    Section,
    diagnostics_section,
    estimates_table,
    formatted,
    interval,
    percent,
)
from jagswrap.report.sections.accounting import account_sections
from jagswrap.report.sections.source import AS_READ
from jagswrap.report.terms import CONFIDENCE, CREDIBLE, Terms
from jagswrap.report.traces import trace_section

if TYPE_CHECKING:
    import xarray as xr

MOST_DRAWN = 12
CURVES_CAPTION = (
    "Each line is the exponential distribution at the posterior mean, which a circle marks. Bands "
    "are 95% credible intervals."
)


def by_group(findings: Findings) -> dict[str, dict[str, xr.Dataset]]:
    """The posteriors of as many groups as a figure can hold."""
    groups: dict[str, dict[str, xr.Dataset]] = {}
    for case, posterior in findings.posteriors.items():
        group, _, name = case.rpartition("/")
        groups.setdefault(group, {})[name] = posterior
    return dict(list(groups.items())[:MOST_DRAWN])


def drawn_note(findings: Findings) -> list[str]:
    groups = {case.rpartition("/")[0] for case in findings.posteriors}
    return [f"Figures show the first {MOST_DRAWN} groups."] if len(groups) > MOST_DRAWN else []


def of_one_reading(findings: Findings, subject: str) -> list[str]:
    """For figures that belong to one reading, where the estimates mix several."""
    if schema.EDGES not in findings or findings.assumptions.edges != "unknown":
        return []
    return [f"{subject} are those of the reading `completed`, but the estimates mix all readings."]


def grid_size(panels: int) -> tuple[float, float]:
    return (5.6, 3.3) if panels == 1 else (7.2, 0.4 + 2.6 * math.ceil(panels / 2))


def of_case(findings: Findings, *cases: str) -> pd.Series:
    return findings.estimates["case"].str.rpartition("/")[2].isin(cases)


def fitted_estimates(findings: Findings) -> pd.DataFrame:
    """Without what comes straight from individual records."""
    return findings.estimates[~of_case(findings, "records", "counted")]


def records_sections(findings: Findings) -> list[Section]:
    rows = findings.estimates[of_case(findings, "records")]
    if rows.empty:
        return account_sections(findings)
    text = "This is the mean of the answers themselves, with any weights and without any model."
    terms = Terms("", quantities={"mean": "mean answer"}, interval=CONFIDENCE)
    table = estimates_table(rows, terms, named=False)
    mean = Section("The records' own mean (records)", [text], table, in_terminal=True)
    return [mean, *account_sections(findings)]


def category_sections(findings: Findings) -> list[Section]:
    if schema.STRATA not in findings:
        return []
    columns: dict[str, Any] = {
        "Group": "group",
        "Category": "stratum",
        "Read as": "read_as",
        "Proportion (%)": lambda row: percent(row.share),
        "95% interval": lambda row: interval(row.lower, row.upper, percent),
        "Effective n": lambda row: f"{row.effective_size:,.0f}",
    }
    table = formatted(findings[schema.STRATA], columns)
    text = (
        "Intervals are the published confidence intervals or, where none was printed, Jeffreys "
        "intervals at the effective sample size."
    )
    texts = [text, *of_one_reading(findings, "The category boundaries")]
    return [Section(AS_READ, texts, table, in_terminal=True)]


def fit_sections(findings: Findings, terms: Terms, xlabel: str) -> list[Section]:
    if schema.FIT not in findings:
        return []
    fit, drawn = findings[schema.FIT], list(by_group(findings))
    categories = findings[schema.STRATA][findings[schema.STRATA]["group"].isin(drawn)]
    columns: dict[str, Any] = {
        "Group": "group",
        **({terms.heading: "case"} if fit["case"].nunique() > 1 else {}),
        "Category": "stratum",
        "Reported (%)": lambda row: percent(row.reported),
        "Fitted (%)": lambda row: percent(row.fitted),
        CREDIBLE: lambda row: interval(row.lower, row.upper, percent),
    }
    named = fit.assign(case=fit["case"].map(terms.term))
    picture = Picture(
        "fit",
        grid_size(len(drawn)),
        lambda f: figures.fitted_proportions(f, categories, named, xlabel),
    )
    text = ["Fitted proportions are those that the model expects in the whole population."]
    text += of_one_reading(findings, "They")
    for check in findings[schema.FIT_CHECK].itertuples() if schema.FIT_CHECK in findings else ():
        text.append(
            f"{check.group + ': ' if check.group else ''}The posterior predictive p-value is "
            f"{check.p_value:.2f}. Following the table exactly would move the estimate by about "
            f"{check.move:+z.0%}."
        )
    return [Section("Fitted against reported proportions", text, formatted(fit, columns), picture)]


def _in_r(row: Any) -> str:
    if row.distribution == "gamma":
        return f"rgamma(n, shape = {row.shape:.4g}, rate = {row.rate:.4g})"
    return f"rlnorm(n, meanlog = {row.meanlog:.4g}, sdlog = {row.sdlog:.4g})"


def _model_sections(findings: Findings) -> list[Section]:
    if readable := respondents_forms(run.job.model_name for run in findings.runs.values()):
        text = (
            "The fit used the `*-counts.jags` form of each model, which is fast; the one to read "
            "is the `*-respondents.jags` file of the same name, which has the same posterior and "
            "is written as in the paper."
        )
        return [Section("The models", [text], listings=readable)]
    jobs = [run.job for run in findings.runs.values() if "-respondents" not in run.job.model_name]
    jobs = [job for job in jobs if job.plain or "score[i]" not in job.model]  # not formats 1 and 2
    files = {f"plain-{(job.plain or job).model_name}": (job.plain or job).model for job in jobs}
    tuned = {job.model_name: job.model for job in jobs if job.plain}
    text = "Each file is a whole JAGS model, exactly as it ran. An export has their data too."
    if tuned:
        text = (
            "Each plain file is a whole JAGS model, with named priors and a likelihood. The fit "
            "used the tuned files, which are faster and have the same posteriors. An export has "
            "both forms, with their data and a script that runs them in rjags and compares them."
        )
    return [Section("The models", [text], listings=files | tuned)] if files else []


def closing_sections(findings: Findings, terms: Terms) -> list[Section]:
    sections = _model_sections(findings)
    if schema.PRIORS in findings:
        columns: dict[str, Any] = {
            **terms.columns(findings[schema.PRIORS]["case"]),
            "Quantity": lambda row: terms.quantity(row.quantity),
            "In R": _in_r,
            "Central 95%": lambda row: interval(row.lower, row.upper),
            "Distance": lambda row: number(row.distance, 1),
            "Match": lambda row: getattr(row, "match", ""),  # earlier releases saved none
        }
        closer = findings[schema.PRIORS].drop_duplicates(["case", "quantity"])
        text = (
            "Each row is the closer of a gamma and a lognormal distribution fitted to the "
            "posterior's interval; priors.csv has both. The distance is the largest gap between "
            "its distribution function and the posterior's. The match is poor if that is over "
            "0.05, or if the median is out by over 5%. Then, or where "
            "quantities must be consistent with "
            "each other, use the rows of draws.csv."
        )
        title = "Priors for a transmission model"
        sections.append(Section(title, [text], formatted(closer, columns)))
    return [*sections, trace_section(findings, terms, 4), diagnostics_section(findings, terms)]


def posterior_section(
    findings: Findings, terms: Terms, name: str, labels: dict[str, str]
) -> Section:
    centre = findings.assumptions.centre
    groups = {
        group: {terms.term(case): posterior for case, posterior in posteriors.items()}
        for group, posteriors in by_group(findings).items()
    }
    picture = Picture(
        name,
        (7.2, 5.6 if figures.is_crowded(groups) else 3.6),
        lambda figure: figures.posterior_violins(figure, groups, labels, centre),
    )
    caption = f"Each shape is a posterior distribution, and its circle marks the {centre}."
    return Section("Posterior distributions", [caption, *drawn_note(findings)], picture=picture)
