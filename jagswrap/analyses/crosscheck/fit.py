"""`jagswrap.crosscheck`."""

from pathlib import Path

from jagswrap.analyses.crosscheck.built_in_jobs import built_in_jobs
from jagswrap.analyses.crosscheck.compare import crosscheck_jobs
from jagswrap.analyses.crosscheck.options import CrosscheckOptions
from jagswrap.analyses.run.job import UserModel
from jagswrap.api.public import public
from jagswrap.api.running import sampler_for
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings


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
        raise InputError("`jagswrap crosscheck` compares an engine with rjags. Leave out --engine.")
    if options.model is None and {"data", "monitor", "inits", "modules"} & given.keys():
        raise InputError("Name the model file that these options belong to.")
    with sampler_for(options) as sampler:
        if options.model is None:
            findings = crosscheck_jobs(built_in_jobs(options.form, sampler), sampler)
        else:
            model = UserModel(
                options.model, options.data, options.monitor, options.inits, modules=options.modules
            )
            job, reader = model.job(sampler, "chains" in given)
            findings = crosscheck_jobs({Path(job.model_name).stem: job}, sampler)
            findings.warnings += reader.warnings
    findings.settings |= {k: value for k, value in sampler.settings.items() if k != "engine"}
    return findings
