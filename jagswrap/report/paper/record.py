"""What a study was made from, for someone who has to repeat it."""

import json
from typing import Any

from jagswrap.findings import Findings
from jagswrap.options.study import PARAMETERS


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
    about = {name: step.settings[name] for name in ("keys", "source", "inputs")}
    return {"kind": step.kind, **about, "fits": fits}


def study_record(findings: Findings) -> str:
    about = ("title", "call", "study", "study_text", "inputs")
    steps = {name: _of_step(one) for name, one in findings.steps.items() if name != PARAMETERS}
    record = {name: findings.settings.get(name) for name in about}
    record |= {"steps": steps, "versions": findings.versions}
    return json.dumps(record, indent=1, ensure_ascii=False) + "\n"
