"""Run STIsim before, during and after the search, and keep every run."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters.matching.dials import values_at
from jagswrap.analyses.parameters.matching.interview import MEASURES
from jagswrap.analyses.parameters.matching.search import search
from jagswrap.analyses.parameters.matching.simulation import Population, Simulation
from jagswrap.sampling.job import stream

# The error, on the log scale, that weighs as much as turning a dial by one SD. Few people have two
# partners at once, so that proportion is measured poorly, in the survey and in a run.
TOLERANCES = {
    "mean_degree": 0.02,
    "ongoing_age": 0.02,
    "no_partner": 0.02,
    "two_or_more_in_year": 0.02,
    "two_or_more": 0.25,
    "new_partner_rate": 0.05,
}
_FLOOR = 0.002  # so that a proportion of zero has a log
RUNS_BEFORE = 2

type Simulate = Callable[[list[Simulation]], list[dict[str, float]]]


@dataclass(frozen=True)
class Problem:
    given: dict[str, float]  # from the surveys, by STIsim's names
    start: dict[str, float]  # the durations and ages from which their dials turn
    stay_distribution: str | None
    dials: list[str]
    targets: dict[str, float]
    population: Population
    runs: int
    seed: int

    @property
    def fingerprint(self) -> str:
        facts = repr(self).encode() + self.population.asked.proportions.tobytes()
        return hashlib.sha256(facts).hexdigest()

    @property
    def fresh_runs(self) -> int:
        return 2 * max(2, self.runs // 20)


def tune(problem: Problem, simulate: Simulate) -> tuple[dict[str, float], pd.DataFrame]:
    """The tuned values, and a row for each run, whose stage is before, search or after."""
    random, rows = stream(problem.seed, "match"), []
    seeds = iter(random.choice(2**24, problem.runs, replace=False).tolist())

    def surveyed(stage: str, settings: list[dict[str, float]]) -> pd.DataFrame:
        runs = [
            Simulation(
                problem.given | values, problem.stay_distribution, problem.population, next(seeds)
            )
            for values in settings
        ]
        found = pd.DataFrame(simulate(runs))[list(MEASURES)]
        for run, values, measures in zip(runs, settings, found.to_dict("records"), strict=True):
            rows.append({"stage": stage, "seed": run.seed, **measures, **values})
        return found

    def at(point: np.ndarray) -> dict[str, float]:
        return values_at(dict(zip(problem.dials, point, strict=True)), problem.start)

    def misfits_at(points: np.ndarray) -> np.ndarray:
        found, wanted = surveyed("search", list(map(at, points))), pd.Series(problem.targets)
        logs = np.log((found[wanted.index] + _FLOOR) / (wanted + _FLOOR))
        return (logs / pd.Series(TOLERANCES)[wanted.index]).to_numpy()

    surveyed("before", [{}] * RUNS_BEFORE)
    for_search = problem.runs - RUNS_BEFORE - problem.fresh_runs
    tuned = at(search(misfits_at, len(problem.dials), for_search, random))
    surveyed("after", [tuned] * problem.fresh_runs)
    return tuned, pd.DataFrame(rows)
