"""Evidence from a file with one answer a respondent."""

import dataclasses
import itertools
from typing import Any

import numpy as np
from scipy.special import ndtri

from jagswrap.errors import InputError, require_positive
from jagswrap.findings import Findings, within
from jagswrap.inputs.records.covariates import read_design, read_levels
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.inputs.records.reader import read_weights
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.methods.fitting.binning import EXACT_COUNTS, binned, mean_variances
from jagswrap.options.declare import names_in
from jagswrap.options.tables import TableFitOptions

LEAST_ANSWERS = 10
FEWEST_FOR_PAPER = 10  # sparser categories bias the paper's beta likelihood upwards


def _require_enough(answers: np.ndarray, source: str, column: str, level: str | None) -> None:
    place = f'{source}: column "{column}"' + (f' in group "{level}"' if level else "")
    fix = "Merge that group with another" if level else "Check --column"
    if answers.size < LEAST_ANSWERS:
        raise InputError(
            f"{place} has {answers.size} of the {LEAST_ANSWERS} answers that a fit needs. {fix}."
        )
    if np.ptp(answers) == 0:
        raise InputError(
            f"{place} is {answers[0]:g} for everyone, so no distribution fits it. {fix}."
        )


def evidence_from_answers(
    findings: Findings, options: TableFitOptions, unit: str | None, are_times: bool
) -> list[Evidence]:
    column, by = str(options.column), names_in(options.by)
    for name in ("variable", "group", "layout", "n"):
        if name in options.given():
            raise InputError(f"--{name} is for a printed table. Leave it out with --column.")
    source: Any = options.table
    if source is None:
        raise InputError("Name the file of records that has this --column.")
    require_positive("--design-effect", options.design_effect, 1000)
    layout = Layout(
        missing=missing_codes(options.missing), encoding=options.encoding, sheet=options.sheet
    )
    design = [options.weight, options.strata, options.psu]
    file = RecordFile(source, [column, *by, *filter(None, design)], layout)
    file.require(column, "--column")
    answers, weights = file.numbers(column), read_weights(file, options.weight)
    file.warn_of_codes(column, answers)
    file.refuse(answers < 0, column, "is negative", "Correct it")
    file.refuse((answers % 1 > 0) & (not are_times), column, "is not a whole number", "Correct it")
    usable = np.flatnonzero(~np.isnan(answers) & (weights > 0))
    if are_times:
        unit = unit or next(iter(units_in(column)), None)
    units, unit_strata = read_design(file, usable, usable.astype(str), options.strata, options.psu)
    codes, levels = read_levels(file, by, usable) if by else (np.zeros(len(usable)), [None])
    evidence, fewest = [], FEWEST_FOR_PAPER if options.method == "paper" else 0
    for code, level in zip(itertools.count(), levels):
        _require_enough(answers[usable][codes == code], file.name, column, level)
        in_group = np.where(codes == code, weights[usable], 0)
        time_unit = (unit or "years") if are_times else None
        table = binned(answers[usable], in_group, units, unit_strata, time_unit, fewest)
        sizes = table.sizes / options.design_effect
        table = dataclasses.replace(table, source=file.name, group=level, unit=unit, sizes=sizes)
        mean = np.average(answers[usable], weights=in_group)
        variance = mean_variances(answers[usable, None], in_group, units, unit_strata).item()
        margin = ndtri(0.975) * np.sqrt(variance * options.design_effect)
        figures = {"estimate": mean, "lower": max(0, mean - margin), "upper": mean + margin}
        factor = MONTHS[unit or "years"] / 12 if are_times else 1
        findings.add(
            within(level, "records"),
            "mean",
            "years" if are_times else "partners",
            **{name: factor * value for name, value in figures.items()},
        )
        # The mean tells the fit where the answers lie inside the wider categories.
        is_coarse = not are_times and answers[usable][in_group > 0].max() > EXACT_COUNTS
        summaries = Summaries(End(mean, False, None, mean / 1000) if is_coarse else None)
        evidence.append(dataclasses.replace(Evidence.of_table(table, summaries), variable=column))
    used = int((codes >= 0).sum())
    how = (
        "put into categories wide enough to hold any heaping"
        if are_times
        else f"used exactly up to {EXACT_COUNTS}, and any higher ones in wider categories"
    )
    if fewest and not are_times:
        how += f", except that answers from 3 up were merged if under {fewest} people gave them"
    findings.notes += [*file.notes, f"{used:,} answers were {how}."]
    findings.warnings += file.warnings
    if left := len(answers) - used:
        findings.warnings.append(
            f"{left:,} of {len(answers):,} rows lack an answer, weight or group, and were excluded."
        )
    return evidence
