"""`jagswrap.mean`."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from jagswrap.analyses.mean import categories, columns
from jagswrap.analyses.mean.assumptions import Assumptions
from jagswrap.analyses.mean.moments import Ranges, Variance, mean_and_sd, mean_excess
from jagswrap.analyses.mean.options import MeanOptions
from jagswrap.analyses.mean.printed import Printed, estimates_of, read_value
from jagswrap.api.doubts import weighs_doubts
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, progress_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.core.schema import AS_RECORDED
from jagswrap.core.units import MONTHS, span_text
from jagswrap.inputs.amounts import in_years, read_unit
from jagswrap.inputs.records import dhs
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.proof import recall_caution
from jagswrap.methods.fitting.answers import open_records
from jagswrap.methods.fitting.evidence import read_into
from jagswrap.methods.quantities import typed
from jagswrap.methods.quantities.closed_form import SD, Estimate, record
from jagswrap.methods.quantities.sample import Sample
from jagswrap.methods.quantities.sources import source_of, start_findings, with_value

LEAST_MOVE = 0.02  # by which the tail must move a mean for that to be a caution


@public(MeanOptions)
def mean(options: MeanOptions) -> Findings:
    """Estimate a mean and an SD from printed values, a table of categories, or records.

    Returns:
        A Result, whose `summary()` has the quantities "mean" and "sd" for each group or year. Where
        answers are top-coded, the case "as-recorded" also takes them at face value.

    Examples:
        >>> gap = jagswrap.mean("5.7 (SD 5.9)", n=2400, unit="years")
        >>> acts = {"acts": ["0", "1-2", "3-5", "6+"], "count": [40, 110, 70, 25]}
        >>> result = jagswrap.mean(acts, unit="per week")
    """
    return prepare(options).findings


@dataclass
class _Output:
    """Where one group's estimates go."""

    findings: Findings[Assumptions]
    options: MeanOptions
    group: str | None
    unit: str
    denominator: str

    def give(self, form: str, mean: Estimate, sd: Estimate | None) -> None:
        findings, year = self.findings, typed.year_for(self.group, self.options.year)
        record(findings, self.group, "mean", self.unit, mean, year, self.denominator)
        if sd:
            record(findings, self.group, SD, self.unit, sd, year)
        forms = tuple(dict.fromkeys([*findings.assumptions.forms, form]))
        findings.assumptions = replace(findings.assumptions, forms=forms)

    def give_ranges(
        self,
        form: str,
        answers: Ranges,
        weights: np.ndarray,
        variance: Variance,
        size: float,
        less: np.ndarray | float = 0.0,
    ) -> None:
        if (excess := mean_excess(answers, weights)) is None:
            raise refusal("mean.all-open", group=self.group)
        mean, sd = mean_and_sd(answers, weights, variance, size, excess, less)
        self.give(form, mean, sd)
        if not excess:
            return
        findings = self.findings
        findings.assumptions = replace(findings.assumptions, has_tail=True)
        plain = mean_and_sd(answers, weights, variance, size, less=less)
        for name, one in zip(("mean", SD), plain, strict=True):
            figures = {"estimate": one.value, "lower": one.lower, "upper": one.upper}
            findings.add(within(self.group, AS_RECORDED), name, self.unit, **figures)
        start = answers.low[answers.is_open].min()
        facts = {"proportion": np.average(answers.is_open, weights=weights), "start": start}
        facts |= {"tail": start + excess, "recorded": plain[0].value, "unit": self.unit}
        matters = abs(mean.value - plain[0].value) > LEAST_MOVE * abs(mean.value)
        said = message("mean.open-top" if matters else "mean.small-top", **facts)
        findings.messages += about(self.group, [said])


@weighs_doubts
def prepare(options: MeanOptions) -> Prepared:
    options = with_value(options)
    source = source_of(options, {"sd": "value"})
    findings = start_findings("mean", options, source)
    findings.assumptions = Assumptions(())
    factor, unit = read_unit(options.unit)
    if factor != 1:
        raise refusal("mean.percent")
    {"value": _of_values, "table": _of_table, "records": _of_records}[source](
        findings, options, unit
    )
    return Prepared(findings)


def _of_values(findings: Findings, options: MeanOptions, unit: str) -> None:
    values = typed.by_group(options.value, options.year)
    sizes, sds = typed.sizes_for(list(values), options.n), typed.beside(values, options.sd, "sd")
    for (group, value), sd in zip(values.items(), sds, strict=True):
        printed = read_value(findings, value, sd)
        own = read_unit(printed.unit)[1]
        if unit and own and in_years(own) != in_years(unit):
            raise refusal("mean.other-unit", column=printed.text, unit=unit, found=own)
        printed.size = sizes[group] or printed.size
        among = typed.denominator(options.among, printed.size)
        output = _Output(findings, options, group, unit or own, among)
        output.give(printed.form, *estimates_of(printed, options.design_effect))


def _of_table(findings: Findings, options: MeanOptions, unit: str) -> None:
    time = unit if unit in MONTHS else None
    show_progress = progress_of(options.progress)
    evidence = read_into(findings, options, time, show_progress, True, may_be_ages=True).evidence
    findings.as_read = [one.to_dict() for one in evidence]
    for one in evidence:
        people = None if _has_intervals(one) else one.size * options.design_effect
        among = typed.denominator(options.among, people)
        output = _Output(findings, options, one.group, _unit_of(findings, one, unit), among)
        printed = one.to_dict()["summaries"]
        if printed["mean"] is not None and printed["sd"]:
            text = one.variable or "the table"
            summary = Printed(text, printed["mean"], sd=printed["sd"], size=one.size)
            output.give(summary.form, *estimates_of(summary, 1))
        elif one.table is None:
            raise refusal("mean.no-mean", name=one.variable)
        else:
            shares = one.table.rescaled().shares
            findings.messages += about(one.group, one.table.messages)
            variance = functools.partial(_variance_in_a_table, shares, one.size)
            ranges = categories.ranges_in(one.table)
            output.give_ranges("categories", ranges, shares, variance, one.size)
            if printed["mean"] is not None:
                said = message("mean.printed-unused", printed=printed["mean"])
                findings.messages += about(one.group, [said])


def _has_intervals(evidence: Evidence) -> bool:
    return evidence.table is not None and not np.isnan(evidence.table.lower).all()


def _unit_of(findings: Findings, evidence: Evidence, given: str) -> str:
    """A count in a recall period is a rate."""
    recall = evidence.recall if evidence.recall and np.isfinite(evidence.recall) else None
    printed = evidence.unit or (f"per {span_text(recall).removeprefix('1 ')}" if recall else "")
    if given and printed and not np.isclose(in_years(given)[0], in_years(printed)[0], 0.1):
        findings.say("mean.unit-differs", given=given, printed=printed)
    if not given and not evidence.unit:
        findings.messages += recall_caution(evidence)
    return given or printed


def _variance_in_a_table(shares: np.ndarray, size: float, values: np.ndarray) -> float:
    return float(shares @ (values - shares @ values) ** 2) / size


def _of_records(findings: Findings, options: MeanOptions, unit: str) -> None:
    file, column = open_records(options, *filter(None, [options.minus]))
    answers = columns.ranges_in(file, column, unit, options.top_code)
    less = np.zeros(len(answers.low))
    if minus := options.minus:
        minus = dhs.column_named(file, minus)
        file.require(minus, "minus")
        other = columns.ranges_in(file, minus, unit, None)
        less = other.as_recorded
        if other.is_open.any():
            file.say("mean.minus-open", column=minus, count=other.is_open.sum())
    sample = Sample(findings, file, options, column, answers.low - less)
    for group in sample.groups():
        among = sample.denominator(group, column)
        output = _Output(findings, options, group.name, unit, among)
        own, size = answers[group.rows], len(group.rows)
        output.give_ranges("records", own, group.weights, group.variance, size, less[group.rows])
    sample.finish()
