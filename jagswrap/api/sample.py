"""`jagswrap.sample`."""

from jagswrap.api.public import public
from jagswrap.api.result import findings_of
from jagswrap.api.running import sampler_for
from jagswrap.errors import InputError, require_positive
from jagswrap.findings import Findings
from jagswrap.methods.user_model.fit import earlier_fit, fit_anew, fit_further
from jagswrap.options.computing import HAS_PYJAGS
from jagswrap.options.models import SampleOptions
from jagswrap.sampling.job import PROGRAM
from jagswrap.storage.datatree import pointwise_groups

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
