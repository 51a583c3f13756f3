"""Concurrency in a survey: estimates, bootstrap intervals, and sensitivity to date error."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import sparse

from jagswrap.analyses.concurrency import DATE_ERROR, DENOMINATORS
from jagswrap.analyses.concurrency.date_error import DateError
from jagswrap.analyses.concurrency.measures import (
    DHS_RULE,
    POINT_MONTHS,
    TIE_RULES,
    Measure,
    Partnerships,
    paper_measures,
    partners_at_point,
    unaids_measures,
)
from jagswrap.core.findings import Findings, within
from jagswrap.methods.records.bootstrap import Bootstrap, percentile_interval
from jagswrap.sampling.job import stream

type Key = tuple[str | None, str, str, str]  # group, tie rule, quantity, unit
type Measures = dict[str | None, dict[Key, Measure]]  # by group


@dataclass(frozen=True)
class Sample:
    partnerships: Partnerships
    weights: np.ndarray  # of each person
    groups: Mapping[str | None, np.ndarray]  # the people in each; None is everyone
    kinds: Sequence[str]
    window: float
    flags: Mapping[str, np.ndarray] = field(default_factory=dict)  # the file's own indicators
    undated: np.ndarray | int = 0  # each person's further partners in the year
    vague: np.ndarray | None = None  # partnerships with a time that DHS takes as missing

    def at_point(self, partnerships: Partnerships, rule: str) -> np.ndarray:
        if rule == DHS_RULE and self.vague is not None:
            partnerships = partnerships.where(~self.vague)
        return partners_at_point(partnerships, rule)

    def measures(self, partnerships: Partnerships, with_flags: bool = False) -> Measures:
        by_rule: dict[str, dict[str, Measure]] = {}
        for ties in TIE_RULES:
            paper = paper_measures(partnerships, ties, self.kinds)
            unaids = unaids_measures(partnerships, ties, self.window, self.undated)
            by_rule[ties] = {"any": paper["any"]} | unaids | paper
        if self.window >= POINT_MONTHS:
            several = self.at_point(partnerships, DHS_RULE) >= 2
            by_rule[DHS_RULE] = {"point_prevalence": Measure(several.astype(float))}
        by_rule["dhs"] = {name: Measure(flags) for name, flags in self.flags.items() if with_flags}
        return {
            group: {
                (group, rule, name, whole.unit): whole
                if len(people) == len(self.weights)
                else replace(whole, values=whole.values[people])
                for rule, by_name in by_rule.items()
                for name, whole in by_name.items()
            }
            for group, people in self.groups.items()
        }

    def averages(self, measures: Measures) -> dict[Key, float]:
        averager = Averager(self, measures, np.zeros(len(self.weights), dtype=int), 1)
        return dict(zip(averager.keys, averager.at(np.ones((1, 1)))[:, 0], strict=True))


class Averager:
    """Sums each measure within sampling units once, so that a bootstrap sample costs little."""

    def __init__(self, sample: Sample, measures: Measures, units: np.ndarray, count: int) -> None:
        self.keys = [key for of_group in measures.values() for key in of_group]
        self._medians, self._means = {}, []
        totals: list[sparse.csr_array] = []
        weights: list[sparse.csr_array] = []
        for group, of_group in measures.items():
            weight, unit = (each[sample.groups[group]] for each in (sample.weights, units))
            for key, measure in of_group.items():
                known = np.flatnonzero(~np.isnan(measure.values))
                values = measure.values[known]
                if measure.is_median:
                    distinct, at = np.unique(values, return_inverse=True)
                    by_value = (weight[known], (at, unit[known]))
                    matrix = sparse.csr_array(by_value, (len(distinct), count))
                    self._medians[key] = (replace(measure, values=distinct), matrix)
                    continue
                self._means.append(key)
                for sums, terms in ((totals, weight[known] * values), (weights, weight[known])):
                    sums.append(sparse.csr_array(np.bincount(unit[known], terms, count)[None]))
        # By column, a product passes through the multipliers only once.
        self._totals, self._weights = (sparse.vstack(one).tocsc() for one in (totals, weights))

    def at(self, multipliers: np.ndarray) -> np.ndarray:
        """(key, sample), from (unit, sample) multipliers."""
        with np.errstate(invalid="ignore"):
            means = (self._totals @ multipliers) / (self._weights @ multipliers)
        found = dict(zip(self._means, means, strict=True))
        for key, (measure, matrix) in self._medians.items():
            found[key] = measure.average(matrix @ multipliers)
        return np.array([found[key] for key in self.keys])


def record_estimates(
    findings: Findings, sample: Sample, units: np.ndarray, bootstrap: Bootstrap
) -> None:
    measures = sample.measures(sample.partnerships, with_flags=True)
    averager = Averager(sample, measures, units, len(bootstrap.strata))
    replicates = bootstrap.replicates({"all": averager.at})["all"]
    for (key, estimate), values in zip(sample.averages(measures).items(), replicates, strict=True):
        group, ties, name, unit = key
        lower, upper = percentile_interval(values[1:])
        findings.add(within(group, ties), name, unit, estimate=estimate, lower=lower, upper=upper)
    partners = np.bincount(sample.partnerships.person, minlength=len(sample.weights))
    for group, people in sample.groups.items():
        counts = {"respondents": len(people), "with_partner": int((partners[people] > 0).sum())}
        counts["with_several"] = int((partners[people] > 1).sum())
        findings.append(DENOMINATORS, [{"group": group or "", **counts}])


def record_date_error(
    findings: Findings,
    sample: Sample,
    error: DateError,
    spousal: np.ndarray,
    repeats: int,
    seed: int,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    random, batches = stream(seed, "date error"), []
    for done in range(repeats):
        reported = error.applied(sample.partnerships, spousal, random)
        batches.append(sample.averages(sample.measures(reported)))
        if progress:
            progress(done + 1, repeats)
    rows = []
    for key, observed in sample.averages(sample.measures(sample.partnerships)).items():
        group, ties, name, unit = key
        each = pd.Series([averages[key] for averages in batches])
        lower, upper = percentile_interval(each.to_numpy())
        case, moved = within(group, f"error/{ties}"), each.mean()
        findings.add(case, name, unit, estimate=moved, lower=lower, upper=upper, mcse=each.sem())
        row = {"case": within(group, ties), "quantity": name, "unit": unit, "observed": observed}
        shifts = {"shift": moved - observed, "lower": lower - observed, "upper": upper - observed}
        rows.append(row | {"with_error": moved, **shifts})
    findings.append(DATE_ERROR, rows)
