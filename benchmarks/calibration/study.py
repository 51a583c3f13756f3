"""Fit both methods to batches of simulated surveys. Each finished batch is a file."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration.populations import RECALL
from jagswrap.aggregate.duration import PaperDuration
from jagswrap.aggregate.partners import PaperPartners, PartnershipDuration
from jagswrap.aggregate.readings import duration_group
from jagswrap.calibrated.duration import CalibratedDuration
from jagswrap.calibrated.partners import CalibratedPartners
from jagswrap.inputs.partition import count_partition
from jagswrap.inputs.summaries import read_summaries, stand_in_table
from jagswrap.inputs.tables import read_tables
from jagswrap.report.writing import staged
from jagswrap.resources import model_path
from jagswrap.sampling.job import stream
from jagswrap.sampling.runner import Sampler

BATCH = 25
SHORT = {"chains": 1, "adapt": 200, "iterations": 1500}


def _methods(scenario, answers):
    """For each method: the model, table, partition, case and quantity."""
    (table,) = read_tables(scenario.printed(answers))
    table.shares = table.shares / table.shares.sum()
    none = read_summaries(None, None, None, None)
    if scenario.population.command == "partners":
        months, partition = scenario.population.mean_months, count_partition(table)
        duration = PartnershipDuration(months, months)
        models = {
            "paper": PaperPartners(RECALL, duration, assumptions=("adjusted",)),
            "calibrated": CalibratedPartners(RECALL, duration, none),
        }
        return {
            name: (model, table, partition, "adjusted", "rate") for name, model in models.items()
        }
    methods, summaries = {}, none
    if scenario.summaries_only:
        low, median, high = np.quantile(answers, [0.25, 0.5, 0.75], method="inverted_cdf").astype(
            int
        )
        summaries = read_summaries(f"{answers.mean():.1f}", median, (low, high), "years")
        table = stand_in_table(summaries, len(answers))
    partition = duration_group(table, "completed", "completed").partition
    if not scenario.summaries_only:
        methods["paper"] = (
            PaperDuration(("censoring",)),
            table,
            partition,
            "censoring",
            "duration",
        )
    model = CalibratedDuration(summaries, *scenario.told)
    return methods | {"calibrated": (model, table, partition, "combined", "duration")}


def run_batch(scenario, n, replicates, executor=None):
    """Each replicate has its own random streams, so batches can come in any order."""
    plans, jobs = {}, {}
    for replicate in replicates:
        random = stream(replicate, f"{scenario.name}/{n}")
        sampler = Sampler(**SHORT, seed=int(random.integers(2**31)))
        for method, plan in _methods(scenario, scenario.answers(random, n)).items():
            own = plan[0].jobs(*plan[1:3], sampler)
            plans[replicate, method] = (*plan, list(own), sampler.seed)
            jobs |= {f"{replicate}/{method}/{name}": job for name, job in own.items()}
    fits, rows = Sampler(executor=executor).run(jobs), []
    for (replicate, method), (
        model,
        table,
        partition,
        case,
        quantity,
        names,
        seed,
    ) in plans.items():
        own = {name: fits[f"{replicate}/{method}/{name}"] for name in names}
        draws = model.interpret(table, partition, own, seed).posteriors[case][quantity].to_numpy()
        ratios = draws / scenario.population.truth
        lower, upper = np.quantile(ratios, [0.025, 0.975])
        cell = {"command": scenario.population.command, "scenario": scenario.name, "n": n}
        cell |= {"holds": scenario.holds, "method": method, "replicate": replicate}
        rows.append(
            cell | {"estimate": getattr(np, model.centre)(ratios), "lower": lower, "upper": upper}
        )
    return pd.DataFrame(rows)


def run_study(scenarios, replicates, folder, executor=None):
    """Batches on disk are reused, unless the study or a model file has changed since."""
    sources = [*Path(__file__).parent.glob("[ps]*.py"), *model_path("").parent.glob("*.jags")]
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
