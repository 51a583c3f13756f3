"""Fit both methods to batches of simulated surveys. Each finished batch is a file."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.calibration.populations import RECALL
from benchmarks.calibration.verdicts import LARGE
from jagswrap.analyses.duration.assumptions import Paper, assumptions_of
from jagswrap.analyses.duration.calibrated import CalibratedDuration
from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.analyses.duration.paper import PaperDuration
from jagswrap.analyses.partners.calibrated import CalibratedPartners
from jagswrap.analyses.partners.paper import PaperPartners
from jagswrap.analyses.partners.rates import PartnershipDuration
from jagswrap.core.resources import model_path
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.reader import read_tables
from jagswrap.inputs.tables.summaries import read_summaries
from jagswrap.methods.fitting.binning import binned, tabulated
from jagswrap.methods.fitting.group import Group, count_group, duration_group
from jagswrap.methods.fitting.model import Model
from jagswrap.sampling.job import stream
from jagswrap.sampling.runner import Sampler
from jagswrap.storage.writing import staged

BATCH = 25
SHORT = {"chains": 1, "adapt": 200, "iterations": 1000}
THIN = 3  # for two kinds of stayer, whose chains move slowly on a large table


class Plan(NamedTuple):
    model: Model
    group: Group
    case: str
    quantity: str


def _evidence(scenario, answers):
    if scenario.published == "heaped":
        people = np.arange(len(answers))
        categories = binned(answers, np.full(len(answers), np.nan), people >= 0, "years")
        table = tabulated(*categories, np.ones(len(answers)), people, 0 * people)
        return Evidence.of_table(replace(table, unit="years"))
    if scenario.published == "table":
        (table,) = read_tables(scenario.printed(answers))
        return Evidence.of_table(table.rescaled())
    mean = f"{answers.mean():.1f}"
    if scenario.published == "sd":
        summaries = read_summaries(mean, None, None, "years", f"{answers.std(ddof=1):.1f}")
    else:
        low, median, high = np.quantile(answers, [0.25, 0.5, 0.75], method="inverted_cdf").astype(
            int
        )
        summaries = read_summaries(mean, median, (low, high), "years")
    return Evidence.of_summaries(summaries, len(answers))


def _plans(scenario, answers, stopped):
    """For each method, a plan for each reading of the edges that it mixes."""
    evidence = _evidence(scenario, answers)
    if scenario.population.command == "partners":
        months, group = scenario.population.mean_months, count_group(evidence)
        duration = {None: PartnershipDuration(months, months)}
        models = {
            "paper": PaperPartners(RECALL, duration, assumptions=("adjusted",)),
            "calibrated": CalibratedPartners(RECALL, duration),
        }
        return {name: [Plan(model, group, "adjusted", "rate")] for name, model in models.items()}
    group, plans = duration_group(evidence, scenario.edges, "completed"), {}
    groups = [group, *map(group.read_as, group.others)] if group.edges_unknown else [group]
    if scenario.published == "table" and not group.edges_unknown:
        plans["paper"] = [
            Plan(PaperDuration(Paper(stages=("censoring",))), group, "censoring", "duration")
        ]
    told = scenario.told | ({"stopped": stopped} if stopped and scenario.holds else {})
    model = CalibratedDuration(
        assumptions_of(DurationOptions(method="calibrated", edges="completed", **told))
    )
    model = replace(model, families=model.mixed)  # the others have no weight
    return plans | {"calibrated": [Plan(model, own, "combined", "duration") for own in groups]}


def run_batch(scenario, n, replicates, executor=None):
    """Each replicate has its own random streams, so batches can come in any order."""
    planned, jobs = {}, {}
    for replicate in replicates:
        random = stream(replicate, f"{scenario.name}/{n}")
        sampler = Sampler(**SHORT, seed=int(random.integers(2**31)))
        for method, plans in _plans(scenario, *scenario.answers(random, n)).items():
            for plan in plans:
                own = plan.model.jobs(plan.group, sampler)
                keys = {
                    name: f"{replicate}/{method}/{plan.group.partition.reading}/{name}"
                    for name in own
                }
                planned.setdefault((replicate, method, sampler.seed), []).append((plan, keys))
                if "two-kinds" in own and n >= LARGE:
                    longer = {"iterations": THIN * sampler.iterations, "thin": THIN}
                    own["two-kinds"] = replace(own["two-kinds"], **longer)
                jobs |= {keys[name]: job for name, job in own.items()}
    fits, rows = Sampler(executor=executor).run(jobs), []
    for (replicate, method, seed), parts in planned.items():
        draws = []
        for plan, keys in parts:
            own = {name: fits[key] for name, key in keys.items()}
            draws.append(
                plan.model.interpret(plan.group, own, seed).posteriors[plan.case][plan.quantity]
            )
        ratios = np.ravel(draws) / scenario.population.truth
        lower, upper = np.quantile(ratios, [0.025, 0.975])
        cell = {"command": scenario.population.command, "scenario": scenario.name, "n": n}
        cell |= {"holds": scenario.holds, "most_bias": scenario.most_bias}
        cell |= {"method": method, "replicate": replicate}
        estimate = (
            np.mean if isinstance(plan.model, PaperDuration | PaperPartners) else np.median
        )(ratios)
        rows.append(cell | {"estimate": estimate, "lower": lower, "upper": upper})
    return pd.DataFrame(rows)


def run_study(scenarios, replicates, folder, executor=None):
    """Batches on disk are reused, unless the study or a model file has changed since."""
    models = [path for path in model_path("").parent.rglob("*.jags") if "pool" not in path.name]
    sources = [*Path(__file__).parent.glob("[ps]*.py"), *models]
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()
    batches, parts = Path(folder) / f"batches-{version[:8]}", []
    for start in range(0, replicates, BATCH):
        chosen = range(start, min(start + BATCH, replicates))
        for scenario in scenarios:
            for n in scenario.sizes:
                name = f"{scenario.name.replace(' ', '-')}-{n}-{chosen.start}-{chosen.stop}.csv"
                if not (batches / name).exists():
                    rows = run_batch(scenario, n, chosen, executor)
                    with staged(batches) as scratch:
                        rows.to_csv(scratch / name, index=False)
                parts.append(pd.read_csv(batches / name))
        print(f"{chosen.stop} of {replicates} replicates", flush=True)
    return pd.concat(parts)
