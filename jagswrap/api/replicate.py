"""`jagswrap.replicate`."""

import dataclasses
from collections.abc import Mapping
from concurrent.futures import Executor

from jagswrap.api.common import (
    Sampling,
    finish,
    gathered,
    given,
    names_in,
    progress_for,
    sampler_for,
)
from jagswrap.api.result import Result
from jagswrap.errors import InputError, require_between, require_choice, require_whole
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.model_data.model_text import ModelText
from jagswrap.inputs.model_data.reader import ValueReader
from jagswrap.methods.concurrency.histories import Rates
from jagswrap.methods.paper.respondents import FORMS
from jagswrap.replication import burington, knight_mishra, morris_ogorman

NAMES = ("duration", "partners", "concurrency", "survival", *knight_mishra.MODELS)
MOST_DAILY_CHANCE = 0.2


def replicate(
    name: str | None = None,
    *,
    form: str | None = None,
    rates: Mapping[str, float] | PathLike | None = None,
    repeats: int | None = None,
    chains: int | None = None,
    adapt: int | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    engine: str | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Result:
    """Reproduce a paper's tables and figures.

    `Result.passed` says whether Knight & Mishra's numbers agree with the published ones.

    Args:
        name: With none, all of Knight & Mishra (2023). "duration" and "partners" are its halves,
            and "partners-new" and the like its single models. "concurrency" is Morris & O'Gorman
            (1998), and "survival" Burington et al. (2010) on simulated records; neither uses JAGS.
        form: "counts" (the default) or "respondents", the slow model as written.
        rates: Concurrency: your own daily chances, as a dict or a file.
        repeats: Concurrency: how many studies to simulate. Default 400.
        chains: Number of chains. Default 1.
        adapt: Adaptation iterations. Default 1,000.
        iterations: Sampling iterations in each chain. Default 100,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: How many cores to use. Default all.
        engine: "pyjags" (the default) or "rjags".
        executor: A Dask Client or concurrent.futures.Executor to run the chains on.
        scheduler: The address of a Dask scheduler, in place of `executor`.
        progress: Show progress on standard error.
    """
    sampling = gathered(Sampling, locals())
    if name is not None:
        require_choice("name", name, NAMES)
    if name != "concurrency" and (rates is not None or repeats is not None):
        raise InputError("--rates and --repeats belong to `replicate concurrency`.")
    if name not in ("concurrency", "survival"):
        require_choice("form", form := form or "counts", FORMS)
        models = tuple(model for model in knight_mishra.MODELS if model.startswith(name or ""))
        with sampler_for(sampling, chains=1, iterations=100_000) as sampler:
            return finish(knight_mishra.replicate(models, form, sampler))

    stray = sorted(given(sampling).keys() - {"seed", "jobs", "progress"})
    if stray or form is not None:
        option = stray[0] if stray else "form"
        raise InputError(f"`replicate {name}` does not use JAGS. Leave out --{option}.")
    seed = 1 if seed is None else seed
    repeats = 400 if repeats is None else repeats
    require_whole("seed", seed, 0, 2**63 - 1)
    require_whole("--repeats", repeats, 1, 100_000)
    with progress_for("Simulating", progress) as update:
        if name == "survival":
            return finish(burington.replicate(seed, progress=update))
        return finish(morris_ogorman.replicate(_rates(rates), repeats, seed, update), rates)


def _rates(own: Mapping[str, float] | PathLike | None) -> Rates:
    known = [field.name for field in dataclasses.fields(Rates)]
    reader = ValueReader(ModelText(" ".join(known)))
    values = reader.data(names_in(own) if isinstance(own, str) and "=" in own else own)
    if reader.warnings or any(value.size != 1 for value in values.values()):
        raise InputError(f"--rates takes one number for any of {', '.join(known)}, and no others.")
    for name, value in values.items():
        most = 1 if name == "spousal" else MOST_DAILY_CHANCE
        require_between(f"--rates {name}", value.item(), 0, most)
    return Rates(**{name: value.item() for name, value in values.items()})
