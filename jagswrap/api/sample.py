"""`jagswrap.sample`."""

import time
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from jagswrap.api.common import Sampling, finish, gathered, names_in, sampler_for
from jagswrap.api.own_model import OwnModel
from jagswrap.api.result import Result, findings_of
from jagswrap.errors import InputError, require_positive
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.model_data.model_text import ModelText, read_model
from jagswrap.inputs.spans import parse_seconds
from jagswrap.sampling.extend import extended, until_enough
from jagswrap.sampling.job import Job
from jagswrap.sampling.penalty import information_criterion
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.summary import raw_findings
from jagswrap.storage.datatree import pointwise_groups

type Pairs = str | Sequence[str] | Mapping[str, str]

BURN_IN = 1000
FIRST_STRETCH = 1000


def sample(
    model: PathLike | None = None,
    data: Any = None,
    monitor: str | Sequence[str] | None = None,
    *,
    inits: Any = None,
    burn_in: int | None = None,
    thin: int | None = None,
    modules: str | Sequence[str] | None = None,
    dims: Mapping[str, str | Sequence[str]] | None = None,
    coords: Mapping[str, Sequence[Any]] | None = None,
    until_ess: float | None = None,
    max_time: str | float | None = None,
    extend: Result | PathLike | None = None,
    spread_starts: bool = False,
    dic: bool = False,
    log_likelihood: Pairs | None = None,
    predictive: Pairs | None = None,
    chains: int | None = None,
    adapt: int | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    engine: str | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Result:
    """Sample any JAGS model.

    Args:
        model: A JAGS file or its text.
        data: A dict, DataFrame, xarray Dataset or file, or a list of these.
        monitor: The variables to record, as "a,b[2:3]" or a list.
        inits: One set like `data`, a list with one for each chain, or a function of the chain's
            number, from 0.
        burn_in: Iterations to discard after adaptation. Default 1,000.
        thin: Keep every so many draws. Default 1.
        modules: JAGS modules to load, such as "glm".
        dims: The names of each variable's dimensions.
        coords: The labels along each dimension.
        until_ess: Sample until every bulk and tail effective sample size reaches this.
        max_time: The limit for `until_ess`, in seconds or as "10 min". Default an hour.
        extend: An earlier result, or its path, to continue.
        spread_starts: Start each chain from its own draw of the prior.
        dic: Add the estimates deviance, pD and DIC, as rjags's dic.samples has them.
        log_likelihood: The node of each observed variable's pointwise log likelihood, as
            {"y": "loglik"} or "y=loglik". `Result.to_datatree()` then serves `arviz.loo`.
        predictive: The node of its replicates, as "y=y_rep", for ArviZ's predictive plots.
        chains: Number of chains. Default 4.
        adapt: Adaptation iterations. Default 1,000.
        iterations: Sampling iterations in each chain. Default 25,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: How many cores to use. Default all.
        engine: "pyjags" (the default) or "rjags".
        executor: A Dask Client or concurrent.futures.Executor to run the chains on.
        scheduler: The address of a Dask scheduler, in place of `executor`.
        progress: Show progress on standard error.
    """
    sampling = gathered(Sampling, locals())
    if until_ess is not None:
        require_positive("--until-ess", until_ess, 1e12)
    elif max_time is not None:
        raise InputError("--max-time limits --until-ess. Give both, or set --iterations.")
    seconds = parse_seconds(3600 if max_time is None else max_time, "--max-time")
    defaults: dict[str, Any] = {"iterations": FIRST_STRETCH * (thin or 1)} if until_ess else {}
    began, notes = time.monotonic(), []

    if extend is not None:
        fixed = {"data": data, "monitor": monitor, "inits": inits, "burn-in": burn_in, "thin": thin}
        fixed |= {"modules": modules, "dims": dims, "coords": coords}
        fixed |= {"chains": chains, "adapt": adapt, "seed": seed}
        fixed |= {
            "spread-starts": spread_starts or None,
            "log-likelihood": log_likelihood,
            "predictive": predictive,
        }
        case, fit, settings = _earlier_fit(extend, model, fixed)
        if dic and not settings.get("dic"):
            raise InputError("--extend cannot add --dic. Start anew.")
        with sampler_for(sampling, **defaults, engine=fit.run.engine) as sampler:
            fit = extended(case, fit, sampler.iterations, sampler)
            fit = until_enough(case, fit, until_ess, began, seconds, sampler) if until_ess else fit
            criteria = information_criterion(fit, sampler) if settings.get("dic") else {}
    elif model is None:
        raise InputError("Name a model file, or a saved result to --extend.")
    else:
        pointwise = {
            "log_likelihood": _pairs(log_likelihood),
            "posterior_predictive": _pairs(predictive),
        }
        nodes = [node for pairs in pointwise.values() for node in pairs.values()]
        own = OwnModel(
            model,
            data,
            monitor,
            inits,
            BURN_IN if burn_in is None else burn_in,
            1 if thin is None else thin,
            modules,
            dims,
            coords,
            spread_starts,
            dic,
            nodes,
        )
        with sampler_for(sampling, **defaults) as sampler:
            job, reader = own.job(sampler, chains is not None)
            pointwise = {
                group: _observed(pairs, job) for group, pairs in pointwise.items() if pairs
            }
            case, notes = Path(job.model_name).stem, reader.notes
            fit = sampler.run({case: job})[case]
            fit.warnings[:0] = reader.warnings
            fit = until_enough(case, fit, until_ess, began, seconds, sampler) if until_ess else fit
            criteria = information_criterion(fit, sampler) if own.dic else {}
        settings = sampler.settings | pointwise | ({"dic": True} if own.dic else {})
        if pointwise:
            settings["unlisted"] = [node for node in nodes if node not in names_in(monitor)]

    job = fit.run.job
    unlisted = (
        settings.get("unlisted", []) if len(job.nodes) > len(settings.get("unlisted", [])) else []
    )
    findings = raw_findings({case: fit}, unlisted=unlisted)
    for quantity, numbers in criteria.items():
        findings.add(case, quantity, None, **numbers)
    findings.notes = notes
    findings.settings = settings | {
        "chains": len(job.inits),
        "iterations": sum(fit.run.rounds),
        "engine": fit.run.engine,
        **{name: getattr(job, name) for name in ("adapt", "burn_in", "thin", "modules")},
    }
    pointwise_groups(findings)  # refuses nodes of the wrong shape
    return finish(findings, model, data, inits)


def _pairs(given: Pairs | None) -> dict[str, str]:
    """Observed variable to node. A node named alone is paired with a blank."""
    if isinstance(given, Mapping):
        return dict(given)
    entries = (entry.rpartition("=") for entry in names_in(given))
    return {name.strip(): node.strip() for name, _, node in entries}


def _observed(pairs: dict[str, str], job: Job) -> dict[str, str]:
    observed = [name for name in ModelText(job.model).defined("~") if name in job.data]
    if list(pairs) == [""] and len(observed) == 1:
        return {observed[0]: pairs[""]}
    for name, node in pairs.items():
        if name not in job.data:
            raise InputError(
                f'Say which observed variable "{node}" belongs to, as in '
                f"{next(iter(observed), 'y')}={node}."
            )
    return pairs


def _earlier_fit(
    result: Result | PathLike, model: PathLike | None, fixed: dict[str, Any]
) -> tuple[str, Fit, dict[str, Any]]:
    if given := [name for name, value in fixed.items() if value is not None]:
        raise InputError(f"--extend keeps the earlier --{given[0]}. Leave it out, or start anew.")
    findings = findings_of(result)
    if findings.kind != "run" or len(findings.runs) != 1:
        raise InputError(
            "--extend takes one fit made by `jagswrap run`. For other results, repeat their "
            "command with more --iterations."
        )
    ((case, run),) = findings.runs.items()
    if model is not None and read_model(model).text != (run.job.source or run.job.model):
        raise InputError("The model differs from the one in the result to extend. Start anew.")
    return case, Fit(run, findings.posteriors[case], []), findings.settings
