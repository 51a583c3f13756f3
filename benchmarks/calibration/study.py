"""Fit both methods to batches of simulated surveys. Each finished batch is a file."""

import hashlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.calibration.populations import RECALL
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.reader import read_tables
from jagswrap.inputs.tables.summaries import read_summaries
from jagswrap.methods.calibrated.duration import CalibratedDuration
from jagswrap.methods.calibrated.partners import CalibratedPartners
from jagswrap.methods.fitting.group import Group, count_group, duration_group
from jagswrap.methods.fitting.model import Model
from jagswrap.methods.fitting.partner_rates import PartnershipDuration
from jagswrap.methods.paper.duration import PaperDuration
from jagswrap.methods.paper.partners import PaperPartners
from jagswrap.resources import model_path
from jagswrap.sampling.job import stream
from jagswrap.sampling.runner import Sampler
from jagswrap.storage.writing import staged

BATCH = 25
SHORT = {"chains": 1, "adapt": 200, "iterations": 1500}


class Plan(NamedTuple):
    model: Model
    group: Group
    case: str
    quantity: str


def _methods(scenario, answers):
    (table,) = read_tables(scenario.printed(answers))
    evidence = Evidence.of_table(table.rescaled())
    if scenario.population.command == "partners":
        months, group = scenario.population.mean_months, count_group(evidence)
        duration = {None: PartnershipDuration(months, months)}
        models = {
            "paper": PaperPartners(RECALL, duration, assumptions=("adjusted",)),
            "calibrated": CalibratedPartners(RECALL, duration),
        }
        return {name: Plan(model, group, "adjusted", "rate") for name, model in models.items()}
    if scenario.summaries_only:
        quartiles = np.quantile(answers, [0.25, 0.5, 0.75], method="inverted_cdf")
        low, median, high = quartiles.astype(int)
        summaries = read_summaries(f"{answers.mean():.1f}", median, (low, high), "years")
        evidence = Evidence.of_summaries(summaries, len(answers))
    group, methods = duration_group(evidence, "completed", "completed"), {}
    if not scenario.summaries_only:
        methods["paper"] = Plan(PaperDuration(("censoring",)), group, "censoring", "duration")
    model = CalibratedDuration(*scenario.told)
    return methods | {"calibrated": Plan(model, group, "combined", "duration")}


def run_batch(scenario, n, replicates, executor=None):
    """Each replicate has its own random streams, so batches can come in any order."""
    plans, jobs = {}, {}
    for replicate in replicates:
        random = stream(replicate, f"{scenario.name}/{n}")
        sampler = Sampler(**SHORT, seed=int(random.integers(2**31)))
        for method, plan in _methods(scenario, scenario.answers(random, n)).items():
            own = plan.model.jobs(plan.group, sampler)
            plans[replicate, method] = (plan, list(own), sampler.seed)
            jobs |= {f"{replicate}/{method}/{name}": job for name, job in own.items()}
    fits, rows = Sampler(executor=executor).run(jobs), []
    for (replicate, method), (plan, names, seed) in plans.items():
        own = {name: fits[f"{replicate}/{method}/{name}"] for name in names}
        posterior = plan.model.interpret(plan.group, own, seed).posteriors[plan.case]
        ratios = posterior[plan.quantity].to_numpy() / scenario.population.truth
        lower, upper = np.quantile(ratios, [0.025, 0.975])
        cell = {"command": scenario.population.command, "scenario": scenario.name, "n": n}
        cell |= {"holds": scenario.holds, "method": method, "replicate": replicate}
        estimate = getattr(np, plan.model.centre)(ratios)
        rows.append(cell | {"estimate": estimate, "lower": lower, "upper": upper})
    return pd.DataFrame(rows)


def run_study(scenarios, replicates, folder, executor=None):
    """Batches on disk are reused, unless the study or a model file has changed since."""
    sources = [*Path(__file__).parent.glob("[ps]*.py"), *model_path("").parent.rglob("*.jags")]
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
