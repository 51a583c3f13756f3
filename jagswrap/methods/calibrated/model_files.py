"""The calibrated models' whole files, and their jobs.

Run this module, as `make models` does, to rewrite the files in models/calibrated.
"""

import functools
import re
from collections.abc import Collection, Iterator

from jagswrap.core.resources import ModelFile, model_path, read_model
from jagswrap.core.schema import COUNT_DISTRIBUTIONS, DURATION_DISTRIBUTIONS
from jagswrap.methods.calibrated.model_priors import priors_in, start_from
from jagswrap.sampling.job import Job, Values
from jagswrap.sampling.runner import Sampler

# What a model may have besides a table from a steady state
ASSUMPTIONS = ("growth", "gradual", "returning", "eligible")
SUMMARIES = {"quantiles": "end_knot", "mean": "mean_reported", "sd": "ratio_reported"}  # by datum


def summaries_in(data: Values) -> list[str]:
    return [name for name, datum in SUMMARIES.items() if datum in data]


def model_file(model: str, family: str, features: Collection[str] = ()) -> ModelFile:
    """`model` is duration, partners or pool. A line that ends in `#if FEATURE` needs that one."""
    has = {name: name in features for name in (*ASSUMPTIONS, *SUMMARIES, "tuned")}
    name = "-".join([model, family, *filter(has.get, has)]) + ".jags"
    has["weighted"] = has["growth"] or has["gradual"]
    main = {"duration": "model", "partners": family, "pool": "tuned" if has["tuned"] else "plain"}
    text = read_model(
        f"parts/{model}/{main[model]}",
        family=family,
        spells="returning" if has["returning"] else "single",
        population="weighted" if has["weighted"] else "steady",
        recruitment="gradual" if has["gradual"] else "at-once",
        simple=not any(has[name] for name in ASSUMPTIONS),
        **has,
    ).text
    text = re.sub(r"(?m)^(.*?) +#if (\w+)\n", lambda m: f"{m[1]}\n" if has[m[2]] else "", text)
    return ModelFile(name, text)


def table_job(
    key: str, model: ModelFile, data: Values, monitor: list[str], sampler: Sampler
) -> Job:
    """It also monitors what the model average and the checks need."""
    priors = priors_in(model, data)
    needed = [*monitor, *(prior.node for prior in priors), "chance", "log_likelihood"]
    start = functools.partial(start_from, priors)
    return sampler.job(key, model, data, start, list(dict.fromkeys(needed)))


def shipped_files() -> Iterator[ModelFile]:
    """Every distribution, and for the gamma each further assumption and the summaries."""
    for family in DURATION_DISTRIBUTIONS:
        yield model_file("duration", family)
        yield model_file("pool", family, SUMMARIES)
    for features in (*([name] for name in ASSUMPTIONS), list(SUMMARIES)):
        yield model_file("duration", "gamma", features)
    for family in COUNT_DISTRIBUTIONS:
        yield model_file("partners", family)


if __name__ == "__main__":
    folder = model_path("").parent / "calibrated"
    for earlier in folder.glob("*.jags"):
        earlier.unlink()
    for file in shipped_files():
        (folder / file.name).write_text(file.text, encoding="utf-8")
