"""The surveys of a review that can be pooled, and why the others cannot."""

from dataclasses import dataclass

from jagswrap.analyses.duration.assumptions import Calibrated
from jagswrap.analyses.duration.calibrated import CalibratedDuration
from jagswrap.analyses.pool.assumptions import Assumptions
from jagswrap.core import schema
from jagswrap.core.errors import InputError, refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.reviews.reader import Review, ReviewedSurvey
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.fitting.group import duration_group

FEW_SURVEYS, MOST_CATEGORIES = 5, 50


@dataclass(frozen=True)
class Member:
    survey: ReviewedSurvey
    observed: Observed
    typical: float


def member_of(survey: ReviewedSurvey, edges: str | None) -> Member:
    """Raises InputError where the survey's figures contradict each other."""
    edges = survey.edges or edges
    default = "completed" if survey.evidence.table else "rounded"
    group = duration_group(survey.evidence, edges, default)
    observed = CalibratedDuration(Calibrated(edges_given=edges is not None)).observed(group)
    observed.data([])
    typical = observed.mean[0] if observed.mean else observed.typical(group)
    if typical <= 0:
        raise refusal("pool.only-zeros")
    return Member(survey, observed, typical)


def if_completed(member: Member) -> float:
    """The factor on its answers if they were taken as rounded, but are in completed units."""
    evidence = member.survey.evidence
    if member.survey.edges or evidence.table:
        return 1
    return 1 + MONTHS[evidence.unit or "years"] / 12 / 2 / member.typical


def usable_members(findings: Findings[Assumptions], review: Review) -> list[Member]:
    assumed, members = findings.assumptions, []
    excluded: dict[str, Text] = dict(review.excluded)
    for survey in review.surveys:
        if assumed.trend and survey.year is None:
            excluded[survey.name] = message("pool.lacks", column="year")
        elif assumed.by and survey.category is None:
            excluded[survey.name] = message("pool.lacks", column=assumed.by)
        else:
            try:
                members.append(member_of(survey, assumed.edges))
            except InputError as error:
                excluded[survey.name] = error.message
    for name, reason in excluded.items():
        findings.append(schema.SURVEYS_SET_ASIDE, [{"survey": name, "reason": str(reason)}])
    if excluded:
        findings.say("pool.excluded", reasons=excluded, total=len(members) + len(excluded))
    if len(members) < 2:
        raise refusal("pool.too-few", usable=len(members), cautions=findings.cautions[-1:])
    _check_support(findings, members)
    return members


def _check_support(findings: Findings[Assumptions], members: list[Member]) -> None:
    if len(members) < FEW_SURVEYS:
        findings.say("pool.few-surveys", surveys=len(members))
    if len({member.survey.category for member in members}) > MOST_CATEGORIES:
        raise refusal("pool.too-many-categories", most=MOST_CATEGORIES)
    years = [member.survey.year or 0 for member in members]
    first, last = min(years), max(years)
    if findings.assumptions.trend and first == last:
        raise refusal("pool.one-year")
    if outside := [year for year in findings.assumptions.at if not first <= year <= last]:
        findings.say("pool.extrapolation", first=first, last=last, outside=outside)
