"""`jagswrap.replicate`."""

import dataclasses
from collections.abc import Mapping

from jagswrap.analyses.concurrency.histories import Rates
from jagswrap.analyses.replicate import burington, knight_mishra, morris_ogorman, tuning
from jagswrap.analyses.replicate.options import ReplicateOptions
from jagswrap.api.public import public
from jagswrap.api.running import progress_for, sampler_for
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.model_data.model_text import ModelText
from jagswrap.inputs.model_data.reader import ValueReader

MOST_DAILY_CHANCE = 0.2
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
        raise refusal("replicate.rates-elsewhere")
    if name != "concurrency" and options.tune:
        raise refusal("replicate.tune-elsewhere")
    if name not in ("concurrency", "survival"):
        models = tuple(model for model in knight_mishra.MODELS if model.startswith(name or ""))
        with sampler_for(options) as sampler:
            return knight_mishra.replicate(models, options.form, sampler)

    if strays := sorted(given.keys() - _WITHOUT_JAGS):
        raise refusal("replicate.no-jags", name=name, stray=strays[0])
    if name == "concurrency":
        return _concurrency(options)
    with progress_for("Simulating", options.progress) as update:
        return burington.replicate(options.seed, progress=update)


def _concurrency(options: ReplicateOptions) -> Findings:
    if options.tune and options.rates is not None:
        raise refusal("replicate.tune-and-rates")
    rates = _read_rates(options.rates)
    if options.tune:
        with progress_for("Fitting the rates", options.progress) as update:
            rates = tuning.tuned_rates(options.seed, update)
    with progress_for("Simulating", options.progress) as update:
        findings = morris_ogorman.replicate(rates, options.repeats, options.seed, update)
    if options.tune:
        tuning.mark_as_fitted(findings, rates)
    elif rates != Rates():
        findings.say("replicate.own-rates")
    return findings


def _read_rates(given: Mapping[str, float] | PathLike | None) -> Rates:
    """A user's own daily chances of gaining and losing partners."""
    known = [field.name for field in dataclasses.fields(Rates)]
    reader = ValueReader(ModelText(" ".join(known)))
    values = reader.data(names_in(given) if isinstance(given, str) and "=" in given else given)
    is_doubtful = any(one.is_caution for one in reader.messages)
    if is_doubtful or any(value.size != 1 for value in values.values()):
        raise refusal("replicate.rates-unknown", known=known)
    for name, value in values.items():
        most = 1 if name == "spousal" else MOST_DAILY_CHANCE
        if not 0 <= value.item() <= most:
            raise refusal("replicate.rate-range", name=name, value=value.item(), most=most)
    return Rates(**{name: value.item() for name, value in values.items()})
