"""`jagswrap.replicate`."""

import dataclasses
from collections.abc import Mapping
from typing import Unpack

from jagswrap.aggregate.model import FORMS
from jagswrap.api.common import Sampling, finish, names_in, progress_for, sampler_for
from jagswrap.api.result import Result
from jagswrap.concurrency.histories import Rates
from jagswrap.errors import InputError, require_between, require_choice, require_whole
from jagswrap.inputs.jags_data import ValueReader
from jagswrap.inputs.text import PathLike
from jagswrap.replication import burington, knight_mishra, morris_ogorman

NAMES = ("duration", "partners", "concurrency", "survival", *knight_mishra.MODELS)
MOST_DAILY_CHANCE = 0.2


def replicate(
    name: str | None = None,
    *,
    form: str | None = None,
    rates: Mapping[str, float] | PathLike | None = None,
    repeats: int | None = None,
    **sampling: Unpack[Sampling],
) -> Result:
    """Reproduce a paper's tables and figures.

    With no name, all of Knight & Mishra (2023), by default with one chain of 100,000 iterations.
    "duration" and "partners" are its halves, and "partners-new" and the like its single models.
    `Result.passed` says whether the numbers agree with the published ones.

    "concurrency" is Morris & O'Gorman (1998), with `repeats` studies and optionally your own
    `rates`. "survival" is Burington et al. (2010), on simulated records.
    """
    if name is not None:
        require_choice("name", name, NAMES)
    if name != "concurrency" and (rates is not None or repeats is not None):
        raise InputError("--rates and --repeats belong to `replicate concurrency`.")
    if name not in ("concurrency", "survival"):
        require_choice("form", form := form or "counts", FORMS)
        models = tuple(model for model in knight_mishra.MODELS if model.startswith(name or ""))
        with sampler_for(sampling, chains=1, iterations=100_000) as sampler:
            return finish(knight_mishra.replicate(models, form, sampler))

    given = {key for key, value in {**sampling, "form": form}.items() if value is not None}
    if stray := sorted(given - {"seed", "jobs", "progress"}):
        raise InputError(f"`replicate {name}` does not use JAGS. Leave out --{stray[0]}.")
    require_whole("seed", seed := sampling.get("seed") or int("seed" not in given), 0, 2**63 - 1)
    require_whole("--repeats", repeats := 400 if repeats is None else repeats, 1, 100_000)
    with progress_for("Simulating", sampling.get("progress", False)) as progress:
        if name == "survival":
            return finish(burington.replicate(seed, progress=progress))
        return finish(morris_ogorman.replicate(_rates(rates), repeats, seed, progress))


def _rates(given: Mapping[str, float] | PathLike | None) -> Rates:
    known = [field.name for field in dataclasses.fields(Rates)]
    reader = ValueReader(" ".join(known))
    values = reader.data(names_in(given) if isinstance(given, str) and "=" in given else given)
    if reader.warnings or any(value.size != 1 for value in values.values()):
        raise InputError(f"--rates takes one number for any of {', '.join(known)}, and no others.")
    for name, value in values.items():
        most = 1 if name == "spousal" else MOST_DAILY_CHANCE
        require_between(f"--rates {name}", value.item(), 0, most)
    return Rates(**{name: value.item() for name, value in values.items()})
