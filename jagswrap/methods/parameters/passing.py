"""Carry a result's warnings, notes and sensitivities over to what is made from it."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.methods.parameters.saved import chosen_group
from jagswrap.methods.parameters.sensitivities import sensitivities


def pass_on(
    findings: Findings, result: Findings, role: str, label: str | None, group: str | None
) -> None:
    source = f'From "{label}"' if label else f"From --{role}"
    findings.warnings += [f"{source}: {text}" for text in [*result.warnings, *result.failures]]
    findings.notes += [f"{source}: {text}" for text in result.notes]
    used = chosen_group(result, role, group)
    findings.append(schema.SENSITIVITIES, sensitivities(result, label or role, used))
