"""The unadjusted estimates with which the paper starts: a median, and the mean that it implies."""

from jagswrap.errors import InputError
from jagswrap.findings import Findings, within
from jagswrap.inputs.spans import parse_span
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.paper.duration import crude_mean, interpolated_median


def record_crude(
    findings: Findings, groups: list[Group], median: str | float | bool, unit: str | None
) -> None:
    if median is not True and len(groups) > 1:
        raise InputError(
            "One published median cannot serve several groups. Give --median without a value "
            "(True in Python), to take each group's from its table."
        )
    for group in groups:
        if median is True:
            years = interpolated_median(group.table, group.partition)
        else:
            years = parse_span(median, "--median", unit or group.table.unit or "years") / 12
        case = within(group.name, "crude")
        findings.add(case, "median", "years", estimate=years)
        findings.add(case, "mean", "years", estimate=crude_mean(years))
