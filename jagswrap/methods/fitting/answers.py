"""Evidence from a file with one answer a respondent."""

import dataclasses
from typing import Any

import numpy as np
from scipy.special import ndtri

from jagswrap.core import schema
from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.findings import Findings, within
from jagswrap.core.names import option
from jagswrap.core.options.declare import names_in
from jagswrap.core.options.estimates import EstimateOptions
from jagswrap.core.options.tables import TableFitOptions
from jagswrap.core.units import MONTHS
from jagswrap.inputs.answers import REPEATED, Answers, read_answers
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.conditions import parse_condition
from jagswrap.inputs.records.layout import DESIGN_ROLES, Layout
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.inputs.records.people.covariates import read_design
from jagswrap.inputs.records.people.selection import select_people
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.units import unit_codes
from jagswrap.inputs.stated_periods import first_heading, stated_period
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.methods.fitting.binning import EXACT_COUNTS, binned, mean_variances, tabulated
from jagswrap.methods.records import accounting
from jagswrap.methods.records.answerers import NO_ANSWER, Answerers

NEGATIVE = "a negative answer"
EXTREMES = (0.05, 0.95)  # the quantiles that stand for the answers of those who gave none
LEAST_ANSWERS = 10
FEWEST_FOR_PAPER = 10  # sparser categories bias the paper's beta likelihood upwards


def open_records(
    options: TableFitOptions | EstimateOptions, *others: str
) -> tuple[RecordFile, str]:
    """The file, with the people who were selected; and the column of answers.

    `others` are further columns to read.
    """
    given = options.given()
    for name in ("variable", "group", "layout", "n", "page", "table_number", "denominators"):
        if given.get(name):
            raise refusal("fitting.not-for-a-column", name=name)
    source: Any = options.table
    if source is None:
        raise refusal("fitting.records-needed")
    require_positive(option.design_effect, options.design_effect, 1000)
    accounting.require_one_weighting(options)
    columns = {"id": ",".join(names_in(given["id"]))} if "id" in given else {}
    layout = Layout(
        columns | {role: given[role] for role in DESIGN_ROLES if role in given},
        missing=missing_codes(options.missing),
        encoding=options.encoding,
        sheet=options.sheet,
        unit_codes=unit_codes(options.unit_codes),
        preset=given.get("preset"),
    )
    where, column = parse_condition(options.where, "where"), options.column
    names = [*filter(None, [column]), *others, *names_in(options.by), *layout.columns.values()]
    names += where.columns if where else []
    if layout.preset:
        names += [*dhs.COLUMNS, *(f"m{name}" for name in (column, *others) if name)]
    file = RecordFile(source, names, layout)
    if layout.preset:
        dhs.apply_codes(file)
        dhs.apply_design(file)
        dhs.remark_on_ages(file, selected=where is not None)
    column = dhs.column_named(file, column or dhs.PARTNERS_IN_YEAR)
    file.require(column, "column")
    accounting.require_named_columns(options, [file])
    if where:
        select_people(file, where, by_person=False)
    if layout.preset:
        dhs.require_one_sex(file)
    return file, column


def evidence_from_answers(
    findings: Findings, options: TableFitOptions, unit: str | None, are_times: bool
) -> list[Evidence]:
    file, column = open_records(options)
    findings.given |= {"column": column, **file.layout.columns}
    answers = read_answers(file, column, unit, are_times)
    by, negative = names_in(options.by), {NEGATIVE: answers.low < 0}
    people = Answerers(findings, file, column, by, answers.low, negative)
    weights, groups, reasons = people.weights, people.codes, people.reasons
    usable = np.flatnonzero(reasons == "")
    low, top = answers.low[usable], answers.top[usable]
    design = read_design(file, usable, file.row_ids()[usable])
    evidence, fewest = [], FEWEST_FOR_PAPER if options.method == "paper" else 0
    analysed, recall = 0, None if are_times else stated_period(file, first_heading(file, column))
    time_unit = (answers.unit or "years") if are_times else None
    whole, cap = np.floor(low + 1e-9) if answers.in_whole_units else low, np.inf
    if time_unit and options.method == "paper":
        cap = 12 * findings.assumptions.cap / MONTHS[time_unit]
    for code, level in enumerate(people.levels):
        counted = groups[usable] == code
        if counted.sum() < LEAST_ANSWERS or np.ptp(low[counted]) == 0:
            found = {
                "count": counted.sum(),
                "least": LEAST_ANSWERS,
                "only": low[counted].max(initial=0),
            }
            raise refusal(
                "fitting.answers-unfit", file=file.name, column=column, group=level, **found
            )
        analysed += int(counted.sum())
        in_group = np.where(counted, weights[usable], 0)
        if answers.categories:
            labels, category = answers.categories, answers.category[usable]
        else:
            labels, category = binned(whole, top, counted, time_unit, fewest, cap)
        table = tabulated(labels, category, in_group, *design)
        sizes = table.sizes / options.design_effect
        table = dataclasses.replace(
            table, source=file.name, group=level, unit=answers.unit, sizes=sizes
        )
        summaries = Summaries()
        if not answers.categories:
            middle = np.where(np.isfinite(top), (low + top - (not are_times)) / 2, low)
            variance = mean_variances(middle[:, None], in_group, *design).item()
            mean = float(np.average(middle, weights=in_group))
            _record_mean(findings, level, mean, variance * options.design_effect, time_unit)
            own = {"group": level or "", "respondents": int(counted.sum()), "mean": mean}
            findings.append(schema.ANSWERS, [own])
            # The mean tells the fit where the answers lie inside the wider categories.
            if not are_times and low[counted].max() > EXACT_COUNTS and np.isnan(top[counted]).all():
                summaries = Summaries(End(mean, False, None, mean / 1000))
        own_evidence = Evidence.of_table(table, summaries)
        evidence.append(dataclasses.replace(own_evidence, variable=column, recall=recall))
    if answers.categories:
        file.say("fitting.answers-kept", count=len(usable))
    else:
        how = {"are_times": are_times, "exact": EXACT_COUNTS, "fewest": fewest}
        file.say("fitting.answers-grouped", count=len(usable), ranges=(~np.isnan(top)).sum(), **how)
    form = "categories" if answers.categories else "top-coded" if np.isinf(top).any() else "numbers"
    findings.assumptions = dataclasses.replace(findings.assumptions, column=column, answers=form)
    people.account(analysed, unlisted=REPEATED)
    if not answers.categories:
        _record_bounds(findings, answers, weights, reasons, time_unit)
    return evidence


def _in_report(time_unit: str | None) -> tuple[str, float]:
    """The unit in which means are reported, and the factor that gives it."""
    return ("years", MONTHS[time_unit] / 12) if time_unit else ("partners", 1)


def _record_mean(
    findings: Findings, level: str | None, mean: float, variance: float, time_unit: str | None
) -> None:
    margin, (unit, factor) = ndtri(0.975) * np.sqrt(variance), _in_report(time_unit)
    figures = {"estimate": mean, "lower": max(0, mean - margin), "upper": mean + margin}
    scaled = {name: factor * value for name, value in figures.items()}
    findings.add(within(level, "records"), "mean", unit, **scaled)


def _record_bounds(
    findings: Findings,
    answers: Answers,
    weights: np.ndarray,
    reasons: np.ndarray,
    time_unit: str | None,
) -> None:
    """The mean of everyone's answers, if those who gave none were all very low or very high."""
    used, silent = reasons == "", np.isin(reasons, [NO_ANSWER, NEGATIVE])
    if not silent.any():
        return
    unit, factor = _in_report(time_unit)
    values = factor * answers.low[used]
    mean = np.average(values, weights=weights[used])
    absent = weights[silent].sum() / weights[used | silent].sum()
    extremes = np.quantile(values, EXTREMES, weights=weights[used], method="inverted_cdf")
    ends = [mean, *(mean + absent * (extremes - mean))]
    row = {"case": "records", "quantity": "mean", "unit": unit, "excluded": int(silent.sum())}
    figures = {"estimate": mean, "lowest": min(ends), "highest": max(ends)}
    accounting.record_exclusion_bounds(findings, [row | figures])
