"""The answer for a duration, and what it assumes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from jagswrap.analyses.duration import FOLLOW_UP
from jagswrap.analyses.duration.assumptions import Assumptions, Calibrated, Followed, Paper
from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.core.options.declare import Purpose
from jagswrap.report.headline import Headline, Line, assumed_line, assumed_span, lines_of, rows_of
from jagswrap.report.terms import CREDIBLE, EXIT_RATE, MATCHED, MEAN_DURATION, TIMESCALE, WIDENED

ESTIMANDS = {
    "sampling": "the mean current duration among those surveyed",
    "censoring": "the mean total duration among those surveyed",
    "interruption": "the mean duration of one uninterrupted spell among those surveyed",
}
OF_A_FOLLOW_UP = {
    "current_exit_rate": "exit rate of current members",
    "entry_growth": "growth in the number of entrants",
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


def _assumed_lines(assumed: Assumptions) -> Iterator[Line]:
    if assumed.stopped:
        yield assumed_line("proportion who had stopped and returned", assumed.stopped, "proportion")
    if not isinstance(assumed, Calibrated):
        return
    if assumed.stopped:
        low, high = assumed.gap
        yield assumed_span("mean gap between spells", 12 * low, 12 * high, on_log_scale=True)
    if assumed.growth:
        yield assumed_line("growth in entry", 100 * assumed.yearly_growth, "% a year")
    spans = {
        "delay before newcomers can be surveyed": assumed.delay,
        "time for which leavers can be surveyed": assumed.eligible,
        TIMESCALE: assumed.timescale_years,
    }
    yield from (assumed_span(what, 12 * one, 12 * one) for what, one in spans.items() if one)


def _of_paper(findings: Findings[Paper]) -> Headline:
    stage = findings.assumptions.main_case
    lines = lines_of(findings, stage, {"duration": ESTIMANDS[stage].removeprefix("the ")})
    assumptions = message(
        "duration.of-paper", interrupted=stage == "interruption", rounding=_rounding(findings)
    )
    return Headline(
        [_run_calibrated(findings)],
        [line.row for line in lines],
        [*lines, *_assumed_lines(findings.assumptions)],
        CREDIBLE,
        [assumptions, message("report.which-method")],
    )


def _of_calibrated(findings: Findings[Calibrated]) -> Headline:
    assumed = findings.assumptions
    words = {
        MATCHED: EXIT_RATE,
        "duration": "mean duration of one spell" if assumed.stopped else MEAN_DURATION,
        "career": "mean time in the group over all spells",
    }
    # The first two releases had neither an empirical error nor a matched exit rate.
    widened = lines_of(findings, "empirical", words)
    lines = widened or lines_of(findings, "combined", words)
    assumptions = message(
        "duration.of-calibrated",
        growth=assumed.yearly_growth,
        stopped=assumed.stopped,
        eligible=assumed.eligible,
        delay=assumed.delay,
        gradual=assumed.gradual,
        rounding=_rounding(findings, assumed.answer_step_years),
    )
    named = [("combined", "duration"), ("combined", "turnover"), ("empirical", "duration")]
    named += [("empirical", "career"), ("empirical", MATCHED), ("combined", MATCHED)]
    return Headline(
        rows=[row for case, quantity in named for row in rows_of(findings, case, quantity)],
        lines=[*lines, *_assumed_lines(assumed)],
        interval="95% interval" if widened else CREDIBLE,
        assumptions=[assumptions, *([WIDENED] if widened else [])],
    )


def _growth_in_percent(line: Line) -> Line:
    if line.row["quantity"] != "entry_growth":
        return line
    figures = {name: 100 * line.row[name] for name in ("estimate", "lower", "upper")}
    return replace(line, row=line.row | figures | {"unit": "% a year"})


def _of_life_table(findings: Findings[Followed]) -> Headline:
    assumed = findings.assumptions
    lines = lines_of(findings, "empirical", {MATCHED: EXIT_RATE, "duration": MEAN_DURATION})
    lines += lines_of(findings, assumed.main_case, OF_A_FOLLOW_UP)
    totals = {row.group: row for row in findings.rows_in(FOLLOW_UP)}  # each group's last row
    lines.sort(key=lambda line: list(totals).index("".join(line.about)))
    counts = [
        message(
            "duration.followed",
            group=group,
            people=row.people,
            left=row.left,
            lost=row.lost,
            after=assumed.after,
        )
        for group, row in totals.items()
    ]
    assumptions = message(
        "duration.of-life-table", eligible=assumed.eligible, rounding=_rounding(findings)
    )
    return Headline(
        [*counts, message("duration.final-exits")],
        [line.row for line in lines],
        [*map(_growth_in_percent, lines), *_assumed_lines(assumed)],
        assumptions=[assumptions, WIDENED],
    )


def headline(findings: Findings) -> Headline:
    if isinstance(findings.assumptions, Followed):
        return _of_life_table(findings)
    is_paper = isinstance(findings.assumptions, Paper)
    return _of_paper(findings) if is_paper else _of_calibrated(findings)
