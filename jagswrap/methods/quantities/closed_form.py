"""Estimates that have a named distribution, from which a study draws as often as it needs."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.inputs.amounts import in_years
from jagswrap.methods.distributions import Distribution, through
from jagswrap.methods.quantities.joint import Joint, Quantity
from jagswrap.sampling.job import stream

SD = "sd"


@dataclass(frozen=True)
class Estimate:
    value: float
    lower: float
    upper: float
    distribution: Distribution

    @classmethod
    def between(cls, value: float, lower: float, upper: float, family: str) -> "Estimate":
        distribution = through(family, lower, upper)
        ends = distribution.quantiles().tolist() if family == "uniform" else [lower, upper]
        return cls(value, ends[0], ends[1], distribution)


def year_in(group: str | None) -> float | None:
    """As in `2011`, `2011 survey` or `2006/07`."""
    years = re.findall(r"(?<![\d.])(?:19|20)\d\d(?!\d)", group or "")
    return float(years[0]) if len(years) == 1 else None


def record(
    findings: Findings,
    group: str | None,
    quantity: str,
    unit: str,
    estimate: Estimate,
    year: float | None = None,
    denominator: str = "",
) -> None:
    case, drawn = group or schema.OVERALL, estimate.distribution
    ends = {"lower": estimate.lower, "upper": estimate.upper}
    findings.add(case, quantity, unit, estimate=estimate.value, **ends)
    row: dict[str, Any] = {"case": case, "quantity": quantity, "group": group or ""}
    row |= {"year": year_in(group) or year or np.nan, "denominator": denominator}
    row |= {"family": drawn.family, "first": drawn.first, "second": drawn.second}
    findings.append(schema.QUANTITIES, [row | {"distribution": drawn.text()}])


def _scaled(one: Distribution, factor: float) -> Distribution:
    if one.family == "gamma":
        return replace(one, second=one.second / factor)
    if one.family == "lognormal":
        return replace(one, first=one.first + np.log(factor))
    return replace(one, first=one.first * factor, second=one.second * factor)


def drawn(findings: Findings, name: str, status: str, joint: Joint) -> list[Quantity]:
    """One for each group, with times in years and rates per year."""
    estimates = {(row["case"], row["quantity"]): row for row in findings.rows}
    by_group: dict[str, Quantity] = {}
    for one in findings.rows_in(schema.QUANTITIES):
        row = estimates[one.case, one.quantity]
        factor, unit = in_years(row["unit"])
        distribution = _scaled(Distribution(one.family, one.first, one.second), factor)
        draws = distribution.draws(
            stream(joint.seed, f"{name}/{one.case}/{one.quantity}"), joint.size
        )
        quantity = Quantity(
            np.append(factor * row["estimate"], draws),
            unit,
            status,
            frozenset([name]),
            one.group,
            None if np.isnan(one.year) else one.year,
            (factor * row["lower"], factor * row["upper"]),
            distribution.text(),
            one.denominator and f"among {one.denominator}",
        )
        is_sd = one.quantity == SD
        by_group[one.group] = replace(by_group[one.group], sd=quantity) if is_sd else quantity
    return list(by_group.values())
