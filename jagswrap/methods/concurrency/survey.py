"""Concurrency in a user's survey: estimates with intervals, and their sensitivity to date error."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings, within
from jagswrap.methods.bootstrap import Bootstrap, percentile_interval
from jagswrap.methods.concurrency.date_error import DateError
from jagswrap.methods.concurrency.measures import (
    TIE_RULES,
    Measure,
    Partnerships,
    paper_measures,
    unaids_measures,
    weighted_means,
)
from jagswrap.sampling.job import stream

type Key = tuple[str | None, str, str, str]  # group, tie rule, quantity, unit
type Measures = dict[str | None, dict[Key, Measure]]  # by group


@dataclass(frozen=True)
class Survey:
    partnerships: Partnerships
    weights: np.ndarray  # of each person
    groups: Mapping[str | None, np.ndarray]  # the people in each; None is everyone
    kinds: Sequence[str]
    window: float

    def measures(self, partnerships: Partnerships) -> Measures:
        found: Measures = {group: {} for group in self.groups}
        for ties in TIE_RULES:
            paper = paper_measures(partnerships, ties, self.kinds)
            own = {"any": paper["any"]} | unaids_measures(partnerships, ties, self.window) | paper
            for group, people in self.groups.items():
                found[group] |= {
                    (group, ties, name, whole.unit): replace(whole, values=whole.values[people])
                    for name, whole in own.items()
                }
        return found

    def averages(
        self, measures: Measures, multipliers: np.ndarray | float = 1.0
    ) -> dict[Key, np.ndarray]:
        everyone = self.weights[:, None] * multipliers
        found: dict[Key, np.ndarray] = {}
        for group, own in measures.items():
            weights = everyone if group is None else everyone[self.groups[group]]
            means = iter(weighted_means([m for m in own.values() if not m.is_median], weights))
            found |= {
                key: m.average(weights) if m.is_median else next(means) for key, m in own.items()
            }
        return found


def _joined(batches: list[dict[Key, np.ndarray]], key: Key) -> np.ndarray:
    return np.concatenate([np.zeros(0), *(batch[key] for batch in batches)])


def record_estimates(findings: Findings, survey: Survey, bootstrap: Bootstrap) -> None:
    measures = survey.measures(survey.partnerships)
    batches = [survey.averages(measures, m[bootstrap.units]) for m in bootstrap.multipliers()]
    for key, (estimate,) in survey.averages(measures).items():
        group, ties, name, unit = key
        lower, upper = percentile_interval(_joined(batches, key))
        findings.add(within(group, ties), name, unit, estimate=estimate, lower=lower, upper=upper)
    partners = np.bincount(survey.partnerships.person, minlength=len(survey.weights))
    for group, people in survey.groups.items():
        counts = {"respondents": len(people), "with_partner": int((partners[people] > 0).sum())}
        counts["with_several"] = int((partners[people] > 1).sum())
        findings.append(schema.DENOMINATORS, [{"group": group or "", **counts}])


def record_date_error(
    findings: Findings,
    survey: Survey,
    error: DateError,
    spousal: np.ndarray,
    repeats: int,
    seed: int,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    random, batches = stream(seed, "date error"), []
    for done in range(repeats):
        reported = error.applied(survey.partnerships, spousal, random)
        batches.append(survey.averages(survey.measures(reported)))
        if progress:
            progress(done + 1, repeats)
    rows = []
    for key, (observed,) in survey.averages(survey.measures(survey.partnerships)).items():
        group, ties, name, unit = key
        each = pd.Series(_joined(batches, key))
        lower, upper = percentile_interval(each.to_numpy())
        case, moved = within(group, f"error/{ties}"), each.mean()
        findings.add(case, name, unit, estimate=moved, lower=lower, upper=upper, mcse=each.sem())
        row = {"case": within(group, ties), "quantity": name, "unit": unit, "observed": observed}
        shifts = {"shift": moved - observed, "lower": lower - observed, "upper": upper - observed}
        rows.append(row | {"with_error": moved, **shifts})
    findings.append(schema.DATE_ERROR, rows)
