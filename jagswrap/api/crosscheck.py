"""`jagswrap.crosscheck`."""

import dataclasses
from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from jagswrap.api.common import Sampling, finish, gathered, sampler_for
from jagswrap.api.own_model import OwnModel
from jagswrap.api.result import Result
from jagswrap.errors import InputError, require_choice
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.summaries import Summaries, read_summaries
from jagswrap.methods.calibrated.duration import FAMILIES, CalibratedDuration, Interruptions
from jagswrap.methods.calibrated.partners import CalibratedPartners
from jagswrap.methods.calibrated.pool.analysis import member_of, pooled_jobs
from jagswrap.methods.calibrated.pool.design import design_of
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.partner_rates import PartnershipDuration
from jagswrap.methods.paper.respondents import FORMS
from jagswrap.replication.knight_mishra import studies
from jagswrap.resources import data_path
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
    """Run a model in pyjags and in rjags, and compare every draw.

    `Result.passed` says whether the engines agree.

    Args:
        model: A JAGS file or its text. With none, all of jagswrap's own.
        data: As for `sample`.
        monitor: The variables to compare.
        inits: As for `sample`.
        modules: JAGS modules to load, such as "glm".
        form: With no model: only the paper's "counts" or "respondents" form.
        chains: Number of chains. Default 2.
        adapt: Adaptation iterations. Default 1,000.
        iterations: Sampling iterations in each chain. Default 1,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: How many cores to use. Default all.
        engine: Leave it out: both engines run.
        executor: A Dask Client or concurrent.futures.Executor to run the chains on.
        scheduler: The address of a Dask scheduler, in place of `executor`.
        progress: Show progress on standard error.
    """
    sampling = gathered(Sampling, locals())
    if engine:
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
            job, reader = own.job(sampler, chains is not None)
            findings = crosscheck_jobs({Path(job.model_name).stem: job}, sampler)
            findings.warnings += reader.warnings
    findings.settings = {k: value for k, value in sampler.settings.items() if k != "engine"}
    return finish(findings, model, data, inits)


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
    years, clients = (studies()[name].group for name in ("years", "regular"))
    years = _beside(years, read_summaries(4.5, 4, None, "years", 4.1))
    clients = _beside(clients, read_summaries(6.0, 5, None, None))
    jobs = CalibratedDuration(growth=0.02).jobs(years, sampler)
    returning = Interruptions(0.45, 328)
    for name, model in {
        "steady": CalibratedDuration(families=("gamma",)),
        "returning": CalibratedDuration(gradual=True, interruptions=returning, families=("gamma",)),
    }.items():
        jobs[name] = model.jobs(years, sampler)["gamma"]
    jobs |= CalibratedPartners(1, {"regular": PartnershipDuration(4, 4)}).jobs(clients, sampler)
    surveys = read_review(data_path("examples/surveys"), "region", None, None, None).surveys[:8]
    members, design = (
        [member_of(own, None) for own in surveys],
        design_of(surveys, True, [], "region"),
    )
    jobs |= {
        f"pool/{name}": job for name, job in pooled_jobs(members, design, FAMILIES, sampler).items()
    }
    return {f"calibrated/{family}": job for family, job in jobs.items()}


def _beside(group: Group, summaries: Summaries) -> Group:
    return Group(Evidence.of_table(group.table, summaries), group.partition)
