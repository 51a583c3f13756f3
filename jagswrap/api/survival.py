"""`jagswrap.fit_survival`."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from jagswrap.api.common import finish, gathered, names_in, progress_for
from jagswrap.api.record_options import Missing, RecordOptions, open_survey, record_reading
from jagswrap.api.result import Result
from jagswrap.api.survival_groups import network_groups, partnership_levels
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.records.covariates import column_of, read_design
from jagswrap.inputs.records.reader import Records, partnerships_in
from jagswrap.inputs.records.respondents import Respondents, match, read_respondents
from jagswrap.inputs.spans import MONTHS, parse_span, span_text
from jagswrap.methods.bootstrap import Bootstrap
from jagswrap.methods.survival.analysis import (
    grouped_cases,
    has_whole_months,
    record_cox,
    spells_of,
    subsampling_weights,
    whole_months_only,
)
from jagswrap.methods.survival.curves import record_curves
from jagswrap.methods.survival.network import People, record_network
from jagswrap.methods.survival.product_limit import Spells
from jagswrap.methods.survival.rounding import EXACT, by_whole_months, recorded_step, rounded


def fit_survival(
    records: Source,
    *,
    window: str | None = None,
    fit: bool = False,
    respondents: Source | None = None,
    hiatus: str | None = None,
    total: str | None = None,
    by: str | Sequence[str] | None = None,
    cox: str | Sequence[str] | None = None,
    cox_strata: str | Sequence[str] | None = None,
    horizon: str | None = None,
    whole_months: bool = False,
    entry: str | None = None,
    exit: str | None = None,
    preset: str | None = None,
    id: str | Sequence[str] | None = None,
    first_sex: str | None = None,
    last_sex: str | None = None,
    interview: str | None = None,
    partner: str | None = None,
    ongoing: str | None = None,
    single: str | None = None,
    first_sex_unit: str | None = None,
    last_sex_unit: str | None = None,
    duration: str | None = None,
    ended: str | None = None,
    weight: str | None = None,
    strata: str | None = None,
    psu: str | None = None,
    unit: str | None = None,
    ago: str | Sequence[str] | None = None,
    date_order: str | None = None,
    missing: Missing | None = None,
    yes_no: str | Sequence[str | float] | None = None,
    dictionary: PathLike | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    bootstrap: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Result:
    """Estimate how long partnerships last, allowing for censoring and left truncation.

    Args:
        records: A path or a DataFrame, with one row a partnership or a respondent.
        window: How far back the survey asked about partners, such as "12 months".
        fit: Also fit exponential, Weibull and lognormal distributions.
        respondents: Everyone interviewed, with their weights and design. Adds the case `network`.
        hiatus: So long without sex ends a partnership.
        total: The column of each respondent's partners in all, to weight up those described.
        by: Columns whose groups also get their own results.
        cox: Covariates of a Cox model; "factor(A)" for numbered levels.
        cox_strata: Columns that stratify the Cox model.
        horizon: The limit of the restricted mean. Default the longest duration.
        whole_months: With dates in months, adjust by the months wholly inside the window.
        entry: In place of dates, the column of a partnership's age when it came under observation.
        exit: With `entry`, the column of its age when it ended or was last seen.
        preset: "dhs" sets the columns, codes, window and design of a DHS recode.
        id: The column or columns that name the respondent. Columns default to their keyword.
        first_sex: The column of the time of first sex.
        last_sex: The column of the time of last sex.
        interview: The column of the time of the interview, or one date for everyone.
        partner: The column that links a partner across visits.
        ongoing: The column that says whether a partnership goes on.
        single: The column that marks a single encounter.
        first_sex_unit: The column of each row's unit for first sex.
        last_sex_unit: The same for last sex.
        duration: The column of lengths, in place of first or last sex.
        ended: The column that says whether it has ended, in place of `ongoing`.
        weight: The column of survey weights.
        strata: The column of survey strata.
        psu: The column of primary sampling units.
        unit: What plain numbers count: "days", "weeks", "months", "years" or "dhs".
        ago: Which of "first_sex" and "last_sex", or "both", count back from the interview.
        date_order: "dmy", "mdy" or "ymd", where dates are ambiguous.
        missing: Codes that mean missing, such as "98,99", or "ongoing=8,9" for one column.
        yes_no: The codes for yes and for no, such as "1,5".
        dictionary: The Stata dictionary of a fixed-width file.
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
        bootstrap: Bootstrap samples, or 0 for none. Default 2,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: Accepted as everywhere; one core is enough here.
        progress: Show progress on standard error.
    """
    options = gathered(RecordOptions, locals()).checked()
    window = options.window_or_preset(window)
    layout, unit = options.layout(window, hiatus), options.output_unit
    until = None if horizon is None else parse_span(horizon, "--horizon") / MONTHS[unit]
    by, terms, layers = names_in(by), names_in(cox), names_in(cox_strata)
    if layers and not terms:
        raise InputError("--cox-strata needs covariates. Name them with --cox.")
    extra = [*by, *map(column_of, terms), *layers, *filter(None, [total])]
    file = open_survey(records, options, layout, extra)[0]
    strata, psu = layout.columns.get("strata"), layout.columns.get("psu")
    people, named = None, layout.columns
    if respondents is not None:  # the weights and the design are theirs
        people = read_respondents(respondents, layout, [*by, *filter(None, (strata, psu))])
        layout.columns = layout.partnership_columns
    read = partnerships_in(file, left_out=list(people.ids[people.weight == 0]) if people else [])

    spans = {"window": window, "hiatus": hiatus, "horizon": horizon, "whole_months": whole_months}
    columns = {"total": total, "by": by, "cox": terms, "cox_strata": layers}
    findings = Findings("survival", spans | columns | {"by_design": bool(strata or psu)})
    if people is None:
        units, unit_strata = read_design(read.file, read.source, read.ids, strata, psu)
    else:
        network, unit_strata = _people(read, people, strata, psu)
        read.weight, units = (own[network.of_partnership] for own in (people.weight, network.unit))
    codes, levels = partnership_levels(read, people, by)
    if total is not None:
        read.weight = read.weight * subsampling_weights(read, total, findings)
    spells = dataclasses.replace(spells_of(read, unit), unit=units)
    design = unit_strata if strata or psu else None
    adjusted = _adjusted(findings, read, spells, whole_months, unit)
    cases = grouped_cases(findings, spells, adjusted, codes, levels, design)
    if terms:
        record_cox(findings, read, spells, terms, layers, design)
    if people:
        groups = network_groups(findings, people, network.of_partnership, by, codes, levels)
    in_file = [name for name in extra if not (people and name in by and not file.was_read(name))]
    record_reading(findings, read, options, in_file, [people.file] if people else [])
    findings.settings |= named  # with the weights and design that a preset found
    tests, findings.rows = findings.rows, []
    samples = Bootstrap(options.bootstrap, options.seed, units, unit_strata)
    with progress_for("Bootstrap", progress) as update:
        record_curves(findings, cases, dataclasses.replace(samples, progress=update), unit, until)
    if fit:
        chosen = {level: codes == code for code, level in enumerate(levels)}
        _fit(findings, read, spells, chosen, samples, unit)
    if people:
        record_network(findings, read, network, groups, samples, unit)
    findings.rows += tests
    findings.warnings += samples.warnings()
    return finish(findings, records, respondents, dictionary)


def _people(
    read: Records, people: Respondents, strata: str | None, psu: str | None
) -> tuple[People, np.ndarray]:
    """Everyone's weight and sampling unit, and each unit's stratum."""
    if not read.dated:
        raise InputError("--respondents needs dates. Name --first-sex or --last-sex.")
    units, unit_strata = read_design(people.file, people.source, people.ids, strata, psu)
    return People(people.weight, units, match(read, people)), unit_strata


def _fit(
    findings: Findings,
    read: Records,
    spells: Spells,
    groups: dict[str, np.ndarray],
    samples: Bootstrap,
    unit: str,
) -> None:
    from jagswrap.methods.survival.parametric import record_fits  # its optimiser is slow to import

    data, step = rounded(read, spells, unit), recorded_step(read)
    if by_whole_months(read):
        findings.notes.append("The fits use the months that lie wholly inside the window.")
    elif read.leeway.any():
        findings.notes.append(
            'The fits take a coarse answer, such as "2 years", as its whole range.'
        )
    elif step > EXACT:
        findings.notes.append(f"The fits take times as rounded to {span_text(step)}.")
    if np.isnan(read.single).all() and step >= 1:
        findings.notes.append(
            "Each fit infers how many of the briefest partnerships were single encounters, so that "
            "share depends on the family. If the survey asked, name the column with --single."
        )
    chosen = {None: data} | {level: data.where(own) for level, own in groups.items()}
    record_fits(findings, chosen, samples, unit, step / MONTHS[unit])


def _adjusted(
    findings: Findings, read: Records, spells: Spells, whole_months: bool, unit: str
) -> Spells:
    """The spells behind the adjusted curve."""
    possible = has_whole_months(read)
    if whole_months and not possible:
        raise InputError("--whole-months needs dates and a window in whole months, from one visit.")
    if whole_months:
        return whole_months_only(read, spells, read.file.layout.window, unit)
    if possible:
        findings.notes.append(
            "Times are whole months. If they are calendar months, the window's first and last are "
            "only partly observed, so the adjusted mean is too long. Try --whole-months."
        )
    return spells
