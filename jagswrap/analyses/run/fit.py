"""Fit a user's model, or continue an earlier fit, and give its findings."""

import time
from dataclasses import replace
from typing import Any

from jagswrap.analyses.run.assumptions import Assumptions
from jagswrap.analyses.run.job import user_job
from jagswrap.analyses.run.options import SampleOptions
from jagswrap.api.public import public
from jagswrap.api.result import findings_of
from jagswrap.api.running import sampler_for
from jagswrap.core.assumptions import Sampling
from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.core.options.computing import HAS_PYJAGS
from jagswrap.inputs.model_data.model_text import read_model
from jagswrap.inputs.spans import parse_seconds
from jagswrap.sampling.extend import extended, information_criterion, until_enough
from jagswrap.sampling.job import PROGRAM
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler
from jagswrap.sampling.summary import raw_findings
from jagswrap.storage.datatree import pointwise_groups

FIRST_STRETCH = 1000
_KEPT_BY_EXTEND = (
    *("data", "monitor", "inits", "burn_in", "thin", "modules", "dims", "coords"),
    *("chains", "adapt", "seed", "spread_starts", "log_likelihood", "predictive"),
)


@public(SampleOptions)
def sample(options: SampleOptions) -> Findings:
    """Sample any JAGS model.

    Returns:
        A Result, whose `summary()` has the posterior mean and 95% credible interval of each
        element. Its `posterior` is an xarray Dataset of the draws, and `to_datatree()` serves
        ArviZ.

    Examples:
        >>> model = "model { rate ~ dgamma(2, 1); events ~ dpois(rate) }"
        >>> result = jagswrap.sample(model, {"events": 3}, "rate")
        >>> round(float(result.posterior["rate"].mean()), 1)
        2.5
    """
    if options.until_ess is not None:
        require_positive(option.until_ess, options.until_ess, 1e12)
    elif "max_time" in options.given():
        raise refusal("run.time-without-target")
    seconds = parse_seconds(options.max_time, option.max_time)
    defaults: dict[str, Any] = {}
    if options.until_ess:
        defaults["iterations"] = FIRST_STRETCH * options.thin
    saved = None if options.extend is None else _extendable(findings_of(options.extend), options)
    if saved:
        ((case, run),) = saved.runs.items()
        defaults["engine"] = PROGRAM if run.engine == "pyjags" and not HAS_PYJAGS else run.engine
    elif options.model is None:
        raise refusal("run.model-needed")
    with sampler_for(options, **defaults) as sampler:
        began = time.monotonic()
        if saved:
            fit = extended(case, Fit(run, saved.posteriors[case], []), sampler.iterations, sampler)
            assumed, seed = _assumptions_of(saved), saved.sampling.seed
        else:
            case, job, assumed, messages = user_job(options, sampler)
            fit, seed = sampler.run({case: job})[case], sampler.sampling.seed
            fit.messages[:0] = messages
        if options.until_ess:
            fit = until_enough(case, fit, options.until_ess, began, seconds, sampler)
        findings = _findings(case, fit, assumed, sampler)
    lengths = {"adapt": fit.run.job.adapt, "iterations": sum(fit.run.rounds)}
    findings.sampling = Sampling(seed, chains=len(fit.run.states), **lengths, engine=sampler.engine)
    if saved and sampler.engine != run.engine:
        findings.say("run.engine-changed", earlier=run.engine, later=sampler.engine)
    pointwise_groups(findings)  # refuses nodes of the wrong shape
    return findings


def _assumptions_of(saved: Findings) -> Assumptions:
    """An unfinished fit has none of its own."""
    return saved.assumptions if isinstance(saved.assumptions, Assumptions) else Assumptions()


def _extendable(saved: Findings, options: SampleOptions) -> Findings:
    given = options.given()
    if fixed := [name for name in _KEPT_BY_EXTEND if given.get(name, False) is not False]:
        raise refusal("run.extend-keeps", name=fixed[0])
    if saved.kind != "run" or len(saved.runs) != 1:
        raise refusal("run.extend-other-kind")
    (job,) = (run.job for run in saved.runs.values())
    if options.model is not None and read_model(options.model).text != (job.source or job.model):
        raise refusal("run.extend-other-model")
    if options.dic and not _assumptions_of(saved).dic:
        raise refusal("run.extend-dic")
    return saved


def _findings(case: str, fit: Fit, assumed: Assumptions, sampler: Sampler) -> Findings:
    job, unlisted = fit.run.job, assumed.unlisted or ()
    criteria = information_criterion(fit, sampler) if assumed.dic else {}
    has_others = len(job.nodes) > len(unlisted)
    findings = raw_findings({case: fit}, unlisted=unlisted if has_others else ())
    for quantity, numbers in criteria.items():
        findings.add(case, quantity, None, **numbers)
    modules = tuple(job.modules)
    findings.assumptions = replace(assumed, burn_in=job.burn_in, thin=job.thin, modules=modules)
    return findings
