"""Carry a result's warnings, notes and sensitivities over to what is made from it."""

from jagswrap.analyses.parameters.saved import chosen_group
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about
from jagswrap.core.names import COMMAND_LINE, Voice
from jagswrap.report.contents import sensitivities


def pass_on(
    findings: Findings,
    result: Findings,
    role: str,
    label: str | None,
    group: str | None,
    voice: Voice = COMMAND_LINE,
) -> None:
    source = f'From "{label}"' if label else f"From --{role}"
    findings.messages += about(source, result.said)
    used = chosen_group(result, role, group)
    findings.append(schema.SENSITIVITIES, sensitivities(result, label or role, voice, used))
