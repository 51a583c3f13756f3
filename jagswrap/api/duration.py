"""`jagswrap.fit_duration`."""

import dataclasses
import math
from typing import Any, Unpack

from jagswrap.aggregate.analysis import Group, analyse
from jagswrap.aggregate.duration import STAGES, PaperDuration, crude_mean, interpolated_median
from jagswrap.aggregate.model import FORMS
from jagswrap.aggregate.readings import duration_group
from jagswrap.api.common import finish, sampler_for
from jagswrap.api.result import Result
from jagswrap.api.table_options import TableOptions, described, split_options
from jagswrap.errors import InputError, require_choice, require_positive
from jagswrap.findings import Findings, within
from jagswrap.inputs.grid import Source
from jagswrap.inputs.partition import READINGS
from jagswrap.inputs.spans import parse_share, parse_span, parse_unit
from jagswrap.inputs.tables import read_tables


class DurationOptions(TableOptions, total=False):
    """The paper's cap and uniform priors. Spans are text such as "35 years", or years."""

    cap: str | float | None
    min_duration: str | float | None
    max_duration: str | float | None
    max_stops: float | None
    max_gap: float | None
    form: str | None


def fit_duration(
    table: Source,
    *,
    stopped: str | float | None = None,
    stopped_n: float | None = None,
    stage: str | None = None,
    median: str | float | bool | None = None,
    edges: str | None = None,
    unit: str | None = None,
    **options: Unpack[DurationOptions],
) -> Result:
    """Estimate the mean time in a risk group, in years, from a published table.

    `table` is a path or a DataFrame. `stopped`, the share who ever stopped, adds the interruption
    stage. `median` is a published median, or True to take it from the table. `edges` is "paper",
    "completed" or "rounded". `unit` is that of labels which name none.
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    own = DurationOptions.__annotations__.keys() - TableOptions.__annotations__.keys()
    bounds = {name: given.pop(name) for name in sorted(own) if name in given}
    reading, sampling = split_options(TableOptions(**given))  # type: ignore[typeddict-item]
    if edges is not None:
        require_choice("--edges", edges, READINGS)
    unit = unit and parse_unit(unit, "--unit")

    model = _paper_model(stage, stopped, stopped_n, bounds)
    tables = read_tables(table, unit=unit, **reading)
    groups = [duration_group(one, edges, "paper", model.cap) for one in tables]
    findings = Findings("duration", {"table": described(table), "method": "paper", **reading})
    findings.settings |= {
        name: list(value) if name == "stages" else value
        for name, value in dataclasses.asdict(model).items()
        if name != "centre" and value == value
    }
    if median is not None and median is not False:
        _add_crude(findings, groups, median, unit)
    findings.settings["edges"] = groups[0].reading
    with sampler_for(sampling) as sampler:
        analyse(findings, groups, model, sampler)
    findings.settings |= sampler.settings
    return finish(findings)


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
