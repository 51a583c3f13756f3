"""Continue a fit from where its chains stopped: once, or until it has enough effective draws."""

import dataclasses
import math
import re
import time

import numpy as np
import xarray as xr

from jagswrap.core.errors import Interrupted, SamplingError
from jagswrap.sampling.diagnostics import FEWEST_DRAWS, describe
from jagswrap.sampling.job import Job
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
    warnings = [*fit.warnings, *more.warnings]
    if re.search(r"\bdata\s*\{.*~.*\bmodel\s*\{", re.sub("#.*", "", job.model), re.DOTALL):
        warnings.append(
            "The data block draws random values, and each stretch drew them anew. "
            "Generate them once and pass them as data."
        )
    return Fit(whole, posterior.assign_attrs(provenance(whole)), warnings)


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
        limits = {
            "--max-time": 0.9 * (deadline - now) / pace - job.adapt,
            "free memory": done * (0.4 * free_memory() / BYTES_PER_VALUE / values - 1),
        }
        tightest = min(limits, key=limits.__getitem__)
        if limits[tightest] < done / 20:
            fix = "--max-time" if tightest == "--max-time" else "--thin"
            fit.warnings.append(
                f"The target of {target:,.0f} effective draws was not met within {tightest}: the "
                f"lowest is {ess:,.0f}. Raise {fix}, or continue with --extend."
            )
            break
        wanted = done * min(MOST_GROWTH, max(0.2, 1.15 * target / ess - 1))
        fit, began = extended(case, fit, math.ceil(min(wanted, limits[tightest])), sampler), now
    return fit
