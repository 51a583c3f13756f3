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


def _line(row: Any, names: dict[str, str]) -> Line:
    numbers = {"estimate": row.value, "lower": row.lower, "upper": row.upper, "unit": row.unit}
    numbers["quantity"] = row.parameter.removeprefix(f"{getattr(row, 'step', '')}.")
    distribution = distribution_of(row)
    if not hasattr(row, "use"):  # earlier releases saved no labels
        return Line(row.meaning, numbers, (), row.parameter, distribution, row.source)
    is_assumed = row.use == sheets.ASSUMED
    source = "Assumed" if is_assumed else row.source
    is_own = row.parameter.partition("[")[0] == row.step  # then the step's label says it all
    is_sd = row.label == sheets.SD_LABEL
    what, name = (
        "" if is_own else row.label,
        names.get(row.parameter, row.parameter if is_own or is_sd else ""),
    )
    line = Line(what, numbers, _about(row), name, distribution, source, is_assumed, row.basis)
    status = getattr(row, "status", "assumed" if is_assumed else "estimated")
    others = tuple(filter(None, getattr(row, "depends_on", "").split("/")))
    return replace(line, status=status, has_own_name=is_own or is_sd, depends_on=others)


def _names_in_model(findings: Findings) -> dict[str, str]:
    """By parameter. One that the model takes unchanged from another step names that step's row."""
    if findings.steps and "parameters" not in findings.steps:  # a study with no model
        return {}
    names = {}
    for row in findings.steps.get("parameters", findings).rows_in(sheets.PARAMETERS):
        names[row.parameter] = row.parameter.removeprefix(f"{getattr(row, 'step', '')}.")
        if not getattr(row, "use", True) and row.basis and row.source.startswith(row.basis):
            names[row.basis] = ", ".join(filter(None, [names.get(row.basis), row.parameter]))
    return names


def table_lines(findings: Findings) -> list[Line]:
    """Step by step. What was assumed of no step comes last."""
    rows, names = findings.rows_in(sheets.PARAMETERS), _names_in_model(findings)
    lines = [_line(row, names) for row in rows if getattr(row, "use", True)]
    for row in findings.rows_in(sheets.ASSUMED_INPUTS):
        line = assumed_line(row.label, row.value, row.unit, row.distribution)
        lines.append(replace(line, about=(row.step,) if row.step else ()))
    steps = list(dict.fromkeys(line.about[:1] for line in lines))
    return sorted(lines, key=lambda line: steps.index(line.about[:1]))
