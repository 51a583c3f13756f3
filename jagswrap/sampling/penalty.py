"""The deviance information criterion, with Plummer's penalty as in rjags."""

import dataclasses

import numpy as np

from jagswrap.core.errors import InputError, SamplingError
from jagswrap.sampling.diagnostics import describe
from jagswrap.sampling.job import seeded, stream
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

MOST_ITERATIONS = 20_000


def information_criterion(fit: Fit, sampler: Sampler) -> dict[str, dict[str, float]]:
    """pD compares two chains at each step, so they continue side by side in one process."""
    run = fit.run
    first, second = (
        seeded(
            {k: v for k, v in state.items() if not k.startswith(".RNG.")},
            stream(sampler.seed, f"pD/{n}"),
        )
        for n, state in enumerate((run.states[0], run.states[-1]))
    )
    iterations = min(MOST_ITERATIONS, sum(run.rounds))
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
        raise InputError(
            "JAGS cannot compute pD for this model: it needs observed nodes whose range does not "
            "depend on the parameters. Leave out --dic, and monitor deviance."
        )
    penalty, deviance = describe(draws), describe(fit.posterior["deviance"].to_numpy())
    error = float(np.hypot(penalty["mcse"], deviance["mcse"]))
    return {
        "pD": {"estimate": penalty["estimate"], "mcse": penalty["mcse"]},
        "DIC": {"estimate": deviance["estimate"] + penalty["estimate"], "mcse": error},
    }
