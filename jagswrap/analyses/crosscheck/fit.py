"""`jagswrap.crosscheck`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from jagswrap.analyses.crosscheck import CROSSCHECK
from jagswrap.analyses.crosscheck.assumptions import Assumptions
from jagswrap.analyses.crosscheck.built_in_jobs import built_in_jobs
from jagswrap.analyses.crosscheck.options import CrosscheckOptions
from jagswrap.analyses.run.job import user_job
from jagswrap.analyses.run.options import ModelOptions, SampleOptions
from jagswrap.api.public import public
from jagswrap.api.running import sampler_for
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.core.options.computing import HAS_PYJAGS
from jagswrap.sampling.diagnostics import describe
from jagswrap.sampling.engines.installation import installed_version
from jagswrap.sampling.job import PROGRAM, last_digit
from jagswrap.sampling.posterior import Fit, elements

FALSE_ALARM = 1e-4  # for one fit, where the comparison is within Monte Carlo error
TO_DIGITS = "equal to six digits"


@public(CrosscheckOptions)
def crosscheck(options: CrosscheckOptions) -> Findings:
    """Run a model in pyjags and in rjags, and compare every draw. This needs R with rjags.

    With `engine="jags"`, or where pyjags is absent, JAGS's own program takes the place of pyjags.

    Returns:
        A Result, whose `passed` says whether the engines agree. Its `tables["crosscheck"]` has the
        largest difference for each fit.

    Examples:
        >>> model = "model { rate ~ dgamma(2, 1); events ~ dpois(rate) }"
        >>> jagswrap.crosscheck(model, {"events": 3}, "rate").passed
        True
    """
    given = options.given()
    if options.engine == "rjags":
        raise refusal("crosscheck.engine-is-rjags")
    if options.model is None and {"data", "monitor", "inits", "modules"} & given.keys():
        raise refusal("crosscheck.model-needed")
    cautions = []
    with sampler_for(options) as sampler:
        if options.model is None:
            jobs = built_in_jobs(options.form, sampler)
        else:
            own = user_job(SampleOptions(**options.given(ModelOptions), burn_in=0), sampler)
            jobs, cautions = {own.case: own.job}, [one for one in own.messages if one.is_caution]
        needs_no_r = sampler.engine == PROGRAM and HAS_PYJAGS and not installed_version("rpy2")
        # rjags goes first, so that a missing R is reported at once.
        theirs = replace(sampler, engine="pyjags" if needs_no_r else "rjags").run(jobs)
        findings = compare(sampler.run(jobs), theirs)
    findings.messages += cautions
    findings.sampling = replace(sampler.sampling, engine=None)
    return findings


def compare(ours: Mapping[str, Fit], theirs: Mapping[str, Fit]) -> Findings:
    findings: Findings[Assumptions] = Findings("crosscheck")
    for case, fit in ours.items():
        runs = fit.run, theirs[case].run
        engines, versions = (runs[0].engine, runs[1].engine), [run.jags_version for run in runs]
        findings.assumptions = Assumptions(engines)
        findings.versions |= {f"JAGS in {run.engine}": run.jags_version for run in runs}
        findings.messages += fit.messages
        has_matrices = fit.run.job.uses_linear_algebra
        exactly = not has_matrices and versions[0].split(".")[:2] == versions[1].split(".")[:2]
        row, failure = _compare_fit(fit, theirs[case], exactly)
        both = {"engines": engines, "versions": versions}
        if not exactly and row["verdict"] not in ("identical", TO_DIGITS):
            findings.say("crosscheck.not-exact", **both, has_matrices=has_matrices)
        elif versions[0] != versions[1] and not failure:
            findings.say("crosscheck.versions", **both, is_identical=row["verdict"] == "identical")
        findings.append(CROSSCHECK, [{"case": case, "model": fit.run.job.model_name, **row}])
        findings.add(case, "largest_difference", None, estimate=row["largest_difference"])
        findings.messages += about(case, [failure] if failure else [])
    return findings


def _compare_fit(ours: Fit, theirs: Fit, exactly: bool) -> tuple[dict[str, Any], Message | None]:
    first, second = dict(elements(ours.posterior)), dict(elements(theirs.posterior))
    row: dict[str, Any] = {"values": sum(draws.size for draws in first.values())}
    if first.keys() != second.keys():
        odd = sorted(first.keys() ^ second.keys())[0]
        row |= {"largest_difference": np.nan, "verdict": "differ"}
        return row, message("crosscheck.element-missing", name=odd)
    unequal = {
        name: wrong
        for name, draws in first.items()
        if (wrong := (draws != second[name]) & ~(np.isnan(draws) & np.isnan(second[name]))).any()
    }
    gaps = [abs(first[name][wrong] - second[name][wrong]).max() for name, wrong in unequal.items()]
    row["largest_difference"] = float(max(gaps, default=0))
    if not unequal:
        return row | {"verdict": "identical"}, None
    if ours.run.engine == PROGRAM:
        unequal = {
            name: beyond
            for name, wrong in unequal.items()
            if (beyond := wrong & ~_is_rounded(first[name], second[name])).any()
        }
        if not unequal:
            return row | {"verdict": TO_DIGITS}, None
    if exactly:
        name, wrong = next(iter(unequal.items()))
        chain, draw = np.argwhere(wrong)[0].tolist()
        where = {"name": name, "chain": chain + 1, "draw": draw + 1}
        engines = [ours.run.engine, theirs.run.engine]
        values = [float(draws[name][chain, draw]) for draws in (first, second)]
        failure = message("crosscheck.draw-differs", **where, engines=engines, values=values)
        return row | {"verdict": "differ"}, failure
    limit = -ndtri(FALSE_ALARM / 4 / len(first))
    for name in unequal:
        pair = first[name], second[name]
        if np.allclose(*pair, rtol=1e-8, atol=1e-12):
            continue
        centre = np.median(pair)
        for of_spread, both in {False: pair, True: [abs(d - centre) for d in pair]}.items():
            one, other = map(describe, both)
            values = [one["estimate"], other["estimate"]]
            if not abs(values[0] - values[1]) <= limit * np.hypot(one["mcse"], other["mcse"]):
                found = {"name": name, "values": values, "of_spread": of_spread}
                return row | {"verdict": "differ"}, message("crosscheck.beyond-error", **found)
    return row | {"verdict": "within Monte Carlo error"}, None


def _is_rounded(written: np.ndarray, exact: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return abs(written - exact) <= last_digit(exact) * (0.5 + 1e-9)
