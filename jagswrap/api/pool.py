"""`jagswrap.pool`."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from jagswrap import schema
from jagswrap.api.common import Sampling, finish, gathered, names_in, sampler_for
from jagswrap.api.result import Result
from jagswrap.api.table_options import described
from jagswrap.errors import InputError, require_choice
from jagswrap.findings import Findings
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.reviews.reader import Review, read_review
from jagswrap.inputs.spans import parse_unit
from jagswrap.inputs.tables.partition import READINGS
from jagswrap.methods.calibrated.duration import FAMILIES
from jagswrap.methods.calibrated.pool.analysis import Member, analyse, member_of
from jagswrap.methods.calibrated.pool.design import design_of

FEW_SURVEYS, MANY_SURVEYS, MOST_CATEGORIES = 5, 35, 50


def pool(
    surveys: Source,
    *,
    trend: bool = False,
    at: str | float | Sequence[float] | None = None,
    by: str | None = None,
    independent: bool = False,
    family: str | None = None,
    edges: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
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
    """Estimate the mean stay of entrants from many surveys, whatever each one printed.

    Args:
        surveys: A path or a DataFrame, with one row a published figure or one row a survey.
        trend: Let the mean stay change with the column `year`.
        at: With `trend`, the years to report, as "1996,2019" or a list.
        by: A column of categories, each with its own level.
        independent: Treat samples of one `study` as unrelated, as published syntheses do.
        family: "exponential", "gamma", "weibull", "lognormal" or "two-kinds". Default combined.
        edges: For surveys with none of their own: "completed", "rounded" or "paper". By default
            summaries stand as printed, and tables are in completed units.
        unit: The unit of figures that name none. Default years.
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
        chains: Number of chains. Default 4.
        adapt: Adaptation iterations. Default 300, or 200 from 35 surveys.
        iterations: Sampling iterations in each chain. Default 2,000, or 800 from 35 surveys.
        seed: The same seed gives the same numbers. Default 1.
        jobs: How many cores to use. Default all.
        engine: "pyjags" (the default) or "rjags".
        executor: A Dask Client or concurrent.futures.Executor to run the chains on.
        scheduler: The address of a Dask scheduler, in place of `executor`.
        progress: Show progress on standard error.
    """
    sampling, years = gathered(Sampling, locals()), _years(at)
    if years and not trend:
        raise InputError("--at needs --trend.")
    if family is not None:
        require_choice("--family", family, FAMILIES)
    if edges is not None:
        require_choice("--edges", edges, READINGS)
    if by is not None and by.lower() in ("survey", "year"):
        raise InputError(f'--by cannot be "{by}". Use --trend for years, or another column.')
    review = read_review(surveys, by, unit and parse_unit(unit, "--unit"), encoding, sheet)
    options = {"trend": trend, "at": years, "by": by, "independent": independent}
    options |= {"family": family, "edges": edges}
    findings = Findings("pool", {"table": described(surveys), **options})
    findings.notes, findings.warnings = review.notes, review.warnings
    members = _members(findings, review, edges, trend, by)
    _check_support(findings, members, trend, years)
    design = design_of([member.survey for member in members], trend, years, by, independent)
    if (studies := len(set(design.study))) < len(members):
        findings.notes.append(
            f"The {len(members)} samples come from {studies} studies. Those of one study were "
            "taken as related, so they count for less. --independent counts each in full."
        )
    findings.settings |= {"surveys": len(members), "year": design.year}
    if edges is None and any(member.survey.edges is None for member in members):
        findings.notes.append(
            "Summaries were taken as printed, and tables as completed units. If people gave "
            'completed years throughout, use --edges completed, or a column "edges".'
        )
    # More surveys settle the shared shape better, so their chains mix sooner.
    length, tuning = (2000, 300) if len(members) < MANY_SURVEYS else (800, 200)
    with sampler_for(sampling, iterations=length, adapt=tuning) as sampler:
        analyse(findings, members, design, [family] if family else FAMILIES, sampler)
    findings.settings |= sampler.settings
    findings.as_read = [member.survey.evidence.to_dict() for member in members]
    return finish(findings, surveys, review.files)


def _years(at: str | float | Sequence[float] | None) -> list[float]:
    try:
        years = [float(text) for text in names_in([] if at is None else np.atleast_1d(at).tolist())]
    except ValueError:
        years = [0]
    if not all(1900 <= year <= 2200 for year in years):
        raise InputError(f'--at takes years, such as 1996,2019; got "{at}".')
    return years


def _members(
    findings: Findings, review: Review, edges: str | None, trend: bool, by: str | None
) -> list[Member]:
    members, aside = [], review.set_aside
    for survey in review.surveys:
        if (trend and survey.year is None) or (by and survey.category is None):
            aside[survey.name] = f"it has no {'year' if trend and survey.year is None else by}"
            continue
        try:
            members.append(member_of(survey, edges))
        except InputError as error:
            aside[survey.name] = str(error)
    findings.warnings += [
        f'"{name}" was set aside: {why.rstrip(".")}.' for name, why in aside.items()
    ]
    findings.append(
        schema.SURVEYS_SET_ASIDE, [{"survey": s, "reason": r} for s, r in aside.items()]
    )
    if len(members) < 2:
        raise InputError(
            f"Pooling needs at least two usable surveys, and there are {len(members)}. For one, "
            f"use `jagswrap duration`. {' '.join(findings.warnings[:3])}".strip()
        )
    return members


def _check_support(findings: Findings, members: list[Member], trend: bool, at: list[float]) -> None:
    if len(members) < FEW_SURVEYS:
        findings.warnings.append(
            f"{len(members)} surveys say little about how much surveys differ, so the spread and "
            "the intervals lean on the prior."
        )
    if len({member.survey.category for member in members}) > MOST_CATEGORIES:
        raise InputError(f"--by has over {MOST_CATEGORIES} categories. Merge some.")
    years = [member.survey.year or 0 for member in members]
    if trend and min(years) == max(years):
        raise InputError("--trend needs surveys from more than one year.")
    if outside := [f"{year:g}" for year in at if not min(years) <= year <= max(years)]:
        findings.warnings.append(
            f"The surveys run from {min(years):g} to {max(years):g}, so {', '.join(outside)} "
            "is an extrapolation."
        )
