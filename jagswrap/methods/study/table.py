"""The table for the paper: the model's parameters, then the main estimates of the other steps."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.methods.parameters.saved import citation, posterior_of
from jagswrap.methods.parameters.supply import Source, Supply
from jagswrap.methods.parameters.targets.target import named
from jagswrap.schema import DHS_RULE

_OF_ENTRANTS = {
    "duration": "Mean duration in the risk group among entrants",
    "career": "Mean time in the risk group over all spells",
    "matched_exit_rate": "Rate of exit for a single compartment",
    "trend": "Change in the mean duration each decade",
}
_MEANINGS = {
    "duration": _OF_ENTRANTS,
    "pool": _OF_ENTRANTS,
    "partners": {
        "rate": "Rate of acquiring new partners",
        "current": "Mean number of current partners",
    },
    "survival": {
        "median": "Median duration of new partnerships",
        "restricted_mean": "Restricted mean duration of new partnerships",
    },
    "concurrency": {
        "point_prevalence": "Two or more partners six months before the interview",
        "any": "Any partnerships that overlapped",
    },
}
_BY_STAGE = {
    "sampling": "Mean current duration among those surveyed",
    "censoring": "Mean total duration among those surveyed",
    "interruption": "Mean duration of one spell among those surveyed",
}
_CASES = {"duration": "empirical", "pool": "pooled", "concurrency": "strict"}


def _main_rows(step: Findings) -> Iterator[tuple[dict[str, Any], str]]:
    """Each with its meaning."""
    case, meanings = _CASES.get(step.kind, "adjusted"), dict(_MEANINGS[step.kind])
    if "stopped" in step.settings:
        meanings["duration"] = "Mean duration of one uninterrupted spell among entrants"
    if step.kind == "duration" and step.settings["method"] == "paper":
        case = step.settings["stages"][-1]
        meanings = {"duration": _BY_STAGE[case]}
    if step.settings.get("preset") and any(row["case"] == DHS_RULE for row in step.rows):
        case = DHS_RULE
    for row in step.rows:
        is_main = row["case"] == case or (step.kind != "pool" and row["case"].endswith(f"/{case}"))
        if is_main and row["quantity"] in meanings:
            yield row, meanings[row["quantity"]]


def _add(supply: Supply, step: Findings) -> None:
    for row, meaning in _main_rows(step):
        case, quantity = row["case"], row["quantity"]
        name, cited = named(case.rpartition("/")[0], quantity), citation(step, case)
        if case in step.posteriors:
            source = Source(step.kind, cited, posterior_of(step, case))
            supply.give(name, source[quantity], row["unit"], meaning, source)
        else:
            supply.quote(name, row, meaning, cited)


def record_table(findings: Findings, handed: Findings | None) -> None:
    others = Supply(Findings("parameters", {"target": ""}), findings.settings["seed"])
    for name, step in findings.steps.items():
        if not handed or name not in handed.settings["takes"]:
            _add(others.of(name), step)
    if others.draws:
        others.record_draws()
    parts = [part for part in (handed, others.findings) if part and schema.PARAMETERS in part]
    for part in parts:
        findings.append(schema.PARAMETERS, part[schema.PARAMETERS])
    drawn = [part[schema.PARAMETER_DRAWS] for part in parts if schema.PARAMETER_DRAWS in part]
    if drawn:
        joined = pd.concat([draws.set_index("draw") for draws in drawn], axis=1)
        findings.append(schema.PARAMETER_DRAWS, joined.reset_index())
    findings.notes += others.findings.notes
