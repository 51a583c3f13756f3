"""`jagswrap.crosscheck`."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Unpack

from jagswrap.aggregate.model import FORMS
from jagswrap.aggregate.partners import PartnershipDuration
from jagswrap.api.common import Sampling, finish, sampler_for
from jagswrap.api.own_model import OwnModel
from jagswrap.api.result import Result
from jagswrap.calibrated.duration import CalibratedDuration
from jagswrap.calibrated.partners import CalibratedPartners
from jagswrap.errors import InputError, require_choice
from jagswrap.inputs.summaries import read_summaries
from jagswrap.inputs.text import PathLike
from jagswrap.replication.knight_mishra import studies
from jagswrap.sampling.compare import crosscheck_jobs
from jagswrap.sampling.job import Job
from jagswrap.sampling.runner import Sampler

# The respondents form is slow, and a difference between engines would show at once.
RESPONDENTS_SHORTER = 10


def crosscheck(
    model: PathLike | None = None,
    data: Any = None,
    monitor: str | Sequence[str] | None = None,
    *,
    inits: Any = None,
    modules: str | Sequence[str] | None = None,
    form: str | None = None,
    **sampling: Unpack[Sampling],
) -> Result:
    """Run a model in pyjags and in rjags, by default 2 chains of 1,000, and compare every draw.

    With no model, all of jagswrap's own. `Result.passed` says whether the engines agree.
    """
    if sampling.get("engine"):
        raise InputError("crosscheck runs both engines. Leave engine out.")
    if form is not None:
        require_choice("form", form, FORMS)
    if model is None and any(given is not None for given in (data, monitor, inits, modules)):
        raise InputError("Name the model file that these options belong to.")
    with sampler_for(sampling, chains=2, iterations=1000) as sampler:
        if model is None:
            findings = crosscheck_jobs(_built_in_jobs(form, sampler), sampler)
        else:
            own = OwnModel(model, data, monitor, inits, modules=modules)
            job, reader = own.job(sampler, sampling.get("chains") is not None)
            findings = crosscheck_jobs({Path(job.model_name).stem: job}, sampler)
            findings.warnings += reader.warnings
    findings.settings = {k: value for k, value in sampler.settings.items() if k != "engine"}
    return finish(findings)


def _built_in_jobs(only_form: str | None, sampler: Sampler) -> dict[str, Job]:
    brief = dataclasses.replace(
        sampler,
        adapt=sampler.adapt // RESPONDENTS_SHORTER,
        iterations=max(1, sampler.iterations // RESPONDENTS_SHORTER),
    )
    jobs: dict[str, Job] = {}
    for form in [only_form] if only_form else FORMS:
        for study in studies(form=form).values():
            own = study.jobs(brief if form == "respondents" else sampler)
            jobs |= {f"{form}/{case}": job for case, job in own.items()}
    return jobs if only_form else jobs | _calibrated_jobs(sampler)


def _calibrated_jobs(sampler: Sampler) -> dict[str, Job]:
    """On the paper's tables, with summaries and growth so that every line of the files runs."""
    years, clients = (studies()[name] for name in ("years", "regular"))
    duration = CalibratedDuration(read_summaries(4.5, 4, None, "years"), growth=0.02)
    partners = CalibratedPartners(1, PartnershipDuration(4, 4), read_summaries(6.0, 5, None, None))
    jobs = duration.jobs(years.table, years.partition, sampler)
    jobs |= partners.jobs(clients.table, clients.partition, sampler)
    return {f"calibrated/{family}": job for family, job in jobs.items()}
