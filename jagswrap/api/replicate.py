"""`jagswrap.replicate`."""

from jagswrap.api.public import public
from jagswrap.api.running import progress_for, sampler_for
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.options.models import ReplicateOptions
from jagswrap.replication import burington, knight_mishra, morris_ogorman
from jagswrap.replication.daily_rates import read_rates


@public(ReplicateOptions)
def replicate(options: ReplicateOptions) -> Findings:
    """Reproduce a paper's tables and figures.

    Returns:
        A Result, whose `tables` set the published numbers beside the reproduced ones. For Knight
        et al. (2023), `passed` says whether they agree.

    Examples:
        >>> result = jagswrap.replicate("duration-sampling")
        >>> result.passed
        True
    """
    name, given = options.name, options.given()
    if name != "concurrency" and {"rates", "repeats"} & given.keys():
        raise InputError("--rates and --repeats belong to `jagswrap replicate concurrency`.")
    if name not in ("concurrency", "survival"):
        models = tuple(model for model in knight_mishra.MODELS if model.startswith(name or ""))
        with sampler_for(options) as sampler:
            return knight_mishra.replicate(models, options.form, sampler)

    if strays := sorted(given.keys() - {"name", "rates", "repeats", "seed", "jobs", "progress"}):
        raise InputError(f"`jagswrap replicate {name}` does not use JAGS. Leave out --{strays[0]}.")
    with progress_for("Simulating", options.progress) as update:
        if name == "survival":
            return burington.replicate(options.seed, progress=update)
        rates = read_rates(options.rates)
        return morris_ogorman.replicate(rates, options.repeats, options.seed, update)
