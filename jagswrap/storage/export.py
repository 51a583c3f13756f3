"""A folder from which R repeats a fit without Python."""

import json
import math
import shutil
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jagswrap.core.findings import Findings
from jagswrap.core.resources import respondents_forms
from jagswrap.sampling.job import PROGRAM, Run
from jagswrap.storage.draws import write_coda
from jagswrap.storage.ownership import replacing
from jagswrap.storage.writing import DEVICES, safe_names

GUIDE = "README-models.txt"
_GUIDE_TEXT = """\
Read the models in the folders whose names start with "plain", such as {first}/model.jags.
Each is one whole JAGS file, with named priors and a likelihood. Its data are in data.R beside it.

The other folders hold the forms that jagswrap ran. They have the same posteriors, but are tuned
for speed and are harder to read.

To fit them all in rjags, run:  Rscript run.R

The plain forms run first, and are compared with jagswrap's draws within Monte Carlo error. The
tuned forms should repeat those draws exactly. To skip a fit, delete its line from fits.txt.
"""
_PAPER_GUIDE_TEXT = """\
Each model.jags is the fast form of one of the paper's models, which jagswrap calls *-counts.jags.
The one to read is the *-respondents.jags file of the same name, which has the same posterior and is
written as in the paper. This folder has a copy of each:

{names}

To repeat the fits in rjags, run:  Rscript run.R
"""

EXPORTED = [
    *("README-models.txt", "run.R", "fits.txt"),
    *("model.jags", "data.R", "settings.R", "inits-[0-9]*.R", "*-respondents.jags"),
]


def _r_scalar(value: Any, exactly: bool) -> str:
    if isinstance(value, str):
        return json.dumps(value)  # R reads JSON's escapes
    if not math.isfinite(value):
        return "NA" if math.isnan(value) else str(value).replace("inf", "Inf")
    if value % 1 == 0 and abs(value) < 1e15:
        return f"{value:.0f}"
    # R can be a bit out when it parses a decimal fraction, and hexadecimal is exact.
    return float(value).hex() if exactly else f"{value:.12g}"


def _r_dump(values: Mapping[str, Any], exactly: bool = True) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value)
        items = [_r_scalar(item, exactly) for item in array.ravel(order="F").tolist()]
        rows = (", ".join(items[at : at + 8]) for at in range(0, len(items), 8))
        text = items[0] if len(items) == 1 else "c(" + ",\n".join(rows) + ")"
        if array.ndim > 1:
            text = f"structure({text}, .Dim = c({', '.join(map(str, array.shape))}))"
        lines.append(f"{json.dumps(name)} <- {textwrap.indent(text, '  ').lstrip()}\n")
    return "".join(lines)


def write_export(findings: Findings, folder: Path) -> None:
    names = safe_names(findings.runs, reserved=DEVICES)
    draws = findings.posteriors | findings.run_draws
    plain_places, places = [], []
    with replacing(folder, "export", findings.sources) as scratch:
        for case, run in findings.runs.items():
            places.append(names[case] if len(names) > 1 else ".")
            _write_fit(scratch / places[-1], run, draws[case], is_plain=False)
            if (plain := run.job.plain) is not None:
                plain_places.append(f"plain-{names[case]}")
                in_plain = replace(run, job=plain, rounds=[plain.iterations])
                _write_fit(scratch / plain_places[-1], in_plain, draws[case], is_plain=True)
        shutil.copyfile(Path(__file__).with_name("run.R"), scratch / "run.R")
        (scratch / "fits.txt").write_text("".join(f"{one}\n" for one in [*plain_places, *places]))
        if plain_places:
            (scratch / GUIDE).write_text(_GUIDE_TEXT.format(first=plain_places[0]), "utf-8")
        elif findings.kind != "run":  # a user's own model may have any name
            _write_respondents_forms(findings, scratch)


def _write_respondents_forms(findings: Findings, folder: Path) -> None:
    files = respondents_forms(run.job.model_name for run in findings.runs.values())
    if files:
        files[GUIDE] = _PAPER_GUIDE_TEXT.format(names="\n".join(f"  {name}" for name in files))
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")


def _write_fit(folder: Path, run: Run, draws: xr.Dataset, is_plain: bool) -> None:
    job = run.job
    names = ("adapt", "burn_in", "thin", "monitor", "modules")
    settings = {name: getattr(job, name) for name in names} | {
        "chains": len(job.inits),
        "iterations": run.rounds,
        "tuning": int(job.tuning),
        "linear_algebra": int(job.uses_linear_algebra),
        "rounded": int(run.engine == PROGRAM),
        "plain": int(is_plain),
        "jags_version": run.jags_version,
    }
    files = {
        "model.jags": job.model.rstrip("\n") + "\n",
        "data.R": _r_dump(job.data, exactly=not is_plain),
        "settings.R": _r_dump(settings),
    }
    for chain, inits in enumerate(job.inits, start=1):
        files[f"inits-{chain}.R"] = _r_dump(inits, exactly=not is_plain)
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8", newline="")
    write_coda({"": draws[job.nodes]}, folder / "jagswrap-draws.rds")
