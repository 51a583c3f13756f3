"""How far excluded partnerships, the longest ones and partly observed months move the answers."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.curves import LEAST_AT_RISK
from jagswrap.analyses.survival.product_limit import ProductLimit, Spells
from jagswrap.analyses.survival.spells import whole_months_only
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.reader import Records
from jagswrap.methods.records.accounting import record_exclusion_bounds
from jagswrap.methods.records.survey import Survey


def record_bounds(findings: Findings, survey: Survey, adjusted: Spells, unit: str) -> None:
    records, people = survey.records, survey.people
    doubtful = records.doubtful
    if survey.has_respondents:
        doubtful = doubtful.assign(weight=doubtful["id"].map(pd.Series(people.weight, people.ids)))
        doubtful = doubtful[doubtful["weight"] > 0]
    estimates = {(row["case"], row["quantity"]): row["estimate"] for row in findings.rows}
    if doubtful.empty or not records.dated or ("adjusted", "restricted_mean") not in estimates:
        return

    def bounded(case: str, quantity: str, unit: str, extremes: list[float]) -> dict[str, Any]:
        values = [estimates[case, quantity], *extremes]
        row = {"case": case, "quantity": quantity, "unit": unit, "excluded": len(doubtful)}
        return row | {"estimate": values[0], "lowest": min(values), "highest": max(values)}

    window, horizon = records.file.layout.window, _horizon(findings)
    means = [
        _mean_with(adjusted, extreme(doubtful, window), window, unit, horizon)
        for extreme in (_briefest, _longest)
    ]
    rows = [bounded("adjusted", "restricted_mean", unit, means)]
    if survey.has_respondents:
        more = doubtful["weight"][doubtful["ended"] != 1].sum() / people.weight.sum()
        highest = estimates["network", "mean_degree"] + more
        rows.append(bounded("network", "mean_degree", "partners", [highest]))
    record_exclusion_bounds(findings, rows)


def remark_on_part_months(findings: Findings, records: Records, spells: Spells, unit: str) -> None:
    whole, horizon = whole_months_only(records, spells, unit), _horizon(findings)
    mean = _mean(spells, horizon)
    move = _mean(whole, horizon) / mean - 1 if mean and whole.weight.any() else 0
    matters = abs(move) > schema.MOST_MOVED
    findings.say("survival.part-months-matter" if matters else "survival.part-months", move=move)


def warn_of_longest(findings: Findings, cases: Mapping[str, Spells], unit: str) -> None:
    """The longest duration sets the horizon, so a few partnerships may make much of the mean."""
    for case, spells in cases.items():
        group, _, name = case.rpartition("/")
        count = 5 if len(spells.exit) >= 500 else 3
        if name != "adjusted" or len(spells.exit) < LEAST_AT_RISK * count:
            continue
        longest, horizon = np.sort(spells.exit)[[-1, -count - 1]]
        mean, shorter = _mean(spells, longest), _mean(spells, horizon)
        if shorter < (1 - schema.MOST_MOVED) * mean:
            values = {"count": (spells.exit > horizon).sum(), "longest": longest, "unit": unit}
            values |= {"horizon": horizon, "mean": mean, "shorter": shorter}
            caution = message("survival.few-decide", **values, move=shorter / mean - 1)
            findings.messages += about(group, [caution])


def _horizon(findings: Findings) -> float:
    return findings[sheets.COUNTS].set_index("case").loc["adjusted", "horizon"]


def _briefest(doubtful: pd.DataFrame, window: float) -> pd.DataFrame:
    """Each has ended unless it is known to go on, and as soon as its dates allow."""
    ending = doubtful[(doubtful["ended"] != 0) | doubtful["first"].notna()]
    last = ending["last"].fillna(ending["first"].clip(upper=window)).fillna(0)
    return ending.assign(first=ending["first"].fillna(last), last=last, ended=ending["ended"] != 0)


def _longest(doubtful: pd.DataFrame, window: float) -> pd.DataFrame:
    """Each goes on unless it is known to have ended. An undated one lasts the whole window."""
    lasting = doubtful[(doubtful["ended"] != 1) | doubtful["first"].notna()]
    first, last = lasting["first"].fillna(window), lasting["last"].fillna(0)
    return lasting.assign(first=first, last=last, ended=lasting["ended"] == 1)


def _mean_with(
    spells: Spells, more: pd.DataFrame, window: float, unit: str, horizon: float
) -> float:
    exit = np.round((more["first"] - more["last"]).clip(0) / MONTHS[unit], 5)
    entry = np.round((more["first"] - window).clip(0) / MONTHS[unit], 5)
    added = (np.minimum(entry, exit), exit, more["ended"], more["weight"], np.zeros(len(more), int))
    pairs = zip(dataclasses.astuple(spells), added, strict=True)
    return _mean(Spells(*(np.concatenate(pair) for pair in pairs)), horizon)


def _mean(spells: Spells, horizon: float) -> float:
    as_one_unit = dataclasses.replace(spells, unit=0 * spells.unit)
    estimator = ProductLimit(as_one_unit.where(spells.weight > 0), 1)
    return float(estimator.restricted_mean(estimator.curves(np.ones((1, 1))), horizon)[0])
