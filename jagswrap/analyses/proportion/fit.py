"""`jagswrap.proportion`."""

from jagswrap.analyses.proportion.assumptions import Assumptions
from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.analyses.proportion.printed import estimate_of, read_value
from jagswrap.analyses.proportion.records import from_records
from jagswrap.analyses.proportion.table import read_row
from jagswrap.api.doubts import weighs_doubts
from jagswrap.api.public import public
from jagswrap.api.running import Prepared
from jagswrap.core.findings import Findings
from jagswrap.inputs.amounts import PROPORTION
from jagswrap.methods.quantities import typed
from jagswrap.methods.quantities.closed_form import record
from jagswrap.methods.quantities.sources import source_of, start_findings, with_value


@public(ProportionOptions)
def proportion(options: ProportionOptions) -> Findings:
    """Estimate a proportion from a printed value, a row of a table, or individual records.

    Returns:
        A Result, whose `summary()` has a row for each group or year. Its `tables["quantities"]`
        has each one's beta distribution, and says who is in its denominator.

    Examples:
        >>> result = jagswrap.proportion("278 of 328", among="sex workers with a new client")
        >>> result.summary()["estimate"].round(3).tolist()
        [0.848]
        >>> series = jagswrap.proportion(value=["84.8%", "88.5%"], year=[2011, 2014], n=[328, 781])
    """
    return prepare(options).findings


@weighs_doubts
def prepare(options: ProportionOptions) -> Prepared:
    options = with_value(options)
    source = source_of(options, {})
    findings = start_findings("proportion", options, source)
    if source == "records":
        findings.assumptions = Assumptions(("design",), options.blank == "no")
        from_records(findings, options)
        return Prepared(findings)
    if source == "table":
        groups = read_row(findings, options)
    else:
        values = typed.by_group(options.value, options.year)
        groups = {group: read_value(findings, value) for group, value in values.items()}
    sizes, ways = typed.sizes_for(list(groups), options.n), []
    for group, printed in groups.items():
        estimate, size, way = estimate_of(findings, group, printed, sizes[group])
        year, among = typed.year_for(group, options.year), typed.denominator(options.among, size)
        record(findings, group, PROPORTION, PROPORTION, estimate, year, among)
        ways.append(way)
    findings.assumptions = Assumptions(tuple(dict.fromkeys(ways)))
    return Prepared(findings)
