"""`jagswrap.fit_duration`."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from jagswrap.api.answers import AnswerOptions, evidence_from_answers
from jagswrap.api.common import Sampling, finish, gathered, given, sampler_for
from jagswrap.api.record_options import Missing
from jagswrap.api.result import Result
from jagswrap.api.table_options import (
    TableOptions,
    check_method,
    described,
    evidence_for,
)
from jagswrap.errors import InputError, require_choice, require_positive
from jagswrap.findings import Findings, within
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.spans import (
    parse_growth,
    parse_share,
    parse_span,
    parse_span_range,
    parse_unit,
)
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.partition import READINGS
from jagswrap.inputs.tables.summaries import Quartiles, Summaries, read_summaries
from jagswrap.methods.calibrated.duration import CalibratedDuration, Interruptions
from jagswrap.methods.fitting.analysis import analyse
from jagswrap.methods.fitting.group import Group, duration_group, without_conflicts
from jagswrap.methods.paper.duration import STAGES, PaperDuration, crude_mean, interpolated_median
from jagswrap.methods.paper.respondents import FORMS


def fit_duration(
    table: Source | None = None,
    *,
    method: str = "paper",
    stopped: str | float | None = None,
    stopped_n: float | None = None,
    stage: str | None = None,
    median: str | float | bool | None = None,
    mean: str | float | None = None,
    sd: str | float | None = None,
    quartiles: Quartiles | None = None,
    edges: str | None = None,
    unit: str | None = None,
    cap: str | float | None = None,
    min_duration: str | float | None = None,
    max_duration: str | float | None = None,
    max_stops: float | None = None,
    max_gap: float | None = None,
    form: str | None = None,
    growth: str | float | None = None,
    delay: str | float | None = None,
    gap: str | tuple[str, str] | None = None,
    column: str | None = None,
    weight: str | None = None,
    strata: str | None = None,
    psu: str | None = None,
    by: str | None = None,
    missing: Missing | None = None,
    variable: str | None = None,
    group: str | Sequence[str] | None = None,
    layout: str | None = None,
    n: float | None = None,
    design_effect: float | None = None,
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
    """Estimate the mean time in a risk group, in years, from a published table.

    A span is text such as "6 months", or a number of years.

    Args:
        table: A path or a DataFrame. The calibrated method can work from summaries without one.
        method: "paper" (Knight & Mishra 2023) or "calibrated", which a turnover rate needs.
        stopped: The share who ever stopped, as 0.45 or "45%". Allows for interruptions.
        stopped_n: The sample size behind `stopped`. Default the table's.
        stage: Paper: fit only "sampling", "censoring" or "interruption".
        median: The published median. Paper: it gives the crude estimates; True takes the table's.
        mean: Calibrated: the published mean.
        sd: Calibrated: the published standard deviation, beside `mean`.
        quartiles: Calibrated: the published quartiles, as (2, 8) or "2,8".
        edges: Where 0-2 meets 3-5: "paper" (2), "completed" (3), "rounded" (2.5), or
            "unknown" for all three.
        unit: The unit of labels that name none. Default the table's own, or else years.
        cap: Paper: the longest span reported. Default 35 years.
        min_duration: Paper: the prior's lower bound, a span. Default 0.
        max_duration: Paper: the prior's upper bound, a span. Default 35 years.
        max_stops: Paper: the prior's bound on the mean number of stops. Default 5.
        max_gap: Paper: the prior's bound on the mean gap, in spells. Default 5.
        form: Paper: "counts" (the default) or "respondents", the slow model as written.
        growth: Calibrated: the yearly growth in entrants, as 0.03, "3%" or "-3%".
        delay: Calibrated: the span before a newcomer can be sampled, or "gradual" to estimate it.
        gap: Calibrated, with `stopped`: the mean time away, as "1 year" or "6-18 months". Default
            3 months to 5 years.
        column: Read `table` as records, with one answer a respondent in this column.
        weight: With `column`, the column of survey weights.
        strata: With `column`, the column of survey strata.
        psu: With `column`, the column of primary sampling units.
        by: With `column`, the columns whose groups are fitted apart.
        missing: With `column`, the codes that mean missing, such as "98,99".
        variable: Words from the name of the variable to read, where the table has several.
        group: The groups to read, as "A,B" or a list. Default all.
        layout: "down" or "across", where both the rows and the columns could be the strata.
        n: The sample size, where the table gives none.
        design_effect: Divides the sample size. Default 1.
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
        chains: Number of chains. Default 4.
        adapt: Adaptation iterations. Default 1,000.
        iterations: Sampling iterations in each chain. Default 25,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: How many cores to use. Default all.
        engine: "pyjags" (the default) or "rjags".
        executor: A Dask Client or concurrent.futures.Executor to run the chains on.
        scheduler: The address of a Dask scheduler, in place of `executor`.
        progress: Show progress on standard error.
    """
    answers = gathered(AnswerOptions, locals())
    answers.refuse_strays()
    reading, sampling = gathered(TableOptions, locals()), gathered(Sampling, locals())
    bounds = {"cap": cap, "min_duration": min_duration, "max_duration": max_duration}
    bounds |= {"max_stops": max_stops, "max_gap": max_gap, "form": form}
    paper = {"stage": stage, **bounds}
    calibrated = {
        "mean": mean,
        "sd": sd,
        "quartiles": quartiles,
        "growth": growth,
        "delay": delay,
        "gap": gap,
    }
    check_method(method, table, {"paper": paper, "calibrated": calibrated})
    if edges is not None:
        require_choice("--edges", edges, [*READINGS, "unknown"])
    if unit is not None:
        unit = parse_unit(unit, "--unit")
    if median is False:
        median = None
    findings = Findings(
        "duration",
        {"table": described(table), "method": method, **given(reading), **given(answers)},
    )

    if unit is not None:
        findings.settings["unit"] = unit

    if stopped is None and (stage == "interruption" or stopped_n is not None or gap is not None):
        raise InputError('Give the share who ever stopped, as in --stopped "45%".')
    if stopped_n is not None:
        require_positive("--stopped-n", stopped_n)
    if method == "calibrated" and median is True:
        raise InputError('Here --median needs the published value, such as "4 years".')

    def typed_in(own: str | None) -> Summaries:
        if method == "paper":
            return Summaries()
        return read_summaries(mean, median, quartiles, own or "years", sd)

    if column is None:
        evidence = evidence_for(findings, table, reading, unit, typed_in)
    elif typed_in(unit):
        raise InputError("With --column, the answers hold their own summaries. Leave those out.")
    else:
        evidence = evidence_from_answers(findings, table, answers, reading, unit, are_times=True)

    model: PaperDuration | CalibratedDuration
    if method == "paper":
        model = _paper_model(stage, stopped, stopped_n, bounds)
        groups = [duration_group(one, edges, "paper") for one in evidence]
        findings.settings |= model.settings
        if median is not None:
            _add_crude(findings, groups, median, unit)
    else:
        model = calibrated_model(
            growth, delay, stopped, stopped_n, gap, whole_mean=edges is not None
        )
        groups = [duration_group(one, edges, "completed") for one in evidence]
        for one in groups:
            if one.evidence.table is None and not model.step(one.evidence):
                one.others.clear()
        typed = calibrated | {"median": median, "stopped": stopped, "stopped_n": stopped_n}
        findings.settings |= {name: str(v) for name, v in typed.items() if v is not None}
        if not typed_in(unit):
            groups = [without_conflicts(findings, one, model.check) for one in groups]
    _warn_of_units(findings, evidence, from_file=table is not None)
    findings.as_read = [one.to_dict() | {"unit": one.unit or "years"} for one in evidence]
    findings.settings["edges"] = "unknown" if edges == "unknown" else groups[0].partition.reading
    if edges is not None:
        findings.settings["edges_given"] = True
    with sampler_for(sampling) as sampler:
        analyse(findings, groups, model, sampler)
    findings.settings |= sampler.settings
    return finish(findings, table)


def _warn_of_units(findings: Findings, evidence: list[Evidence], from_file: bool) -> None:
    if from_file and any(one.unit is None for one in evidence):
        findings.warnings.append(
            "The table names no unit of time, so it was taken to be in years. Give --unit to say."
        )


def calibrated_model(
    growth: str | float | None = None,
    delay: str | float | None = None,
    stopped: str | float | None = None,
    stopped_n: float | None = None,
    gap: str | tuple[str, str] | None = None,
    whole_mean: bool = False,
) -> CalibratedDuration:
    rate = 0 if growth is None else parse_growth(growth, "--growth")
    gradual = delay == "gradual"
    months = 0 if delay is None or gradual else parse_span(delay, "--delay", "years", zero=True)
    interruptions = None
    if stopped is not None:
        interruptions = Interruptions(parse_share(stopped, "--stopped"), stopped_n)
        if gap is not None:
            low, high = parse_span_range(gap, "--gap")
            interruptions = replace(interruptions, gap=(low / 12, high / 12))
    return CalibratedDuration(rate, months / 12, whole_mean, gradual, interruptions)


def _paper_model(
    stage: str | None, stopped: str | float | None, stopped_n: float | None, bounds: dict[str, Any]
) -> PaperDuration:
    if stage is not None:
        require_choice("--stage", stage, STAGES)
    settings = {}
    for name, value in bounds.items():
        if value is None:
            continue
        option = "--" + name.replace("_", "-")
        if name == "form":
            require_choice(option, value, FORMS)
        elif name in ("max_stops", "max_gap"):
            require_positive(option, value, 20)
        else:
            value = parse_span(value, option, "years", zero=name == "min_duration") / 12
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
        case = within(group.name, "crude")
        findings.add(case, "median", "years", estimate=years)
        findings.add(case, "mean", "years", estimate=crude_mean(years))
