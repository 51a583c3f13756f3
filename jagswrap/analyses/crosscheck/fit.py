"""`jagswrap.crosscheck`."""

from dataclasses import replace

from jagswrap.analyses.crosscheck.built_in_jobs import built_in_jobs
from jagswrap.analyses.crosscheck.compare import compare
from jagswrap.analyses.crosscheck.options import CrosscheckOptions
from jagswrap.analyses.run.job import user_job
from jagswrap.analyses.run.options import ModelOptions, SampleOptions
from jagswrap.api.public import public
from jagswrap.api.running import sampler_for
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.options.computing import HAS_PYJAGS
from jagswrap.sampling.engines.installation import installed_version
from jagswrap.sampling.job import PROGRAM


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
