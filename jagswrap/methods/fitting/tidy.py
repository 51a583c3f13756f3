"""A printed table as it was read, in a plain layout that can be corrected and read again."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings, about
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.vocabulary import has


def record_tidy_tables(findings: Findings, evidence: list[Evidence]) -> None:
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
                "No unit of time is printed, so `jagswrap duration` would take years. Give --unit "
                "to state it."
            )
            findings.warnings += about(variable_name, [unnamed])


def _tidy_rows(evidence: Evidence) -> list[dict[str, Any]]:
    read, name = evidence.to_dict(), evidence.variable or ""
    if evidence.unit and units_in(name) != [evidence.unit]:
        name = f"{name} ({evidence.unit})".strip()
    blank = dict.fromkeys(("percent", "lower", "upper", "value"), float("nan"))
    base = {"variable": name, "group": evidence.group or "", **blank}
    rows = []
    for category in read["strata"]:
        figures = {
            "percent": category["share"],
            "lower": category["lower"],
            "upper": category["upper"],
        }
        percents = {key: round(100 * v, 4) for key, v in figures.items() if v is not None}
        # A spreadsheet would turn "3-5" into a date.
        rows.append(base | {"stratum": category["label"].replace("-", " to ")} | percents)
    values = {"n": round(read["size"]), **read["summaries"]}
    return rows + [
        base | {"stratum": key, "value": v} for key, v in values.items() if v is not None
    ]
