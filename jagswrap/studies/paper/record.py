"""What a study was made from, for someone who has to repeat it."""

import json
from typing import Any

from jagswrap.core.findings import Findings
from jagswrap.studies.assumptions import Assumptions
from jagswrap.studies.options import PARAMETERS


def _of_step(step: Findings) -> dict[str, Any]:
    fits = {
        case: {
            "model": run.job.model_name,
            "model_sha256": run.job.model_hash,
            "chains": len(run.job.inits),
            "iterations": sum(run.rounds),
            "thinning": run.job.thin,
        }
        for case, run in step.runs.items()
    }
    about = {name: getattr(step.origin, name) for name in ("keys", "source", "inputs", "models")}
    return {"kind": step.kind, **about, "fits": fits}


def study_record(findings: Findings[Assumptions]) -> str:
    steps = {name: _of_step(one) for name, one in findings.steps.items() if name != PARAMETERS}
    record = findings.assumptions.settings | {"call": findings.origin.call}
    record |= {"inputs": findings.origin.inputs, "steps": steps, "versions": findings.versions}
    return json.dumps(record, indent=1, ensure_ascii=False) + "\n"
