"""`jagswrap.replicate`."""

from typing import Unpack

from jagswrap.aggregate.model import FORMS
from jagswrap.api.common import Sampling, finish, sampler_for
from jagswrap.api.result import Result
from jagswrap.errors import require_choice
from jagswrap.replication import knight_mishra

NAMES = ("duration", "partners", *knight_mishra.MODELS)


def replicate(
    name: str | None = None, *, form: str = "counts", **sampling: Unpack[Sampling]
) -> Result:
    """Reproduce a paper's tables and figures.

    With no name, all of Knight & Mishra (2023), by default with one chain of 100,000 iterations.
    "duration" and "partners" are its halves, and "partners-new" and the like its single models.
    `Result.passed` says whether the numbers agree with the published ones.
    """
    if name is not None:
        require_choice("name", name, NAMES)
    require_choice("form", form, FORMS)
    models = tuple(model for model in knight_mishra.MODELS if model.startswith(name or ""))
    with sampler_for(sampling, chains=1, iterations=100_000) as sampler:
        findings = knight_mishra.replicate(models, form, sampler)
    return finish(findings)
