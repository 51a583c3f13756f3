"""A job for every model that jagswrap ships, so that the engines can be compared on all of them."""

import dataclasses

from jagswrap.analyses.duration.assumptions import Calibrated, Followed
from jagswrap.analyses.duration.calibrated import CalibratedDuration
from jagswrap.analyses.duration.follow_up import FollowUp
from jagswrap.analyses.duration.life_table import LifeTable
from jagswrap.analyses.partners.calibrated import CalibratedPartners
from jagswrap.analyses.partners.rates import PartnershipDuration
from jagswrap.analyses.pool.design import design_of
from jagswrap.analyses.pool.jobs import pooled_jobs
from jagswrap.analyses.pool.members import member_of
from jagswrap.analyses.replicate.knight_mishra import studies
from jagswrap.core.options.tables import FORMS
from jagswrap.core.resources import data_path
from jagswrap.core.schema import DURATION_DISTRIBUTIONS
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.summaries import Summaries, read_summaries
from jagswrap.methods.fitting.group import Group
from jagswrap.sampling.job import Job
from jagswrap.sampling.runner import Sampler

# The respondents forms and pool's plain one are slow, and any difference would show at once.
SHORTER = 10


def built_in_jobs(only_form: str | None, sampler: Sampler) -> dict[str, Job]:
    lengths = {
        "adapt": sampler.adapt // SHORTER,
        "iterations": max(1, sampler.iterations // SHORTER),
    }
    brief = dataclasses.replace(sampler, **lengths)  # type: ignore[arg-type]
    jobs: dict[str, Job] = {}
    for form in [only_form] if only_form else FORMS:
        for study in studies(form=form).values():
            of_study = study.jobs(brief if form == "respondents" else sampler)
            jobs |= {f"{form}/{case}": job for case, job in of_study.items()}
    if only_form:
        return jobs
    jobs |= {f"calibrated/{name}": job for name, job in _calibrated_jobs(sampler).items()}
    plain_forms = {name: job.plain for name, job in _calibrated_jobs(brief).items()}
    return jobs | {f"plain/{name}": job for name, job in plain_forms.items() if job}


def _calibrated_jobs(sampler: Sampler) -> dict[str, Job]:
    """On the paper's tables, with summaries and growth so that every line of the files runs."""
    years, clients = (studies()[name].group for name in ("years", "regular"))
    years = _beside(years, read_summaries(4.5, 4, None, "years", 4.1))
    clients = _beside(clients, read_summaries(6.0, 5, None, None))
    jobs = CalibratedDuration(Calibrated(growth=0.02)).jobs(years, sampler)
    for name, assumed in {
        "steady": Calibrated(),
        "eligible": Calibrated(eligible=1),
        "returning": Calibrated(gradual=True, stopped=0.45, stopped_size=328),
    }.items():
        jobs[name] = CalibratedDuration(assumed, ("gamma",)).jobs(years, sampler)["gamma"]
    invented = FollowUp.of_categories([(120, 24, 15), (100, 14, 12), (60, 7, 8), (40, 5, 3)])
    jobs |= LifeTable(Followed(after=1, eligible=0.5), {None: invented}).jobs(years, sampler)
    jobs |= CalibratedPartners(1, {"regular": PartnershipDuration(4, 4)}).jobs(clients, sampler)
    surveys = read_review(data_path("examples/surveys"), "region", None, None, None).surveys[:8]
    members = [member_of(survey, None) for survey in surveys]
    design = design_of(surveys, True, [], "region")
    pooled = pooled_jobs(members, design, list(DURATION_DISTRIBUTIONS), sampler)
    return jobs | {f"pool/{name}": job for name, job in pooled.items()}


def _beside(group: Group, summaries: Summaries) -> Group:
    return Group(Evidence.of_table(group.table, summaries), group.partition)
