"""`jagswrap.replicate`."""

from jagswrap.analyses.concurrency.histories import Rates
from jagswrap.analyses.replicate import burington, knight_mishra, morris_ogorman, tuning
from jagswrap.analyses.replicate.daily_rates import read_rates
from jagswrap.analyses.replicate.options import ReplicateOptions
from jagswrap.api.public import public
from jagswrap.api.running import progress_for, sampler_for
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings

_WITHOUT_JAGS = {"name", "rates", "tune", "repeats", "seed", "jobs", "progress"}


@public(ReplicateOptions)
def replicate(options: ReplicateOptions) -> Findings:
    """Reproduce a paper's tables and figures.

    Returns:
        A Result, whose `tables` set the published numbers beside the reproduced ones. For Knight
        et al. (2023), `passed` says whether they agree. With `tune`, the numbers are fitted and
        not reproduced, and `tables["tuned-rates"]` has the rates.

    Examples:
        >>> result = jagswrap.replicate("duration-sampling")
        >>> result.passed
        True
    """
    name, given = options.name, options.given()
    if name != "concurrency" and {"rates", "repeats"} & given.keys():
        raise InputError("--rates and --repeats belong to `jagswrap replicate concurrency`.")
    if name != "concurrency" and options.tune:
        raise InputError("--tune belongs to `jagswrap replicate concurrency`.")
    if name not in ("concurrency", "survival"):
        models = tuple(model for model in knight_mishra.MODELS if model.startswith(name or ""))
        with sampler_for(options) as sampler:
            return knight_mishra.replicate(models, options.form, sampler)

    if strays := sorted(given.keys() - _WITHOUT_JAGS):
        raise InputError(f"`jagswrap replicate {name}` does not use JAGS. Leave out --{strays[0]}.")
    if name == "concurrency":
        return _concurrency(options)
    with progress_for("Simulating", options.progress) as update:
        return burington.replicate(options.seed, progress=update)


def _concurrency(options: ReplicateOptions) -> Findings:
    if options.tune and options.rates is not None:
        raise InputError("--tune fits all six rates, so it cannot take --rates. Leave one out.")
    rates = read_rates(options.rates)
    if options.tune:
        with progress_for("Fitting the rates", options.progress) as update:
            rates = tuning.tuned_rates(options.seed, update)
    with progress_for("Simulating", options.progress) as update:
        findings = morris_ogorman.replicate(rates, options.repeats, options.seed, update)
    if options.tune:
        tuning.mark_as_fitted(findings, rates)
    elif rates != Rates():
        findings.notes.append(
            "The simulation used your rates, so its results need not match the published values."
        )
    return findings
