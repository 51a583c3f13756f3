"""`jagswrap.fit_survival`."""

from collections.abc import Sequence
from typing import Unpack

from jagswrap.api.common import finish, names_in, progress_for
from jagswrap.api.record_options import (
    RecordOptions,
    checked,
    layout_of,
    output_unit,
    start_findings,
)
from jagswrap.api.result import Result
from jagswrap.bootstrap import Bootstrap
from jagswrap.errors import InputError
from jagswrap.inputs.covariates import column_of, read_design
from jagswrap.inputs.grid import Source
from jagswrap.inputs.records import read_records
from jagswrap.inputs.spans import MONTHS, parse_span
from jagswrap.survival.analysis import grouped_cases, record_cox, spells_of, subsampling_weights
from jagswrap.survival.curves import record_curves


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
    **options: Unpack[RecordOptions],
) -> Result:
    """Estimate how long partnerships last, from a path or DataFrame with one row for each.

    `window` is how far back the survey asked about partners. `hiatus` ends a partnership after so
    long without sex. `total` names the column of each respondent's partners in all. `horizon`
    bounds the restricted mean.
    """
    given = checked(options)
    layout, unit = layout_of(given, window or "", hiatus), output_unit(given)
    until = None if horizon is None else parse_span(horizon, "--horizon") / MONTHS[unit]
    by, terms, layers = names_in(by), names_in(cox), names_in(cox_strata)
    if layers and not terms:
        raise InputError("--cox-strata needs covariates. Name them with --cox.")
    strata, psu = given.get("strata"), given.get("psu")
    extra = [*by, *map(column_of, terms), *layers, *filter(None, (total, strata, psu))]
    read = read_records(records, layout, extra)

    spans = {"window": window, "hiatus": hiatus, "horizon": horizon}
    columns = {"total": total, "by": by, "cox": terms, "cox_strata": layers}
    findings = start_findings("survival", read, given, **spans, **columns)
    if total is not None:
        read.weight = read.weight * subsampling_weights(read, total, findings)
    spells = spells_of(read, unit)
    units, unit_strata = read_design(read.file, read.source, read.ids, strata, psu)
    cases = grouped_cases(findings, read, spells, units, by)
    if terms:
        record_cox(findings, read, spells, terms, layers)
    tests, findings.rows = findings.rows, []
    with progress_for("Bootstrap", given["progress"]) as progress:
        bootstrap = Bootstrap(given["bootstrap"], given["seed"], units, unit_strata, progress)
        record_curves(findings, cases, bootstrap, unit, until)
    findings.rows += tests
    findings.warnings += read.file.warnings + bootstrap.warnings()
    return finish(findings)
