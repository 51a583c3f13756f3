"""`jagswrap.read_table`."""

from collections.abc import Sequence
from typing import Any

from jagswrap import schema
from jagswrap.api.common import finish, gathered, given
from jagswrap.api.result import Result
from jagswrap.api.table_options import TableOptions, described, read_into
from jagswrap.findings import Findings, about
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.spans import parse_unit
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.vocabulary import has


def read_table(
    table: Source,
    *,
    variable: str | None = None,
    group: str | Sequence[str] | None = None,
    layout: str | None = None,
    unit: str | None = None,
    n: float | None = None,
    design_effect: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Result:
    """Show how a published table is read, without fitting it.

    `Result.to_dict()["tables"]` has each variable and group. `Result.save("tidy.csv")` writes
    them in a plain layout, to be corrected and read again.

    Args:
        table: A path or a DataFrame.
        variable: Words from the name of the variable to read, where the table has several.
        group: The groups to read, as "A,B" or a list. Default all.
        layout: "down" or "across", where both the rows and the columns could be the strata.
        unit: The unit of labels that name none. Default the table's own.
        n: The sample size, where the table gives none.
        design_effect: Divides the sample size. Default 1.
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
    """
    options = gathered(TableOptions, locals())
    findings = Findings("read", {"table": described(table), **given(options)})
    unit = None if unit is None else parse_unit(unit, "--unit")
    evidence = read_into(findings, table, options, unit, to_fit=False)
    several = len({one.variable for one in evidence}) > 1
    for one in evidence:
        findings.as_read.append(one.to_dict())
        findings.append(schema.TIDY, _tidy_rows(one))
        variable_name = one.variable if several else None
        if one.table is not None:
            findings.notes += about(variable_name, one.table.notes)
            findings.warnings += about(variable_name, about(one.group, one.table.warnings))
        if one.unit is None and not has(one.variable or "", "partners", "age"):
            unnamed = (
                "No unit of time is printed, so `duration` would take years. Give --unit to say."
            )
            findings.warnings += about(variable_name, [unnamed])
    return finish(findings, table)


def _tidy_rows(evidence: Evidence) -> list[dict[str, Any]]:
    read, name = evidence.to_dict(), evidence.variable or ""
    if evidence.unit and units_in(name) != [evidence.unit]:
        name = f"{name} ({evidence.unit})".strip()
    blank = dict.fromkeys(("percent", "lower", "upper", "value"), float("nan"))
    base = {"variable": name, "group": evidence.group or "", **blank}
    rows = []
    for stratum in read["strata"]:
        figures = {
            "percent": stratum["share"],
            "lower": stratum["lower"],
            "upper": stratum["upper"],
        }
        percents = {key: round(100 * v, 4) for key, v in figures.items() if v is not None}
        # A spreadsheet would turn "3-5" into a date.
        rows.append(base | {"stratum": stratum["label"].replace("-", " to ")} | percents)
    values = {"n": round(read["size"]), **read["summaries"]}
    return rows + [
        base | {"stratum": key, "value": v} for key, v in values.items() if v is not None
    ]
