"""A folder from which R repeats a fit without Python."""

import json
import math
import shutil
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from jagswrap.findings import Findings
from jagswrap.storage.draws import write_coda
from jagswrap.storage.ownership import replacing
from jagswrap.storage.writing import safe_names


def _r_scalar(value: Any) -> str:
    if isinstance(value, str):
        return json.dumps(value)  # R reads JSON's escapes
    if not math.isfinite(value):
        return "NA" if math.isnan(value) else str(value).replace("inf", "Inf")
    # R can be a bit out when it parses a decimal fraction, and hexadecimal is exact.
    return f"{value:.0f}" if value % 1 == 0 and abs(value) < 1e15 else float(value).hex()


def _r_dump(values: Mapping[str, Any]) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value)
        items = [_r_scalar(item) for item in array.ravel(order="F").tolist()]
        rows = (", ".join(items[at : at + 8]) for at in range(0, len(items), 8))
        text = items[0] if len(items) == 1 else "c(" + ",\n".join(rows) + ")"
        if array.ndim > 1:
            text = f"structure({text}, .Dim = c({', '.join(map(str, array.shape))}))"
        lines.append(f"{json.dumps(name)} <- {textwrap.indent(text, '  ').lstrip()}\n")
    return "".join(lines)


def write_export(findings: Findings, folder: Path) -> None:
    names = safe_names(findings.runs)
    places = names if len(names) > 1 else dict.fromkeys(names, ".")
    with replacing(folder, "export", findings.sources) as scratch:
        shutil.copyfile(Path(__file__).with_name("run.R"), scratch / "run.R")
        (scratch / "fits.txt").write_text("".join(f"{place}\n" for place in places.values()))
        for case, run in findings.runs.items():
            job, place = run.job, scratch / places[case]
            place.mkdir(exist_ok=True)
            settings = {
                name: getattr(job, name)
                for name in ("adapt", "burn_in", "thin", "monitor", "modules")
            }
            settings |= {"chains": len(job.inits), "iterations": run.rounds}
            settings["tuning"] = int(job.tuning)
            settings["linear_algebra"] = int(job.uses_linear_algebra)
            files = {
                "model.jags": job.model.rstrip("\n") + "\n",
                "data.R": _r_dump(job.data),
                "settings.R": _r_dump(settings | {"jags_version": run.jags_version}),
                **{f"inits-{n}.R": _r_dump(inits) for n, inits in enumerate(job.inits, start=1)},
            }
            for name, text in files.items():
                (place / name).write_text(text, encoding="utf-8")
            write_coda(
                {case: (findings.posteriors | findings.run_draws)[case][job.nodes]},
                place / "jagswrap-draws.rds",
            )
