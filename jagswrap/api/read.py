"""`jagswrap.read_table`."""

from jagswrap.api.public import public
from jagswrap.api.running import progress_of
from jagswrap.findings import Findings
from jagswrap.inputs.spans import parse_unit
from jagswrap.methods.fitting.evidence import described, read_into
from jagswrap.methods.fitting.tidy import record_tidy_tables
from jagswrap.options.reading import PrintedTableOptions
from jagswrap.options.tables import ReadOptions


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
    settings = {"table": described(options.table), **options.given(PrintedTableOptions)}
    findings = Findings("read", settings)
    unit = None if options.unit is None else parse_unit(options.unit, "--unit")
    reading = read_into(findings, options, unit, progress_of(options.progress), to_fit=False)
    record_tidy_tables(findings, reading)
    return findings
