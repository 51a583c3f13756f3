"""From checked records to curves, group comparisons and regressions."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from jagswrap.analyses.survival.cox import CLUSTERED, Variance, compare_groups, fit_cox
from jagswrap.analyses.survival.curves import duration_cases
from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.missing_codes import warn_of_codes
from jagswrap.inputs.records.people.covariates import read_levels, read_terms
from jagswrap.inputs.records.reader import Records


def spells_of(records: Records, unit: str = "months") -> Spells:
    """In `unit`, with respondents as the units."""
    entry, exit = (np.round(t / MONTHS[unit], 5) for t in (records.entry, records.duration))
    respondents = pd.factorize(records.ids, sort=True)[0]
    return Spells(np.minimum(entry, exit), exit, records.ended, records.weight, respondents)


def subsampling_weights(records: Records, total: str, findings: Findings) -> np.ndarray:
    """Each respondent's partners in all, over those described."""
    totals = records.file.numbers(total)[records.source]
    warn_of_codes(records.file, total, totals)
    described = pd.Series(totals).groupby(records.ids).transform("size").to_numpy()
    if doubtful := int((~(totals >= described)).sum()):
        findings.warnings.append(
            f'For {doubtful:,} partnerships "{total}" is missing or below the number described, '
            "so their weights were not adjusted for subsampling."
        )
    return np.fmax(totals / described, 1)


def has_whole_months(records: Records) -> bool:
    window = records.file.layout.window
    return records.in_whole_months and window % 1 == 0 and window > 1


def whole_months_only(records: Records, spells: Spells, window: float, unit: str) -> Spells:
    """Exclude the window's first month and the interview's, which are only partly observed.

    A spell with no whole month in the window gets no weight.
    """
    month = 1 / MONTHS[unit]
    entry = np.round(np.maximum(records.first - window + 1, 0) * month, 5)
    exit = np.round((records.first - np.maximum(records.last, 1)) * month, 5)
    ended = spells.ended & (records.last > 0)
    return Spells(entry, exit, ended, np.where(entry <= exit, spells.weight, 0), spells.unit)


def grouped_cases(
    findings: Findings,
    spells: Spells,
    adjusted: Spells,
    codes: np.ndarray,
    levels: Sequence[str],
    variance: Variance,
) -> dict[str, Spells]:
    """The curves to estimate. With groups, also test their difference."""

    def cases_of(chosen: np.ndarray, group: str | None) -> dict[str, Spells]:
        group_cases = duration_cases(spells.where(chosen), group)
        if (chosen := chosen & (adjusted.weight > 0)).any():
            group_cases[within(group, "adjusted")] = adjusted.where(chosen)
        return group_cases

    cases = cases_of(np.full(len(spells.exit), True), None)
    if not levels:
        return cases
    for code, level in enumerate(levels):
        cases |= cases_of(codes == code, level)
    if unknown := int((codes < 0).sum()):
        findings.warnings.append(f"{unknown:,} partnerships lack a --by value and are in no group.")
    known = spells.where(codes >= 0)
    if len(levels) > 1 and known.ended.any():
        statistic, freedom, p = compare_groups(known, codes[codes >= 0], variance)
        findings.add("difference", "p_value", None, estimate=p)
        findings.append(schema.DIFFERENCE, [{"chi_square": statistic, "df": freedom, "p_value": p}])
    return cases


def record_cox(
    findings: Findings,
    records: Records,
    spells: Spells,
    terms: Sequence[str],
    strata: Sequence[str],
    variance: Variance = CLUSTERED,
) -> None:
    design = read_terms(records.file, terms, records.source)
    layers = np.zeros(len(design), dtype=int)
    if strata:
        layers = read_levels(records.file, strata, records.source)[0]
    complete = design.notna().all(axis=1).to_numpy() & (layers >= 0)
    if not complete.all():
        findings.warnings.append(
            f"{(~complete).sum():,} partnerships lack a covariate and were excluded from --cox."
        )
    cases = duration_cases(spells)
    for case, case_spells in {
        "cox": cases["adjusted"],
        "cox/unadjusted": cases["unadjusted"],
    }.items():
        fit = fit_cox(
            case_spells.where(complete),
            design.to_numpy()[complete],
            list(design),
            layers[complete],
            variance,
        )
        for term, beta, error, runaway in zip(design, *dataclasses.astuple(fit), strict=True):
            if runaway:
                error = np.nan
                findings.warnings.append(
                    f"The {case} coefficient of {term} has no finite estimate: the covariate "
                    "separates the partnerships that end. Merge categories, or remove it from "
                    "--cox."
                )
            numbers = {"estimate": beta, "lower": beta - ndtri(0.975) * error}
            numbers["upper"] = beta + ndtri(0.975) * error
            findings.add(case, term, "log hazard ratio", **numbers)
            ratios = dict(
                zip(("hazard_ratio", "lower", "upper"), np.exp([*numbers.values()]), strict=True)
            )
            row = {"case": case, "term": term, "coefficient": beta, "robust_se": error, **ratios}
            findings.append(schema.COX, [row | {"p_value": 2 * ndtr(-abs(beta / error))}])
