"""Fit the pooled model to a review's surveys, and write the findings."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from jagswrap.analyses.duration.calibrated import MIXED
from jagswrap.analyses.pool import checks, draws
from jagswrap.analyses.pool.design import Design
from jagswrap.analyses.pool.jobs import pooled_jobs
from jagswrap.analyses.pool.members import Member
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.methods.calibrated.families import prior_shift, prior_warning
from jagswrap.methods.fitting.model import Outcome
from jagswrap.methods.fitting.record import record_outcome, record_priors
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

ALONE_ITERATIONS = 600
MOST_SHAPE_RHAT = 1.1
RATES = ("turnover", "matched_exit_rate")
UNITS = {"sd": "years", "spread": "log years", "trend": "proportion a decade"}


def unsettled(fits: dict[str, Fit]) -> list[str]:
    """Those whose chains found different shapes, so that their marginal likelihood is unknown."""
    mixed = [name for name in fits if name in MIXED]
    split = [name for name in mixed if draws.largest_rhat(fits[name]) > MOST_SHAPE_RHAT]
    return split if len(split) < len(mixed) else []


def weights_of(
    fits: dict[str, Fit], design: Design, without: Sequence[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Each distribution's weight and log marginal likelihood."""
    evidence = np.array([draws.log_evidence(fit, design) for fit in fits.values()])
    counted = [len(fits) == 1 or (name in MIXED and name not in without) for name in fits]
    return softmax(np.where(counted, evidence, -np.inf)), evidence - evidence.max()


def analyse(
    findings: Findings,
    members: Sequence[Member],
    design: Design,
    families: Sequence[str],
    sampler: Sampler,
    timescale: float,
) -> None:
    slowest_first = sampler.run(pooled_jobs(members, design, families[::-1], sampler))
    fits = {name: slowest_first[name] for name in families}
    names = [member.survey.name for member in members]
    split = unsettled(fits)
    for name in split:
        findings.say("pool.chains-split", distribution=name)
    weights, evidence = weights_of(fits, design, split)
    parts = [draws.standard(fit) for fit in fits.values()]
    for fit, part in zip(fits.values(), parts, strict=True):
        draws.add_pooled(fit, part, design)
    combined = draws.mixed(parts, weights, sampler.seed)

    outcome = Outcome(units={"duration": "years", **dict.fromkeys(RATES, "per year")})
    outcome.posteriors = draws.cases(
        combined, design, names, sampler.chains, sampler.seed, timescale
    )
    for case, posterior in outcome.posteriors.items():
        outcome.parameters[case] = {name: unit for name, unit in UNITS.items() if name in posterior}
    pooled = outcome.posteriors["pooled"]["duration"].to_numpy()
    findings.messages += _prior_warnings(members, fits, weights, pooled)
    record_outcome(findings, None, outcome, fits, "median")
    record_priors(
        findings, None, outcome, [c for c in outcome.posteriors if not c.startswith("survey/")]
    )

    shown = [case for case in design.cases if case == "pooled" or case.startswith("year/")]
    for name, part, weight, marginal in zip(fits, parts, weights, evidence, strict=True):
        for case in shown:
            duration = part["duration"][:, 0] * np.exp(draws.log_scale_at(part, design.cases[case]))
            row = {"family": name, "log_evidence": marginal, "weight": weight, "case": case}
            findings.append(schema.POOLED_FAMILIES, [row | _interval("duration", duration)])
    _record_surveys(findings, members, design, families[int(weights.argmax())], combined, sampler)
    for case in shown:
        _record_sensitivity(findings, design, combined, case)


def _prior_warnings(
    members: Sequence[Member], fits: dict[str, Fit], weights: np.ndarray, pooled: np.ndarray
) -> list[Message]:
    """By the rules for one survey."""
    shift = 0.0
    for fit, weight in zip(fits.values(), weights, strict=True):
        shift += weight * prior_shift(draws.flat(fit, "pooled_duration"), draws.shared_scores(fit))
    advice = message("pool.finer-figures")
    warnings = prior_warning("pooled mean duration among entrants", shift, pooled, advice)
    has_table = any(member.survey.evidence.table is not None for member in members)
    if warnings or has_table or list(fits) == ["exponential"]:  # which has no shape to learn
        return warnings
    return [message("calibrated.summaries-alone")]


def _interval(name: str, values: np.ndarray) -> dict[str, float]:
    return dict(
        zip((name, "lower", "upper"), np.quantile(values, [0.5, 0.025, 0.975]), strict=True)
    )


def _record_surveys(
    findings: Findings,
    members: Sequence[Member],
    design: Design,
    family: str,
    combined: dict[str, np.ndarray],
    sampler: Sampler,
) -> None:
    brief = dataclasses.replace(
        sampler, chains=2, iterations=min(sampler.iterations, ALONE_ITERATIONS), progress=None
    )
    alone = draws.standard(
        brief.run(pooled_jobs(members, design, [family], brief, pooling=False))[family]
    )
    changes = checks.influence(
        alone["log_scale"] - alone["level"], design, float(np.median(combined["spread"]))
    )
    rows = []
    for at, member in enumerate(members):
        survey = member.survey
        row = {
            "survey": survey.name,
            "study": survey.study or "",
            "category": survey.category or "",
        }
        numbers = {"year": survey.year or np.nan, "effective_size": survey.evidence.size}
        alone_row = _interval("alone", alone["duration"][:, 0] * np.exp(alone["log_scale"][:, at]))
        rows.append(
            row | numbers | alone_row | {name: values[at] for name, values in changes.items()}
        )
    findings.append(schema.SURVEYS, rows)
    names = [member.survey.name for member in members]
    findings.append(
        schema.FIGURES, list(checks.figures_fitted([m.observed for m in members], names, combined))
    )
    shares = findings[schema.FIGURES].query("unit == 'proportion' and abs(reported - fitted) > 0.1")
    if misfits := list(shares["survey"].unique()):
        gap = (shares["reported"] - shares["fitted"]).abs().max()
        findings.say("pool.misfit", surveys=misfits, total=len(members), gap=gap)


def _record_sensitivity(
    findings: Findings, design: Design, combined: dict[str, np.ndarray], case: str
) -> None:
    scale = np.exp(draws.log_scale_at(combined, design.cases[case]))
    duration, current = (
        float(np.median(combined[name][:, 0] * scale)) for name in ("duration", "so_far")
    )
    decade = None
    if design.decade is not None:
        decade = float(np.median(np.expm1(combined["coefficient"] @ design.decade)))
        findings.say("pool.trend-not-steady")
    factors = checks.sensitivity(current, decade)
    rows = [
        {"case": case, "assumption": name, "duration": duration * factor, "change": factor - 1}
        for name, factor in factors.items()
    ]
    findings.append(schema.SENSITIVITY, rows)
    if case != "pooled":
        return
    moves = [(name, factor - 1) for name, factor in factors.items() if not np.isnan(factor)]
    name, move = max(moves, key=lambda one: abs(one[1]), default=(None, 0.0))
    findings.say("pool.steady-state")
    findings.say("pool.not-widened", assumption=name, move=move, has_trend=decade is not None)
