"""`jagswrap.fit_survival`."""

from collections.abc import Sequence

from jagswrap.api.common import finish, gathered, names_in, progress_for
from jagswrap.api.record_options import (
    RecordOptions,
    start_findings,
)
from jagswrap.api.result import Result
from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records.covariates import column_of, read_design
from jagswrap.inputs.records.reader import read_records
from jagswrap.inputs.spans import MONTHS, parse_span
from jagswrap.methods.bootstrap import Bootstrap
from jagswrap.methods.survival.analysis import (
    grouped_cases,
    record_cox,
    spells_of,
    subsampling_weights,
)
from jagswrap.methods.survival.curves import record_curves


def fit_survival(
    records: Source,
    *,
    window: str,
    hiatus: str | None = None,
    total: str | None = None,
    by: str | Sequence[str] | None = None,
    cox: str | Sequence[str] | None = None,
    cox_strata: str | Sequence[str] | None = None,
    horizon: str | None = None,
    id: str | None = None,
    first_sex: str | None = None,
    last_sex: str | None = None,
    interview: str | None = None,
    partner: str | None = None,
    ongoing: str | None = None,
    single: str | None = None,
    first_sex_unit: str | None = None,
    last_sex_unit: str | None = None,
    weight: str | None = None,
    strata: str | None = None,
    psu: str | None = None,
    unit: str | None = None,
    ago: str | Sequence[str] | None = None,
    date_order: str | None = None,
    missing: str | Sequence[str | float] | None = None,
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
        hiatus: So long without sex ends a partnership.
        total: The column of each respondent's partners in all, to weight up those described.
        by: Columns whose groups also get their own results.
        cox: Covariates of a Cox model; "factor(A)" for numbered levels.
        cox_strata: Columns that stratify the Cox model.
        horizon: The limit of the restricted mean. Default the longest duration.
        id: The column that names the respondent. Like the next eight, it defaults to its own name.
        first_sex: The column of the time of first sex.
        last_sex: The column of the time of last sex.
        interview: The column of the time of the interview, or one date for everyone.
        partner: The column that links a partner across visits.
        ongoing: The column that says whether a partnership goes on.
        single: The column that marks a single encounter.
        first_sex_unit: The column of each row's unit for first sex.
        last_sex_unit: The same for last sex.
        weight: The column of survey weights.
        strata: The column of survey strata.
        psu: The column of primary sampling units.
        unit: What plain numbers count: "days", "weeks", "months", "years" or "dhs".
        ago: Which of "first_sex" and "last_sex", or "both", count back from the interview.
        date_order: "dmy", "mdy" or "ymd", where dates are ambiguous.
        missing: Codes that mean missing, such as "98,99".
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
        bootstrap: Bootstrap samples, or 0 for none. Default 2,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: Accepted as everywhere; one core is enough here.
        progress: Show progress on standard error.
    """
    options = gathered(RecordOptions, locals()).checked()
    layout, unit = options.layout(window or "", hiatus), options.output_unit
    until = None if horizon is None else parse_span(horizon, "--horizon") / MONTHS[unit]
    by, terms, layers = names_in(by), names_in(cox), names_in(cox_strata)
    if layers and not terms:
        raise InputError("--cox-strata needs covariates. Name them with --cox.")
    extra = [*by, *map(column_of, terms), *layers, *filter(None, (total, strata, psu))]
    read = read_records(records, layout, extra)

    spans = {"window": window, "hiatus": hiatus, "horizon": horizon}
    columns = {"total": total, "by": by, "cox": terms, "cox_strata": layers}
    findings = start_findings("survival", read, options, **spans, **columns)
    if total is not None:
        read.weight = read.weight * subsampling_weights(read, total, findings)
    spells = spells_of(read, unit)
    units, unit_strata = read_design(read.file, read.source, read.ids, strata, psu)
    cases = grouped_cases(findings, read, spells, units, by)
    if terms:
        record_cox(findings, read, spells, terms, layers)
    tests, findings.rows = findings.rows, []
    with progress_for("Bootstrap", progress) as update:
        samples = Bootstrap(options.bootstrap, options.seed, units, unit_strata, update)
        record_curves(findings, cases, samples, unit, until)
    findings.rows += tests
    findings.warnings += read.file.warnings + samples.warnings()
    return finish(findings)
