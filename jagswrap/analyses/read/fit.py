"""`jagswrap.read_table`."""

from typing import Any

from jagswrap.api.public import public
from jagswrap.api.running import progress_of
from jagswrap.core import schema
from jagswrap.core.assumptions import Origin
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.core.names import option
from jagswrap.core.options.reading import PrintedTableOptions
from jagswrap.core.options.tables import ReadOptions
from jagswrap.inputs.records import dhs
from jagswrap.inputs.spans import parse_unit
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.headings import is_age, units_in
from jagswrap.inputs.tables.partition import count_partition, duration_partition
from jagswrap.inputs.tables.proof import recall_caution
from jagswrap.inputs.tables.reader import Reading
from jagswrap.inputs.vocabulary import has
from jagswrap.methods.fitting.evidence import described, read_into
from jagswrap.methods.fitting.group import about_group


@public(ReadOptions)
def read_table(options: ReadOptions) -> Findings:
    """Show how a published table is read, without fitting it.

    A document with several tables is listed, with each table's page, caption and usable variables,
    until `variable`, `page` or `table_number` narrows it to one.

    Returns:
        A Result. Its `to_dict()["tables"]` has each variable and group, and `save("tidy.csv")`
        writes them in a plain layout, to be corrected and read again.

    Examples:
        >>> result = jagswrap.read_table({"0-2 years": 115, "3-5 years": 96, "6+ years": 89})
        >>> result.to_dict()["tables"][0]["size"]
        300.0
    """
    origin = Origin(table=described(options.table))
    findings: Findings = Findings("read", origin=origin, given=options.given(PrintedTableOptions))
    if columns := dhs.answered_in(options.table, options.encoding, options.sheet):
        findings.given["dhs_columns"] = columns
        return findings
    unit = None if options.unit is None else parse_unit(options.unit, option.unit)
    reading = read_into(findings, options, unit, progress_of(options.progress), to_fit=False)
    record_tidy_tables(findings, reading)
    return findings


def record_tidy_tables(findings: Findings, reading: Reading) -> None:
    several = len({one.variable for one in reading.evidence}) > 1
    findings.contents = reading.contents
    for one in reading.evidence:
        findings.as_read.append(one.to_dict() | {"printed": one.as_printed()})
        findings.append(schema.TIDY, _tidy_rows(one, with_place=bool(reading.contents)))
        if reading.contents:
            continue
        said = []
        if one.table is not None:
            said = list(one.table.messages)
            if one.unit or _may_be_fitted(one, reading, "time", "risk", "partners"):
                said += _as_a_fit_would(one, reading.is_whole_file)
            said = about_group(one.group, said)
        is_no_time = one.recall or has(one.variable or "", "partners", "age")
        if not (one.unit or is_no_time) and _may_be_fitted(one, reading, "time", "risk"):
            said.append(message("read.unit-assumed"))
        said += recall_caution(one) if one.unit is None else []
        findings.messages += about(one.variable if several else None, said)


def _may_be_fitted(evidence: Evidence, reading: Reading, *topics: str) -> bool:
    """A Table 1 also has grades and scores, about which a fit's cautions would only distract."""
    return reading.is_whole_file or not evidence.variable or has(evidence.variable, *topics)


def _as_a_fit_would(evidence: Evidence, is_whole_file: bool) -> list[Message]:
    """A fit's cautions about the categories. Its refusal is a caution if there is more to show."""
    assert evidence.table
    name = evidence.variable or ""
    if is_age(name):
        return [message("read.ages")] if is_whole_file else []
    try:
        if evidence.unit is None and has(name, "partners"):
            return count_partition(evidence.table).messages
        return duration_partition(evidence.table, "completed").messages
    except InputError as error:
        if is_whole_file:
            raise
        return [message("read.would-refuse", cause=error.message)]


def _tidy_rows(evidence: Evidence, with_place: bool) -> list[dict[str, Any]]:
    read, name = evidence.to_dict(), evidence.variable or ""
    if evidence.unit and units_in(name) != [evidence.unit]:
        name = f"{name} ({evidence.unit})".strip()
    if with_place and evidence.place:
        name = f"{name}, table {evidence.place.number}"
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
    values = {"n": read["size"] and round(read["size"]), **read["summaries"]}
    return rows + [
        base | {"stratum": key, "value": v} for key, v in values.items() if v is not None
    ]
