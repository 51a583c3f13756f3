"""Sections that the pages for duration and partner tables share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report import table_figures as figures
from jagswrap.report.page import (
    Picture,
    Section,
    diagnostics_section,
    formatted,
    in_words,
    interval,
    number,
    percent,
)
from jagswrap.report.traces import trace_section

if TYPE_CHECKING:
    import xarray as xr

MOST_DRAWN = 12
PAPER = "Knight J, Mishra S (2023). Adjusting for duration biases in sexual behaviour data."
WHICH_METHOD = (
    "This is the paper's method, whose intervals do not shrink as surveys grow. To choose between "
    "it and --method calibrated, see docs/which-method.md in the jagswrap repository."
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


def grid_size(panels: int) -> tuple[float, float]:
    return (5.6, 3.3) if panels == 1 else (7.2, 0.4 + 2.6 * math.ceil(panels / 2))


def strata_sections(findings: Findings) -> list[Section]:
    if schema.STRATA not in findings:
        return []
    columns: dict[str, Any] = {
        "Group": "group",
        "Stratum": "stratum",
        "Read as": "read_as",
        "Share (%)": lambda row: percent(row.share),
        "95% interval": lambda row: interval(row.lower, row.upper, percent),
        "Effective n": lambda row: f"{row.effective_size:,.0f}",
    }
    table = formatted(findings[schema.STRATA], columns)
    return [Section("The table as it was read", table=table, in_terminal=True)]


def fit_sections(findings: Findings, xlabel: str) -> list[Section]:
    if schema.FIT not in findings:
        return []
    fit, drawn = findings[schema.FIT], list(by_group(findings))
    strata = findings[schema.STRATA][findings[schema.STRATA]["group"].isin(drawn)]
    columns: dict[str, Any] = {
        "Group": "group",
        "Case": "case",
        "Stratum": "stratum",
        "Reported (%)": lambda row: percent(row.reported),
        "Fitted (%)": lambda row: percent(row.fitted),
        "95% interval": lambda row: interval(row.lower, row.upper, percent),
    }
    picture = Picture(
        "fit", grid_size(len(drawn)), lambda f: figures.fitted_shares(f, strata, fit, xlabel)
    )
    text = ["Fitted shares are those that the model expects in the whole population."]
    for check in findings[schema.FIT_CHECK].itertuples() if schema.FIT_CHECK in findings else ():
        text.append(
            f"{check.group + ': ' if check.group else ''}Predictive p = {check.p_value:.2f}. "
            f"Following the table exactly would move the estimate by about {check.move:+z.0%}."
        )
    return [Section("Fitted against reported shares", text, formatted(fit, columns), picture)]


def _in_r(row: Any) -> str:
    if row.distribution == "gamma":
        return f"rgamma(n, shape = {row.shape:.4g}, rate = {row.rate:.4g})"
    return f"rlnorm(n, meanlog = {row.meanlog:.4g}, sdlog = {row.sdlog:.4g})"


def closing_sections(findings: Findings) -> list[Section]:
    sections = []
    if schema.PRIORS in findings:
        columns: dict[str, Any] = {
            "Case": "case",
            "Quantity": lambda row: in_words(row.quantity),
            "In R": _in_r,
            "95% interval": lambda row: interval(row.lower, row.upper),
            "Distance": lambda row: number(row.distance, 1),
        }
        closer = findings[schema.PRIORS].drop_duplicates(["case", "quantity"])
        text = (
            "The closer of a gamma and a lognormal fitted to each posterior; priors.csv has both. "
            "Distance is the largest gap between the two distribution functions. Above 0.05, or "
            "where quantities must stay consistent with each other, use the rows of draws.csv."
        )
        sections = [Section("Priors for a transmission model", [text], formatted(closer, columns))]
    return [*sections, trace_section(findings, 4), diagnostics_section(findings)]


def sampling_sentence(findings: Findings, centre: str) -> str:
    settings, run = findings.settings, next(iter(findings.runs.values()))
    return (
        f"Models were fitted with jagswrap {findings.versions['jagswrap']} in JAGS "
        f"{run.jags_version} ({settings['chains']} × {settings['iterations']:,} iterations after "
        f"{settings['adapt']:,} for warm-up; smallest effective sample size "
        f"{findings.estimates['ess'].min():,.0f}). We report posterior {centre}s with equal-tailed "
        "95% credible intervals."
    )


def posterior_section(
    findings: Findings, name: str, labels: dict[str, str], centre: str
) -> Section:
    groups = by_group(findings)
    picture = Picture(
        name,
        (7.2, 3.2 if len(groups) <= 3 else 5.6),
        lambda figure: figures.posterior_violins(figure, groups, labels, centre),
    )
    caption = f"Shapes: posterior distributions. Circles: posterior {centre}s."
    return Section("Posteriors", [caption, *drawn_note(findings)], picture=picture)
