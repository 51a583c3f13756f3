"""Continue a fit from where its chains stopped: once, until it has enough draws, or for DIC."""

import dataclasses
import math
import re
import time

import numpy as np
import xarray as xr

from jagswrap.core.errors import Interrupted, SamplingError, refusal
from jagswrap.core.messages import message
from jagswrap.sampling.diagnostics import FEWEST_DRAWS, describe
from jagswrap.sampling.job import Job, seeded, stream
from jagswrap.sampling.posterior import Fit, elements, provenance
from jagswrap.sampling.runner import BYTES_PER_VALUE, Sampler
from jagswrap.sampling.workers.limits import free_memory

MOST_GROWTH = 20


def continuation(fit: Fit, iterations: int) -> Job:
    """JAGS cannot save a sampler's tuning, so each stretch adapts again before it records."""
    job = fit.run.job
    iterations = math.ceil(iterations / job.thin) * job.thin
    return dataclasses.replace(job, inits=fit.run.states, burn_in=0, iterations=iterations)


def extended(case: str, fit: Fit, iterations: int, sampler: Sampler) -> Fit:
    try:
        return joined(fit, sampler.run({case: continuation(fit, iterations)})[case])
    except (SamplingError, Interrupted) as error:
        error.partial = {case: fit}
        raise


def joined(fit: Fit, more: Fit) -> Fit:
    run, job = fit.run, more.run.job
    whole = dataclasses.replace(
        more.run,
        job=run.job,
        rounds=[*run.rounds, job.iterations],
        seconds=run.seconds + more.run.seconds,
    )
    # Format 1 kept the whole of a node that was monitored in part.
    later = more.posterior.reindex_like(fit.posterior.drop_vars("draw").isel(draw=0))
    posterior = xr.concat([fit.posterior, later], "draw")
    posterior = posterior.assign_coords(draw=np.arange(posterior.sizes["draw"]))
    messages = [*fit.messages, *more.messages]
    if re.search(r"\bdata\s*\{.*~.*\bmodel\s*\{", re.sub("#.*", "", job.model), re.DOTALL):
        messages.append(message("sampling.data-drawn-anew"))
    return Fit(whole, posterior.assign_attrs(provenance(whole)), messages)


def _least_ess(fit: Fit) -> float:
    if fit.posterior.sizes["draw"] < FEWEST_DRAWS:  # too few to tell a constant from a variable
        return 1
    rows = [describe(draws) for _, draws in elements(fit.posterior)]
    sizes = [np.fmin(row["ess"], row["ess_tail"]) for row in rows if row["sd"] > 0]
    return float(np.nan_to_num(sizes, nan=1).min(initial=math.inf))


def until_enough(
    case: str, fit: Fit, target: float, began: float, seconds: float, sampler: Sampler
) -> Fit:
    """`began` is when the latest stretch started, on the monotonic clock."""
    deadline = began + seconds
    while (ess := _least_ess(fit)) < target:
        job, done, now = fit.run.job, sum(fit.run.rounds), time.monotonic()
        pace = (now - began) / (job.adapt + fit.run.rounds[-1])
        values = sum(variable.size for variable in fit.posterior.data_vars.values())
        in_time = 0.9 * (deadline - now) / pace - job.adapt
        most = min(in_time, done * (0.4 * free_memory() / BYTES_PER_VALUE / values - 1))
        if most < done / 20:
            fit.messages.append(
                message("sampling.target-not-met", target=target, ess=ess, is_time=most == in_time)
            )
            break
        wanted = done * min(MOST_GROWTH, max(0.2, 1.15 * target / ess - 1))
        fit, began = extended(case, fit, math.ceil(min(wanted, most)), sampler), now
    return fit


MOST_FOR_PENALTY = 20_000


def information_criterion(fit: Fit, sampler: Sampler) -> dict[str, dict[str, float]]:
    """With Plummer's penalty, as in rjags.

    pD compares two chains at each step, so they continue side by side in one process.
    """
    run = fit.run
    first, second = (
        seeded(
            {k: v for k, v in state.items() if not k.startswith(".RNG.")},
            stream(sampler.seed, f"pD/{n}"),
        )
        for n, state in enumerate((run.states[0], run.states[-1]))
    )
    iterations = min(MOST_FOR_PENALTY, sum(run.rounds))
    job = dataclasses.replace(
        run.job,
        inits=[first],
        companion=second,
        monitor=["pD"],
        iterations=iterations,
        thin=1,
        dims={},
    )
    try:
        draws = sampler.run({"pD": job})["pD"].posterior["pD"].to_numpy()
    except SamplingError:
        draws = np.array([np.nan])
    if not np.isfinite(draws).all():
        raise refusal("sampling.no-penalty")
    penalty, deviance = describe(draws), describe(fit.posterior["deviance"].to_numpy())
    error = float(np.hypot(penalty["mcse"], deviance["mcse"]))
    return {
        "pD": {"estimate": penalty["estimate"], "mcse": penalty["mcse"]},
        "DIC": {"estimate": deviance["estimate"] + penalty["estimate"], "mcse": error},
    }
