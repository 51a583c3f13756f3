"""How far the excluded partnerships could move the mean duration and the mean degree."""

import dataclasses

import numpy as np
import pandas as pd

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.product_limit import ProductLimit, Spells
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.units import MONTHS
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

    def add(case: str, quantity: str, unit: str, extremes: list[float]) -> None:
        values = [estimates[case, quantity], *extremes]
        row = {"case": case, "quantity": quantity, "unit": unit, "excluded": len(doubtful)}
        ends = {"estimate": values[0], "lowest": min(values), "highest": max(values)}
        findings.append(schema.BOUNDS, [row | ends])

    horizon = findings[sheets.COUNTS].set_index("case").loc["adjusted", "horizon"]
    window = records.file.layout.window
    means = [
        _mean_with(adjusted, extreme(doubtful, window), window, unit, horizon)
        for extreme in (_briefest, _longest)
    ]
    add("adjusted", "restricted_mean", unit, means)
    if survey.has_respondents:
        more = doubtful["weight"][doubtful["ended"] != 1].sum() / people.weight.sum()
        add("network", "mean_degree", "partners", [estimates["network", "mean_degree"] + more])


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
    both = Spells(*(np.concatenate(pair) for pair in pairs))
    both = dataclasses.replace(both, unit=0 * both.unit).where(both.weight > 0)
    estimator = ProductLimit(both, 1)
    return float(estimator.restricted_mean(estimator.curves(np.ones((1, 1))), horizon)[0])
