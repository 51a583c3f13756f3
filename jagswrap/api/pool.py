"""`jagswrap.pool`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jagswrap.api.public import public
from jagswrap.api.running import Prepared, sampled
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.inputs.spans import parse_unit, timescale_years
from jagswrap.methods.calibrated.pool.analysis import analyse
from jagswrap.methods.calibrated.pool.design import design_of
from jagswrap.methods.calibrated.pool.members import usable_members
from jagswrap.methods.fitting.evidence import described
from jagswrap.options.declare import names_in
from jagswrap.options.tables import CHAINS_FOR_FEW, CHAINS_FOR_MANY, MANY_SURVEYS, PoolOptions
from jagswrap.sampling.runner import Sampler
from jagswrap.schema import DURATION_DISTRIBUTIONS
from jagswrap.storage.ownership import files_among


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
    trend, by, years = options.trend, options.by, _years(options.at)
    if years and not trend:
        raise InputError("--at needs --trend.")
    if by is not None and by.lower() in ("survey", "year"):
        raise InputError(f'--by cannot be "{by}". Use --trend for years, or another column.')
    timescale = timescale_years(options.timescale)
    unit = options.unit and parse_unit(options.unit, "--unit")
    source: Any = options.surveys
    review = read_review(source, by, unit, options.encoding, options.sheet)
    settings = {"table": described(source), "trend": trend, "at": years, "by": by}
    settings |= {name: getattr(options, name) for name in ("independent", "family", "edges")}
    findings = Findings("pool", settings, notes=review.notes, warnings=review.warnings)
    findings.sources += files_among(review.files)
    members = usable_members(findings, review, options.edges, trend, years, by)
    design = design_of([one.survey for one in members], trend, years, by, options.independent)
    if (studies := len(set(design.study))) < len(members):
        findings.notes.append(
            f"The {len(members)} samples come from {studies} studies. Those of one study were "
            "taken as related, so they count for less. --independent counts each in full."
        )
    findings.settings |= {
        "surveys": len(members),
        "year": design.year,
        "timescale_years": timescale,
    }
    if options.edges is None and any(member.survey.edges is None for member in members):
        findings.notes.append(
            "Summaries were taken as printed, and tables as completed units. If people gave "
            'completed years throughout, use --edges completed, or a column "edges".'
        )
    distributions = [options.family] if options.family else list(DURATION_DISTRIBUTIONS)
    lengths = CHAINS_FOR_FEW if len(members) < MANY_SURVEYS else CHAINS_FOR_MANY
    findings.as_read = [member.survey.evidence.to_dict() for member in members]

    def fit(findings: Findings, sampler: Sampler) -> None:
        analyse(findings, members, design, distributions, sampler, timescale)

    cases = [*design.cases, "new-survey", *(f"survey/{one.survey.name}" for one in members)]
    return Prepared(findings, fit, defaults=lengths, cases=cases)


def _years(at: str | float | Sequence[float] | None) -> list[float]:
    try:
        years = [float(text) for text in names_in([] if at is None else np.atleast_1d(at).tolist())]
    except ValueError:
        years = [0]
    if not all(1900 <= year <= 2200 for year in years):
        raise InputError(f'--at takes years, such as 1996,2019; got "{at}".')
    return years
