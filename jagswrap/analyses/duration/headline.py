"""The sentences that come first for a duration."""

import re
from pathlib import Path

from jagswrap.analyses.duration.assumptions import Calibrated, Paper
from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, Text, message
from jagswrap.core.options.declare import Purpose
from jagswrap.core.units import years_text
from jagswrap.report.headline import Headline, Row, for_each_group, rows_of
from jagswrap.report.terms import CREDIBLE, MATCHED, NOT_SEX_WORK

ESTIMANDS = {
    "sampling": "the mean current duration among those surveyed",
    "censoring": "the mean total duration among those surveyed",
    "interruption": "the mean duration of one uninterrupted spell among those surveyed",
}
_OF_READING = (Purpose.TABLE, Purpose.DESIGN, Purpose.FILE)


def _run_calibrated(findings: Findings[Paper]) -> Message:
    assumed, table = findings.assumptions, findings.origin.table or ""
    path, here = next(iter(findings.sources), Path(table)), Path.cwd()
    name = (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()
    declared = (one.option for one in DurationOptions.declared())
    keywords = {
        one.name: findings.given.get(one.name) for one in declared if one.purpose in _OF_READING
    }
    keywords |= {
        "unit": assumed.unit,
        "stopped": assumed.stopped,
        "stopped_n": assumed.stopped_size,
    }
    if findings.design.design_effect == 1:
        del keywords["design_effect"]
    # The two methods have different defaults, so only a reading that the user chose carries over.
    if assumed.edges_given or assumed.edges != "paper":
        keywords["edges"] = assumed.edges
    return message(
        "duration.run-calibrated",
        table="TABLE" if table in ("a DataFrame", "standard input") else re.sub("^-", "./-", name),
        keywords={name: value for name, value in keywords.items() if value}
        | {"method": "calibrated"},
    )


def _rounding(findings: Findings, steps: tuple[float, ...] = ()) -> Message | None:
    if schema.EDGES in findings or any(steps):
        return message("duration.rounding", reading=findings.assumptions.edges)
    return message("duration.rounding", reading=None) if steps else None


def _boundaries_caution(findings: Findings, rows: list[Row]) -> str | None:
    """Where another reading moves the estimate by over half of the interval's reach."""
    if schema.EDGES not in findings or findings.assumptions.edges == "unknown":
        return None
    readings = findings[schema.EDGES]
    move = readings.loc[readings["case"] == findings.assumptions.main_case, "change"].abs().max()
    reach = max((row["upper"] - row["lower"]) / 2 / row["estimate"] for row in rows)
    if not move > reach / 2:
        return None
    return (
        "No interval here allows for how people rounded their answers: another reading of the "
        f"category boundaries moves the estimate by up to {move:.0%}."
    )


def _of_paper(findings: Findings[Paper]) -> Headline:
    stage = findings.assumptions.main_case
    rows = rows_of(findings, stage, "duration")
    sentences: list[Text] = [
        f"By the paper's method, {ESTIMANDS[stage]} is {for_each_group(rows, CREDIBLE)}.",
        message(
            "duration.of-paper", interrupted=stage == "interruption", rounding=_rounding(findings)
        ),
        _boundaries_caution(findings, rows)
        or "Its interval does not shrink to zero as surveys grow.",
    ]
    return Headline(sentences, rows, advice=[_run_calibrated(findings)])


def _in_real_populations(findings: Findings[Calibrated]) -> Headline:
    """Results that were saved by the first two releases have no such estimates."""
    means, rates = (rows_of(findings, "empirical", name) for name in ("duration", MATCHED))
    if not means:
        return Headline([])
    as_assumed = rows_of(findings, "combined", MATCHED)
    quoted = f"the mean duration is {for_each_group(means)}. Quote this interval."
    if careers := rows_of(findings, "empirical", "career"):
        quoted = (
            f"one spell lasts {for_each_group(means)}, and all of a person's spells "
            f"{for_each_group(careers)}. Quote these intervals."
        )
    sentences = [
        f"Allowing also for the errors that this method made in {schema.REAL_POPULATIONS} real "
        f"populations, {quoted}",
        NOT_SEX_WORK,
        "A compartmental model needs the matched exit rate. At a timescale of "
        f"{years_text(findings.assumptions.timescale_years)}, it is {for_each_group(rates)} with "
        f"those errors, and {for_each_group(as_assumed)} without.",
    ]
    return Headline(sentences, [*means, *careers, *rates, *as_assumed])


def _of_calibrated(findings: Findings[Calibrated]) -> Headline:
    assumed = findings.assumptions
    means, rates, careers = (
        rows_of(findings, "combined", name) for name in ("duration", "turnover", "career")
    )
    what = "of one uninterrupted spell" if assumed.stopped else "in the risk group"
    setting = "With the stated change in entry" if assumed.growth else "In a steady state"
    caution = "A survey seldom samples very short durations; if they are common, the mean is lower."
    if schema.STRATA not in findings:
        caution = "Summaries alone cannot show how much durations vary, so the prior matters."
    first = [
        f"{setting}, the mean duration {what} among entrants is {for_each_group(means, CREDIBLE)}"
        f", and its inverse, the turnover rate, is {for_each_group(rates)}.",
        *([f"All of a person's spells add up to {for_each_group(careers)}."] if careers else []),
    ]
    assumptions = message(
        "duration.of-calibrated",
        growth=assumed.yearly_growth,
        stopped=assumed.stopped,
        eligible=assumed.eligible,
        delay=assumed.delay,
        gradual=assumed.gradual,
        rounding=_rounding(findings, assumed.answer_step_years),
    )
    real = _in_real_populations(findings)
    sentences = [
        *first,
        *real.sentences,
        assumptions,
        _boundaries_caution(findings, means) or caution,
    ]
    return Headline(sentences, [*means, *rates, *real.rows], main=len(first) if real.rows else 0)


def headline(findings: Findings) -> Headline:
    is_paper = isinstance(findings.assumptions, Paper)
    return _of_paper(findings) if is_paper else _of_calibrated(findings)
