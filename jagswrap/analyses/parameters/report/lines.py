"""The rows of a paper's table: the recommended parameters, each with the inputs that it assumes."""

from dataclasses import replace
from typing import Any

from jagswrap.analyses.parameters import sheets
from jagswrap.core.findings import Findings
from jagswrap.report.headline import Line, assumed_line


def _about(row: Any) -> tuple[str, ...]:
    return tuple(filter(None, [row.step, row.group]))


def distribution_of(row: Any) -> str:
    """Earlier releases saved one even where it was a poor match."""
    return "" if getattr(row, "match", "") == "poor" else row.distribution


def _line(row: Any, of_model: set[str]) -> Line:
    numbers = {"estimate": row.value, "lower": row.lower, "upper": row.upper, "unit": row.unit}
    numbers["quantity"] = row.parameter.removeprefix(f"{getattr(row, 'step', '')}.")
    distribution = distribution_of(row)
    if not hasattr(row, "use"):  # earlier releases saved no labels
        return Line(row.meaning, numbers, (), row.parameter, distribution, row.source)
    is_assumed = row.use == sheets.ASSUMED
    name = numbers["quantity"] if row.parameter in of_model else ""
    source = "Assumed" if is_assumed else row.source
    return Line(row.label, numbers, _about(row), name, distribution, source, is_assumed, row.basis)


def table_lines(findings: Findings) -> list[Line]:
    """Step by step. What was assumed of no step comes last."""
    of_model = {row["quantity"] for row in findings.steps.get("parameters", findings).rows}
    rows = findings.rows_in(sheets.PARAMETERS)
    lines = [_line(row, of_model) for row in rows if getattr(row, "use", True)]
    for row in findings.rows_in(sheets.ASSUMED_INPUTS):
        line = assumed_line(row.label, row.value, row.unit, row.distribution)
        lines.append(replace(line, about=(row.step,) if row.step else ()))
    steps = list(dict.fromkeys(line.about[:1] for line in lines))
    return sorted(lines, key=lambda line: steps.index(line.about[:1]))
