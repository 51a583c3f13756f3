"""Burington et al.'s duration curves, with bootstrap intervals, as findings."""

import dataclasses
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy.special import ndtri

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.product_limit import QUANTILES, ProductLimit, Spells
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Message, about, message
from jagswrap.core.units import MONTHS, span_text, years_text
from jagswrap.methods.records.bootstrap import Bootstrap, percentile_interval

LEAST_AT_RISK = 10
MOST_BAND_POINTS = 1000


def duration_cases(spells: Spells, group: str | None = None) -> dict[str, Spells]:
    untruncated = dataclasses.replace(spells, entry=np.zeros_like(spells.entry))
    cases = {
        "current": dataclasses.replace(untruncated, ended=np.ones_like(spells.ended)),
        "unadjusted": untruncated,
        "adjusted": spells,
        "within_window": spells.where(spells.entry == 0),
    }
    return {within(group, case): subset for case, subset in cases.items() if len(subset.exit)}


class _Curve:
    def __init__(self, spells: Spells, units: int, horizon: float | None, window: float) -> None:
        self.spells, self.estimator = spells, ProductLimit(spells, units)
        times = self.estimator.times
        self.band = np.unique(np.linspace(0, len(times) - 1, MOST_BAND_POINTS).round().astype(int))
        self.point = self.estimator.curves(np.ones((units, 1)))
        self.horizon = times[-1] if horizon is None else horizon
        # Nothing is known of a curve past its data, unless it has reached zero.
        self.falls_short = self.point[-1, 0] > 0 and self.horizon > max(times[-1], window) + 1e-6
        if self.falls_short:
            self.horizon = max(times[-1], window)

    def statistics(self, multipliers: np.ndarray) -> np.ndarray:
        """Rows: the quantiles, the restricted mean, then the curve at the band's times."""
        curves = self.estimator.curves(multipliers)
        quantiles = [self.estimator.quantile(curves, share) for share in QUANTILES.values()]
        mean = self.estimator.restricted_mean(curves, self.horizon)
        present = multipliers[self.spells.unit[:100]].any(axis=0) | (len(self.spells.unit) > 100)
        return np.where(present, np.vstack([*quantiles, mean, curves[self.band]]), np.nan)


def record_curves(
    findings: Findings,
    cases: Mapping[str, Spells],
    bootstrap: Bootstrap,
    unit: str,
    horizon: float | None = None,
    window: float = 0,
) -> None:
    curves = {
        case: _Curve(spells, len(bootstrap.strata), horizon, window)
        for case, spells in cases.items()
    }
    replicates = bootstrap.replicates({case: curve.statistics for case, curve in curves.items()})
    quantities = [*QUANTILES, "restricted_mean"]
    for case, curve in curves.items():
        statistics = replicates[case]
        estimate = np.where(np.isinf(statistics[:, 0]), np.nan, statistics[:, 0])
        lower, upper = percentile_interval(statistics[:, 1:])
        for at, name in enumerate(quantities):
            findings.add(case, name, unit, estimate=estimate[at], lower=lower[at], upper=upper[at])
        times, spells = curve.estimator.times, curve.spells
        table = pd.DataFrame({"case": case, "time": times, "survival": curve.point[:, 0]})
        for name, end in {"lower": lower, "upper": upper}.items():
            table[name] = pd.Series(end[len(quantities) :], index=curve.band)
        table["at_risk"] = spells.at_risk(times)
        findings.append(sheets.CURVES, table)
        counts = {"case": case, "partnerships": len(spells.exit), "ended": int(spells.ended.sum())}
        left = curve.estimator.at(curve.point, np.array([curve.horizon]))[0, 0]
        findings.append(
            sheets.COUNTS, [counts | {"horizon": curve.horizon, "left_at_horizon": left}]
        )
        group, _, name = case.rpartition("/")
        if name == "adjusted":
            means = pd.DataFrame({"restricted_mean": statistics[len(QUANTILES), 1:]})
            if group:
                findings.append(sheets.GROUP_MEANS, means.assign(group=group))
            else:
                findings.append(sheets.BOOTSTRAP_MEANS, means)
            findings.messages += about(group, _cautions(table, curve, left, unit))
    findings.append(sheets.AT_RISK, _numbers_at_risk(cases))


def _numbers_at_risk(cases: Mapping[str, Spells]) -> pd.DataFrame:
    longest = max(spells.exit.max() for spells in cases.values())
    times = np.array([0, *(step * 10.0**power for power in range(-1, 6) for step in (1, 3))])
    times = times[(times == 0) | ((times <= longest) & (times >= longest / 1000))]
    parts = [
        {"case": c, "time": times, "at_risk": spells.at_risk(times)} for c, spells in cases.items()
    ]
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def _cautions(table: pd.DataFrame, curve: _Curve, left: float, unit: str) -> Iterator[Message]:
    before = table["survival"].shift(fill_value=1)
    thin = (table["at_risk"] < LEAST_AT_RISK) & (before >= 0.1) & (table["survival"] < before)
    for row in table[thin][:1].itertuples():
        step = {"time": row.time, "count": row.at_risk, "left": before[row.Index]}
        yield message("survival.few-at-risk", **step, unit=unit)
    if curve.falls_short:
        yield message("survival.short-of-horizon", horizon=curve.horizon, unit=unit)
    if left > sheets.REACHED_ZERO:
        yield message("survival.above-zero", left=left, horizon=curve.horizon, unit=unit)


def horizon_of(survival: Findings, group: str | None) -> str:
    """The upper limit of the adjusted mean, in words."""
    horizons = survival[sheets.COUNTS].set_index("case")["horizon"]
    unit = next(row["unit"] for row in survival.rows if row["quantity"] == "restricted_mean")
    months = horizons.get(within(group, "adjusted"), horizons.max()) * MONTHS[unit]
    return years_text(months / 12) if months >= 24 else span_text(round(months, 1) or months)


def mean_samples(survival: Findings, group: str | None, lower: float, upper: float) -> np.ndarray:
    """`lower` and `upper` are its bootstrap interval. Empty where there was no bootstrap."""
    if group is None and sheets.BOOTSTRAP_MEANS in survival:
        return survival[sheets.BOOTSTRAP_MEANS]["restricted_mean"].to_numpy()
    if sheets.GROUP_MEANS in survival:
        means = survival[sheets.GROUP_MEANS]
        return means.loc[means["group"] == group, "restricted_mean"].to_numpy()
    if lower > 0:  # format 1 kept only a group's bootstrap interval
        scores = ndtri(np.linspace(0.0005, 0.9995, 1000)) / ndtri(0.975)
        return np.sqrt(lower * upper) * (upper / lower) ** (scores / 2)
    return np.zeros(0)
