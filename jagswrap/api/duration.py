"""`jagswrap.fit_duration`."""

import dataclasses
import math
from typing import Any, Unpack, cast

from jagswrap.aggregate.analysis import Group, analyse
from jagswrap.aggregate.duration import STAGES, PaperDuration, crude_mean, interpolated_median
from jagswrap.aggregate.model import FORMS
from jagswrap.aggregate.readings import duration_group
from jagswrap.api.common import finish, sampler_for
from jagswrap.api.result import Result
from jagswrap.api.table_options import (
    TableOptions,
    check_method,
    described,
    split_options,
    tables_for,
)
from jagswrap.calibrated.duration import CalibratedDuration
from jagswrap.errors import InputError, require_choice, require_positive
from jagswrap.findings import Findings, within
from jagswrap.inputs.grid import Source
from jagswrap.inputs.partition import READINGS
from jagswrap.inputs.spans import parse_share, parse_span, parse_unit
from jagswrap.inputs.summaries import Quartiles, Summaries, read_summaries


class DurationOptions(TableOptions, total=False):
    """Each method's own. Spans are text such as "35 years", or numbers of years."""

    cap: str | float | None
    min_duration: str | float | None
    max_duration: str | float | None
    max_stops: float | None
    max_gap: float | None
    form: str | None
    growth: str | float | None
    delay: str | float | None


_PAPER_OPTIONS = ("cap", "min_duration", "max_duration", "max_stops", "max_gap", "form")


def fit_duration(
    table: Source | None = None,
    *,
    method: str = "paper",
    stopped: str | float | None = None,
    stopped_n: float | None = None,
    stage: str | None = None,
    median: str | float | bool | None = None,
    mean: str | float | None = None,
    quartiles: Quartiles | None = None,
    edges: str | None = None,
    unit: str | None = None,
    **options: Unpack[DurationOptions],
) -> Result:
    """Estimate the mean time in a risk group, in years, from a published table.

    `table` is a path or a DataFrame. `edges` is "paper", "completed" or "rounded", and `unit` is
    that of labels which name none. With the paper's method, `stopped` (the share who ever stopped)
    adds the interruption stage, and `median` (a published one, or True for the table's) the crude
    estimates. With method="calibrated", a published `mean`, `median` and `quartiles` are data.
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    bounds = {name: given.pop(name) for name in _PAPER_OPTIONS if name in given}
    population = {name: given.pop(name, None) for name in ("growth", "delay")}
    reading, sampling = split_options(cast(TableOptions, given))
    paper = {"stopped": stopped, "stopped_n": stopped_n, "stage": stage, **bounds}
    calibrated = {"mean": mean, "quartiles": quartiles, **population}
    check_method(method, {"paper": paper, "calibrated": calibrated})
    if edges is not None:
        require_choice("--edges", edges, READINGS)
    unit, median = unit and parse_unit(unit, "--unit"), None if median is False else median
    findings = Findings("duration", {"table": described(table), "method": method, **reading})

    model: PaperDuration | CalibratedDuration
    if method == "paper":
        model = _paper_model(stage, stopped, stopped_n, bounds)
        groups = [
            duration_group(one, edges, "paper") for one in tables_for(table, None, reading, unit)
        ]
        findings.settings |= {
            name: list(value) if name == "stages" else value
            for name, value in dataclasses.asdict(model).items()
            if name != "centre" and value == value
        }
        if median is not None:
            _add_crude(findings, groups, median, unit)
    else:
        if median is True:
            raise InputError('Here --median needs the published value, such as "4 years".')
        summaries = read_summaries(mean, median, quartiles, unit or "years")
        tables = tables_for(table, summaries, reading, unit)
        summaries = read_summaries(mean, median, quartiles, tables[0].unit or unit or "years")
        model = _calibrated_model(summaries, whole_mean=edges is not None, **population)
        groups = [duration_group(one, edges, "completed") for one in tables]
        if table is None and not model.step(tables[0]):
            groups[0].others = {}
        given = calibrated | {"median": median}
        findings.settings |= {
            name: str(value) for name, value in given.items() if value is not None
        }
    findings.settings["edges"] = groups[0].reading
    with sampler_for(sampling) as sampler:
        analyse(findings, groups, model, sampler)
    findings.settings |= sampler.settings
    return finish(findings)


def _calibrated_model(
    summaries: Summaries, growth: str | float | None, delay: str | float | None, whole_mean: bool
) -> CalibratedDuration:
    none = ("None", "0", "0.0", "0%")
    yearly = 0 if str(growth) in none else parse_share(growth or "", "--growth")
    years = 0 if str(delay) in none else parse_span(delay or "", "--delay", "years") / 12
    return CalibratedDuration(summaries, math.log1p(yearly), years, whole_mean)


def _paper_model(
    stage: str | None, stopped: str | float | None, stopped_n: float | None, given: dict[str, Any]
) -> PaperDuration:
    if stage is not None:
        require_choice("--stage", stage, STAGES)
    if stopped is None and (stage == "interruption" or stopped_n is not None):
        raise InputError('Give the share who ever stopped, as in --stopped "45%".')
    if stopped_n is not None:
        require_positive("--stopped-n", stopped_n)
    settings = {}
    for name, value in given.items():
        option = "--" + name.replace("_", "-")
        if name == "form":
            require_choice(option, value, FORMS)
        elif name in ("max_stops", "max_gap"):
            require_positive(option, value, 20)
        elif name == "min_duration" and str(value) in ("0", "0.0"):
            value = 0.0
        else:
            value = parse_span(value, option, "years") / 12
        settings[name] = value
    share = math.nan if stopped is None else parse_share(stopped, "--stopped")
    stages = (stage,) if stage else STAGES[: 2 if stopped is None else 3]
    model = PaperDuration(stages, stopped=share, stopped_size=stopped_n, **settings)
    if model.min_duration >= model.max_duration:
        raise InputError(
            f"--min-duration ({model.min_duration:g} years) must be below --max-duration "
            f"({model.max_duration:g} years)."
        )
    return model


def _add_crude(
    findings: Findings, groups: list[Group], median: str | float | bool, unit: str | None
) -> None:
    if median is not True and len(groups) > 1:
        raise InputError(
            "One published median cannot serve several groups. Give --median without a value, "
            "to take each group's from its table."
        )
    for group in groups:
        if median is True:
            years = interpolated_median(group.table, group.partition)
        else:
            years = parse_span(median, "--median", unit or group.table.unit or "years") / 12
        case = within(group.table.group, "crude")
        findings.add(case, "median", "years", estimate=years)
        findings.add(case, "mean", "years", estimate=crude_mean(years))
