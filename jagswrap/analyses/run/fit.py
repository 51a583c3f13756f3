"""Fit a user's model, or continue an earlier fit, and write the findings."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jagswrap.analyses.run.job import UserModel
from jagswrap.analyses.run.options import SampleOptions
from jagswrap.api.public import public
from jagswrap.api.result import findings_of
from jagswrap.api.running import sampler_for
from jagswrap.core.errors import InputError, require_positive
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, verbatim
from jagswrap.core.options.computing import HAS_PYJAGS
from jagswrap.core.options.declare import names_in
from jagswrap.core.options.values import NodePairs
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.model_data.model_text import ModelText, read_model
from jagswrap.inputs.spans import parse_seconds
from jagswrap.sampling.extend import extended, information_criterion, until_enough
from jagswrap.sampling.job import PROGRAM, Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler
from jagswrap.sampling.summary import raw_findings
from jagswrap.storage.datatree import pointwise_groups

_KEPT_BY_EXTEND = (
    *("data", "monitor", "inits", "burn_in", "thin", "modules", "dims", "coords"),
    *("chains", "adapt", "seed", "spread_starts", "log_likelihood", "predictive"),
)


@dataclass
class NamedFit:
    case: str
    fit: Fit
    settings: dict[str, Any]
    notes: list[str] = field(default_factory=list)


def fit_anew(source: PathLike, options: SampleOptions, sampler: Sampler) -> Findings:
    began, seconds = time.monotonic(), parse_seconds(options.max_time, "--max-time")
    pointwise = {
        "log_likelihood": _pairs(options.log_likelihood),
        "posterior_predictive": _pairs(options.predictive),
    }
    nodes = [node for pairs in pointwise.values() for node in pairs.values()]
    model = UserModel(
        source,
        options.data,
        options.monitor,
        options.inits,
        options.burn_in,
        options.thin,
        options.modules,
        options.dims,
        options.coords,
        options.spread_starts,
        options.dic,
        nodes,
    )
    job, reader = model.job(sampler, "chains" in options.given())
    pointwise = {group: _observed(pairs, job) for group, pairs in pointwise.items() if pairs}
    settings = sampler.settings | pointwise | ({"dic": True} if model.dic else {})
    if pointwise:
        settings["unlisted"] = [node for node in nodes if node not in names_in(options.monitor)]
    case = Path(job.model_name).stem
    fit = sampler.run({case: job})[case]
    fit.messages[:0] = [verbatim(one, Level.CAUTION) for one in reader.warnings]
    if options.until_ess:
        fit = until_enough(case, fit, options.until_ess, began, seconds, sampler)
    return _findings(NamedFit(case, fit, settings, reader.notes), sampler)


def earlier_fit(saved: Findings, options: SampleOptions) -> NamedFit:
    given = options.given()
    if fixed := [name for name in _KEPT_BY_EXTEND if given.get(name, False) is not False]:
        flag = getattr(SampleOptions, fixed[0]).flag
        raise InputError(f"--extend keeps the earlier {flag}. Leave it out, or start anew.")
    if saved.kind != "run" or len(saved.runs) != 1:
        raise InputError(
            "--extend takes one fit made by `jagswrap run`. For other results, repeat their "
            "command with more --iterations."
        )
    ((case, run),) = saved.runs.items()
    earlier_text = run.job.source or run.job.model
    if options.model is not None and read_model(options.model).text != earlier_text:
        raise InputError("The model differs from the one in the result to extend. Start anew.")
    if options.dic and not saved.settings.get("dic"):
        raise InputError("--extend cannot add --dic. Start anew.")
    return NamedFit(case, Fit(run, saved.posteriors[case], []), saved.settings)


def fit_further(earlier: NamedFit, options: SampleOptions, sampler: Sampler) -> Findings:
    began, seconds = time.monotonic(), parse_seconds(options.max_time, "--max-time")
    fit = extended(earlier.case, earlier.fit, sampler.iterations, sampler)
    if options.until_ess:
        fit = until_enough(earlier.case, fit, options.until_ess, began, seconds, sampler)
    return _findings(NamedFit(earlier.case, fit, earlier.settings), sampler)


def _findings(named: NamedFit, sampler: Sampler) -> Findings:
    fit, job = named.fit, named.fit.run.job
    criteria = information_criterion(fit, sampler) if named.settings.get("dic") else {}
    unlisted = named.settings.get("unlisted", [])
    findings = raw_findings(
        {named.case: fit}, unlisted=unlisted if len(job.nodes) > len(unlisted) else []
    )
    for quantity, numbers in criteria.items():
        findings.add(named.case, quantity, None, **numbers)
    findings.notes = named.notes
    findings.settings = named.settings | {
        "chains": len(job.inits),
        "iterations": sum(fit.run.rounds),
        "engine": fit.run.engine,
        **{name: getattr(job, name) for name in ("adapt", "burn_in", "thin", "modules")},
    }
    return findings


def _pairs(given: NodePairs | None) -> dict[str, str]:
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


FIRST_STRETCH = 1000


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
        require_positive("--until-ess", options.until_ess, 1e12)
    elif "max_time" in options.given():
        raise InputError("--max-time limits --until-ess. Give both, or set --iterations.")
    first_stretch = {"iterations": FIRST_STRETCH * options.thin} if options.until_ess else {}
    if options.extend is not None:
        earlier = earlier_fit(findings_of(options.extend), options)
        before = earlier.fit.run.engine
        engine = PROGRAM if before == "pyjags" and not HAS_PYJAGS else before
        with sampler_for(options, **first_stretch, engine=engine) as sampler:
            findings = fit_further(earlier, options, sampler)
        if sampler.engine != before:
            findings.notes.append(
                f"The earlier draws came from the engine {before}, and these from {sampler.engine}."
            )
    elif options.model is None:
        raise InputError("Name a model file, or give an earlier result as --extend.")
    else:
        with sampler_for(options, **first_stretch) as sampler:
            findings = fit_anew(options.model, options, sampler)
    pointwise_groups(findings)  # refuses nodes of the wrong shape
    return findings
