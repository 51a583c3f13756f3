"""Who was selected, and how far the rows that were excluded could move an answer."""

from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.page import number
from jagswrap.report.terms import counted

_BOUNDED = {
    "restricted_mean": "the mean duration",
    "mean_degree": "the mean degree",
    "point_prevalence": "the prevalence",
    "any": "the prevalence",
}


def selected(findings: Findings) -> list[str]:
    where = findings.settings.get("where", "").replace("`", "")
    return [f"The analysis covers only the people for whom `{where}`."] if where else []


def _between(row: Any) -> str:
    if row.unit == "proportion":
        return f"from {number(100 * row.lowest)}% to {number(100 * row.highest)}%"
    return f"from {number(row.lowest)} to {number(row.highest)} {row.unit}"


def bounds_sentences(findings: Findings, least: float = schema.MOST_MOVED) -> list[str]:
    """About the answers that could move by more than the proportion `least`."""
    rows = findings[schema.BOUNDS].itertuples() if schema.BOUNDS in findings else ()
    moved = [
        row
        for row in rows
        if max(row.highest - row.estimate, row.estimate - row.lowest) > least * row.estimate + 1e-12
    ]
    if not moved:
        return []
    if moved[0].case == "records":
        return [
            f"{counted(moved[0].excluded, 'respondent')} gave no usable answer. If they were all "
            "like the lowest or the highest twentieth of the others, the records' own mean could "
            f"be {_between(moved[0])}."
        ]
    ranges = ", and ".join(f"{_BOUNDED[row.quantity]} could be {_between(row)}" for row in moved)
    what = counted(moved[0].excluded, "excluded partnership")
    return [f"Depending on the true dates of {what}, {ranges}."]
