"""The surveys of a review that can be pooled, and why the others cannot."""

from dataclasses import dataclass

from jagswrap import schema
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.reviews.reader import Review, Survey
from jagswrap.methods.calibrated.duration import CalibratedDuration
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.fitting.group import duration_group

FEW_SURVEYS, MOST_CATEGORIES = 5, 50


@dataclass(frozen=True)
class Member:
    survey: Survey
    observed: Observed
    typical: float


def member_of(survey: Survey, edges: str | None) -> Member:
    """Raises InputError where the survey's figures contradict each other."""
    edges = survey.edges or edges
    default = "completed" if survey.evidence.table else "rounded"
    group = duration_group(survey.evidence, edges, default)
    observed = CalibratedDuration(whole_mean=edges is not None).observed(group)
    observed.data([])
    typical = observed.mean[0] if observed.mean else observed.typical(group)
    if typical <= 0:
        raise InputError("its only figures are zero.")
    return Member(survey, observed, typical)


def usable_members(
    findings: Findings,
    review: Review,
    edges: str | None,
    trend: bool,
    at: list[float],
    by: str | None,
) -> list[Member]:
    members, excluded = [], review.set_aside
    for survey in review.surveys:
        if (trend and survey.year is None) or (by and survey.category is None):
            excluded[survey.name] = f"it has no {'year' if trend and survey.year is None else by}"
            continue
        try:
            members.append(member_of(survey, edges))
        except InputError as error:
            excluded[survey.name] = str(error)
    findings.warnings += [
        f'"{name}" was excluded: {why.rstrip(".")}.' for name, why in excluded.items()
    ]
    findings.append(
        schema.SURVEYS_SET_ASIDE, [{"survey": s, "reason": r} for s, r in excluded.items()]
    )
    if len(members) < 2:
        raise InputError(
            f"Pooling needs at least two usable surveys, and there are {len(members)}. For one, "
            f"use `jagswrap duration`. {' '.join(findings.warnings[:3])}".strip()
        )
    _check_support(findings, members, trend, at)
    return members


def _check_support(findings: Findings, members: list[Member], trend: bool, at: list[float]) -> None:
    if len(members) < FEW_SURVEYS:
        findings.warnings.append(
            f"{len(members)} surveys say little about how much surveys differ, so the spread and "
            "the credible intervals depend on the prior."
        )
    if len({member.survey.category for member in members}) > MOST_CATEGORIES:
        raise InputError(f"--by has over {MOST_CATEGORIES} values. Merge some.")
    years = [member.survey.year or 0 for member in members]
    if trend and min(years) == max(years):
        raise InputError("--trend needs surveys from more than one year.")
    if outside := [f"{year:g}" for year in at if not min(years) <= year <= max(years)]:
        findings.warnings.append(
            f"The surveys run from {min(years):g} to {max(years):g}, so {', '.join(outside)} "
            "is an extrapolation."
        )
