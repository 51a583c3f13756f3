"""The keyword arguments that the two table functions share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from jagswrap.api.common import given
from jagswrap.errors import InputError, require_choice
from jagswrap.findings import Findings
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.files.text import source_name
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.reader import read_evidence
from jagswrap.inputs.tables.summaries import Summaries

METHODS = ("paper", "calibrated")


@dataclass(frozen=True)
class TableOptions:
    variable: str | None = None
    group: str | Sequence[str] | None = None
    layout: str | None = None
    n: float | None = None
    design_effect: float | None = None
    encoding: str | None = None
    sheet: str | None = None


def described(source: Any) -> str | None:
    if source is None:
        return None
    return "a DataFrame" if hasattr(source, "columns") else source_name(source)


def check_method(method: str, source: Source | None, only_for: dict[str, dict[str, Any]]) -> None:
    """Refuse the options that were given and belong to the other method."""
    require_choice("--method", method, METHODS)
    if method == "paper" and source is None:
        raise InputError("Name a table. Published summaries alone need --method calibrated.")
    (other,) = set(METHODS) - {method}
    for name, value in only_for[other].items():
        if value is not None:
            option = "--" + name.replace("_", "-")
            raise InputError(f"The {method} method cannot take {option}. Use --method {other}.")


def read_into(
    findings: Findings, source: Source, options: TableOptions, unit: str | None, to_fit: bool
) -> list[Evidence]:
    settings = given(options)
    groups = settings.pop("group", [])
    groups = [groups] if isinstance(groups, str) else list(map(str, groups))
    reading = read_evidence(source, groups=groups, unit=unit, to_fit=to_fit, **settings)
    findings.notes += reading.notes
    findings.warnings += reading.warnings
    return reading.evidence


def evidence_for(
    findings: Findings,
    source: Source | None,
    options: TableOptions,
    unit: str | None,
    typed_in: Callable[[str | None], Summaries],
) -> list[Evidence]:
    """`typed_in` reads the summaries that were typed, with bare numbers in a given unit."""
    if source is None:
        effect = 1 if options.design_effect is None else options.design_effect
        return [Evidence.of_summaries(typed_in(unit), options.n, effect)]
    evidence = read_into(findings, source, options, unit, to_fit=True)
    typed = typed_in(evidence[0].unit)
    if typed and len(evidence) > 1:
        raise InputError(
            "One mean, median or pair of quartiles cannot serve several groups. Pick one with "
            "--group, or add a row of them to the table."
        )
    if evidence[0].variable:
        findings.notes.insert(0, f'The variable is "{evidence[0].variable}".')
    if findings.settings["method"] == "paper" and any(one.summaries for one in evidence):
        findings.notes.append(
            "The paper's method did not use the table's mean, median or quartiles. "
            "--method calibrated does."
        )
    return [
        replace(
            one,
            table=one.table and one.table.rescaled(),
            summaries=one.summaries.overruled_by(typed),
        )
        for one in evidence
    ]
