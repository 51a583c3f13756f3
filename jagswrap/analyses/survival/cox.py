"""Cox regression with entry times, weights, Efron's ties, strata and clustered errors.

Sums over risk sets are cumulative sums, so the cost is linear in the rows once they are sorted.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import chdtrc, ndtr, ndtri

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.curves import duration_cases
from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.inputs.records.people.covariates import read_levels, read_terms
from jagswrap.inputs.records.reader import Records

MOST_STEPS = 40


@dataclass(frozen=True)
class CoxFit:
    coefficients: np.ndarray
    errors: np.ndarray  # robust
    runaway: np.ndarray  # the likelihood keeps rising as these coefficients grow


def _summing(groups: np.ndarray, count: int) -> sparse.csr_array:
    places = (groups, np.arange(len(groups)))
    return sparse.csr_array((np.ones(len(groups)), places), (count, len(groups)))


class _Likelihood:
    def __init__(self, spells: Spells, design: np.ndarray, strata: np.ndarray | None) -> None:
        self.x, self.ended = design - design.mean(axis=0), spells.ended
        self.weight = spells.weight / spells.weight.mean()
        self.by_cluster = _summing(spells.unit, spells.unit.max() + 1)
        # Strata lie end to end on one axis, where no spell reaches into another's stretch.
        distinct, ranks = np.unique([spells.entry, spells.exit], return_inverse=True)
        entry, exit = ranks.reshape(2, -1) + (0 if strata is None else strata * len(distinct))
        times, self.tie, self.ties = np.unique(exit[self.ended], False, True, True)
        self.start = np.searchsorted(times, entry, "left")
        self.stop = np.searchsorted(times, exit, "right")
        size = len(times) + 1
        self.changes = (_summing(self.stop, size) - _summing(self.start, size))[1:]
        self.by_tie = _summing(self.tie, len(times))
        # Efron: the k-th of m tied ends sees the tied spells with k / m of their risk gone.
        order = np.argsort(np.argsort(self.tie, kind="stable"))
        self.gone = (order - (np.cumsum(self.ties) - self.ties)[self.tie]) / self.ties[self.tie]
        self.share = (self.by_tie @ self.weight[self.ended] / self.ties)[self.tie]

    def at(self, beta: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The log partial likelihood, the information, and each cluster's score."""
        ended, gone = self.ended, self.gone[:, None]
        linear = self.x @ beta
        risk = self.weight * np.exp(linear)
        moments = risk[:, None] * np.column_stack([np.ones(len(risk)), self.x])
        at_risk = np.cumsum((self.changes @ moments)[::-1], axis=0)[::-1]
        seen = at_risk[self.tie] - gone * (self.by_tie @ moments[ended])[self.tie]
        total, mean = seen[:, 0], seen[:, 1:] / seen[:, :1]
        value = self.weight[ended] @ linear[ended] - self.share @ np.log(total)

        steps = (self.share / total)[:, None] * np.column_stack([np.ones(len(total)), mean])
        so_far = np.cumsum(np.vstack([np.zeros(steps.shape[1]), self.by_tie @ steps]), axis=0)
        exposed = so_far[self.stop] - so_far[self.start]
        exposed[ended] -= (self.by_tie @ (gone * steps))[self.tie]
        information = (self.x.T * (risk * exposed[:, 0])) @ self.x - (mean.T * self.share) @ mean
        scores = -risk[:, None] * (self.x * exposed[:, :1] - exposed[:, 1:])
        tie_means = (self.by_tie @ mean / self.ties[:, None])[self.tie]
        scores[ended] += self.weight[ended, None] * (self.x[ended] - tie_means)
        return float(value), information, self.by_cluster @ scores


@dataclass(frozen=True)
class Variance:
    """Of the sum of clusters' totals. Under a design, as R's survey package has it."""

    unit_strata: np.ndarray | None = None
    design_effect: float = 1.0

    def of(self, totals: np.ndarray) -> np.ndarray:
        if (strata := self.unit_strata) is None:
            return self.design_effect * totals.T @ totals
        totals = np.pad(totals, ((0, len(strata) - len(totals)), (0, 0)))
        sizes = np.bincount(strata)
        means = _summing(strata, len(sizes)) @ totals / sizes[:, None]
        centred = totals - means[strata]
        factors = self.design_effect * (sizes / np.maximum(sizes - 1, 1))[strata]
        return (centred.T * factors) @ centred


CLUSTERED = Variance()


def fit_cox(spells: Spells, terms: pd.DataFrame, strata: np.ndarray, variance: Variance) -> CoxFit:
    names, design = list(terms), terms.to_numpy()
    scale = np.where(np.ptp(design, axis=0) > 0, design.std(axis=0), 1)
    likelihood = _Likelihood(spells, design / scale, strata)
    beta = np.zeros(len(names))
    value, information, scores = likelihood.at(beta)
    for count, name in enumerate(names, start=1):
        if np.linalg.eigvalsh(information[:count, :count])[0] < 1e-9 * spells.ended.sum():
            raise refusal("survival.cox-collinear", term=name)
    for _ in range(MOST_STEPS):
        step = np.linalg.pinv(information) @ scores.sum(axis=0)
        if step @ scores.sum(axis=0) < 1e-9:
            break
        for _ in range(30):
            with np.errstate(all="ignore"):
                trial = likelihood.at(beta + step)
            if np.isfinite(trial[1]).all() and value - 1e-9 * abs(value) <= trial[0] < np.inf:
                beta, (value, information, scores) = beta + step, trial
                break
            step = step / 2
    if not (runaway := abs(step) > 0.01).any():
        beta = beta + step
        _, information, scores = likelihood.at(beta)
    influence = scores @ np.linalg.pinv(information)
    return CoxFit(beta / scale, np.sqrt(np.diag(variance.of(influence))) / scale, runaway)


def compare_groups(
    spells: Spells, groups: np.ndarray, variance: Variance = CLUSTERED
) -> tuple[float, int, float]:
    """A log-rank test with clustered variance: the statistic, its degrees of freedom, and p."""
    design = (groups[:, None] == np.unique(groups)[1:]).astype(float)
    scores = _Likelihood(spells, design, None).at(np.zeros(design.shape[1]))[2]
    total, spread = scores.sum(axis=0), variance.of(scores)
    statistic, freedom = total @ np.linalg.pinv(spread) @ total, np.linalg.matrix_rank(spread)
    return float(statistic), int(freedom), float(chdtrc(freedom, statistic))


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
        caution = message("survival.cox-incomplete", count=(~complete).sum(), total=len(complete))
        findings.messages.append(unless_few(caution))
    if not spells.ended[complete].any():
        raise refusal("survival.cox-none-ended")
    cases = duration_cases(spells.where(complete))
    for case, curve in {"cox": "adjusted", "cox/unadjusted": "unadjusted"}.items():
        fit = fit_cox(cases[curve], design[complete], layers[complete], variance)
        for term, beta, error, runaway in zip(design, *dataclasses.astuple(fit), strict=True):
            if runaway:
                error = np.nan
                id = "survival.cox-separated" if case == "cox" else "survival.unadjusted-separated"
                findings.say(id, term=term)
            lower, upper = beta - ndtri(0.975) * error, beta + ndtri(0.975) * error
            findings.add(case, term, "log hazard ratio", estimate=beta, lower=lower, upper=upper)
            row = {"case": case, "term": term, "coefficient": beta, "robust_se": error}
            row |= {"hazard_ratio": np.exp(beta), "lower": np.exp(lower), "upper": np.exp(upper)}
            findings.append(sheets.COX, [row | {"p_value": 2 * ndtr(-abs(beta / error))}])
