"""`jagswrap.pool`."""

from dataclasses import replace
from statistics import geometric_mean
from typing import Any

from jagswrap.analyses.pool.analysis import analyse
from jagswrap.analyses.pool.assumptions import assumptions_of
from jagswrap.analyses.pool.design import design_of
from jagswrap.analyses.pool.jobs import pooled_jobs
from jagswrap.analyses.pool.members import if_completed, usable_members
from jagswrap.analyses.pool.options import (
    CHAINS_FOR_FEW,
    CHAINS_FOR_MANY,
    MANY_SURVEYS,
    PoolOptions,
)
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, sampled
from jagswrap.core.assumptions import Origin
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.core.schema import DURATION_DISTRIBUTIONS, MOST_MOVED
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.inputs.spans import parse_unit
from jagswrap.methods.fitting.evidence import described
from jagswrap.sampling.runner import Sampler


@public(PoolOptions)
def pool(options: PoolOptions) -> Findings:
    """Estimate the mean duration among entrants from many surveys, whatever each one printed.

    Each survey has its own mean duration, lognormal around a common one. All of them share the
    shape of the distribution of durations.

    Returns:
        A Result, whose `summary()` has "duration", "turnover" and "matched_exit_rate" for the
        median survey ("pooled"), for a setting with no data ("new-survey") and for each survey.

    Examples:
        >>> surveys = {
        ...     "survey": ["A", "B", "C", "D", "E"],
        ...     "n": [200, 350, 150, 420, 300],
        ...     "mean (years)": [4.1, 5.6, 3.2, 6.3, 4.8],
        ... }
        >>> result = jagswrap.pool(surveys, family="exponential")
        >>> pooled = result.summary().query("case == 'pooled'")
    """
    return sampled(prepare(options), options)


def prepare(options: PoolOptions) -> Prepared:
    assumed = assumptions_of(options)
    unit = options.unit and parse_unit(options.unit, option.unit)
    source: Any = options.surveys
    review = read_review(source, assumed.by, unit, options.encoding, options.sheet)
    findings = Findings("pool", assumptions=assumed, origin=Origin(table=described(source)))
    findings.messages += review.messages
    members = usable_members(findings, review)
    design = design_of(
        [one.survey for one in members], assumed.trend, assumed.at, assumed.by, assumed.independent
    )
    own_edges = sum(member.survey.edges is not None for member in members)
    findings.assumptions = replace(
        assumed, surveys=len(members), own_edges=own_edges, year=design.year
    )
    if (studies := len(set(design.study))) < len(members):
        findings.say("pool.related", samples=len(members), studies=studies)
    if assumed.edges is None and any(member.survey.edges is None for member in members):
        findings.say("pool.edges")
        if (longer := geometric_mean(map(if_completed, members)) - 1) > MOST_MOVED:
            findings.say("pool.edges-matter", longer=longer)
    distributions = [assumed.family] if assumed.family else list(DURATION_DISTRIBUTIONS)
    findings.as_read = [member.survey.evidence.to_dict() for member in members]

    def fit(findings: Findings, sampler: Sampler) -> None:
        analyse(findings, members, design, distributions, sampler, assumed.timescale_years)

    return Prepared(
        findings,
        fit,
        check=lambda: pooled_jobs(members, design, distributions, Sampler(chains=1)),
        defaults=CHAINS_FOR_FEW if len(members) < MANY_SURVEYS else CHAINS_FOR_MANY,
        cases=[*design.cases, "new-survey", *(f"survey/{one.survey.name}" for one in members)],
        kept_of_runs=["duration", "sd", "log_hazard"],
    )
