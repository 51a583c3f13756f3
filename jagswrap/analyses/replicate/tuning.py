"""Fit the six rates of Morris & O'Gorman's simulation, so that its outputs come near targets.

This is weighted least squares by Gauss-Newton steps on the log odds of the rates. Each miss is
divided by that output's SD between studies, which puts proportions and months on one scale.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, astuple, replace

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from jagswrap.analyses.concurrency.histories import Rates, active_days, last_three, simulate
from jagswrap.analyses.replicate import sheets
from jagswrap.analyses.replicate.morris_ogorman import (
    PEOPLE,
    by_study,
    published_values,
    true_measures,
)
from jagswrap.core.findings import Findings
from jagswrap.sampling.job import stream

# Studies at each probe, by round. The small rounds find the region, and the largest are averaged.
ROUNDS = (5, 5, 10, 10, 40, 40, 40, 40)
AT_CENTRE = 6  # times as many studies, since the misses matter more than the slopes
# Outputs respond so little to gain_0 and gain_2 that a short probe would be lost in noise.
PROBES = np.array([0.6, 0.25, 0.6, 0.2, 0.2, 0.2])
LONGEST_STEP = 0.5
# Doubling a rate costs as much as missing one target by one SD. Without this pull towards the
# published rates, gain_0 and gain_2 drift without end for almost no gain in fit.
PULL = 1 / np.log(2)
PUBLISHED = logit(astuple(Rates()))


def _rates(log_odds: np.ndarray) -> Rates:
    return Rates(*expit(log_odds).tolist())


def outputs(
    rates: Rates, names: Sequence[str], studies: int, random: np.random.Generator
) -> np.ndarray:
    """(output, study), with NaN where a study has nobody to whom an output applies."""
    true = last_three(simulate(rates, active_days(studies * PEOPLE, random), random))
    measures = true_measures(true)
    return np.array([by_study(measures[name]) for name in names])


def _step(
    centre: np.ndarray, targets: Mapping[str, float], studies: int, random: np.random.Generator
) -> np.ndarray:
    def means(point: np.ndarray) -> np.ndarray:
        return np.nanmean(outputs(_rates(point), list(targets), studies, random), axis=1)

    here = np.hstack(
        [outputs(_rates(centre), list(targets), studies, random) for _ in range(AT_CENTRE)]
    )
    # A rare pairing may be absent from every study, and no proportion is finer than one person.
    spread = np.maximum(np.nanstd(here, axis=1, ddof=1), 1 / PEOPLE)
    misses = (np.array(list(targets.values())) - np.nanmean(here, axis=1)) / spread
    changes = np.array([means(centre + shift) - means(centre - shift) for shift in np.diag(PROBES)])
    slopes = (changes / spread).T / (2 * PROBES)
    step = np.linalg.lstsq(
        np.vstack([slopes, PULL * np.eye(len(centre))]),
        np.append(misses, PULL * (PUBLISHED - centre)),
    )[0]
    return np.clip(step, -LONGEST_STEP, LONGEST_STEP)


def fit_rates(
    targets: Mapping[str, float],
    random: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    rounds: Sequence[int] = ROUNDS,
) -> Rates:
    point, settled = PUBLISHED, []
    for done, studies in enumerate(rounds, start=1):
        point = point + _step(point, targets, studies, random)
        if studies == rounds[-1]:
            settled.append(point)
        if progress:
            progress(sum(rounds[:done]), sum(rounds))
    return _rates(np.mean(settled, axis=0))


def tuned_rates(seed: int, progress: Callable[[int, int], None] | None = None) -> Rates:
    """Fitted to every published value for true dates, on studies that are not reported."""
    true = published_values().query("case == 'true'")
    targets = dict(zip(true["quantity"], true["published"], strict=True))
    return fit_rates(targets, stream(seed, "tuning"), progress, ROUNDS)


def mark_as_fitted(findings: Findings, rates: Rates) -> None:
    findings.assumptions = replace(findings.assumptions, tune=True)
    rows = pd.DataFrame({"published": asdict(Rates()), "fitted": asdict(rates)})
    rows["ratio"] = rows["fitted"] / rows["published"]
    findings.append(sheets.TUNED_RATES, rows.reset_index(names="rate"))
    findings.say("replicate.fitted")
    # JSON has no tables or settings, so this is where its readers find the rates.
    listed = ",".join(f"{name}={rate:.4g}" for name, rate in asdict(rates).items())
    findings.say("replicate.fitted-rates", rates=listed)
