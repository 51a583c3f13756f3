"""Put the estimates, draws and messages of a study's steps under their names."""

from typing import TYPE_CHECKING

import numpy as np

from jagswrap import schema
from jagswrap.findings import Findings, about, within
from jagswrap.methods.parameters.sensitivities import sensitivities
from jagswrap.options.keywords import in_study
from jagswrap.options.study import PARAMETERS

if TYPE_CHECKING:
    import xarray as xr


def _rounded(draws: "xr.Dataset") -> "xr.Dataset":
    """To seven digits, with which the draws pack into half the space."""
    with np.errstate(over="ignore"):
        return draws.astype("float32").astype("float64")


def lighten(step: Findings) -> Findings:
    """Keep only the draws that were reported, or that the hand-over needs."""
    wanted = {(row["case"], row["quantity"]) for row in step.rows}
    for case, draws in step.posteriors.items():
        kept = [name for name in draws.data_vars if (case, name) in wanted]
        kept += ["chance"] * (step.kind == "duration" and "chance" in draws)
        step.posteriors[case] = _rounded(draws[kept])
    step.run_draws = {
        name: _rounded(draws[["duration", "sd", "log_hazard"]])
        for name, draws in step.run_draws.items()
        if step.kind == "pool"
    }
    return step


def gather(findings: Findings, handed: Findings | None) -> None:
    """`handed` holds the model's parameters, which come first."""
    for name, step in findings.steps.items():
        findings.append(schema.SENSITIVITIES, _sensitivities(step, name))
    if handed:
        findings.steps = {PARAMETERS: handed, **findings.steps}
        for sheet in filter(handed.__contains__, (schema.SENSITIVITIES, schema.NOT_SUPPLIED)):
            rows = handed[sheet]
            text = "reason" if sheet == schema.NOT_SUPPLIED else "assumption"
            findings.append(sheet, rows.assign(**{text: rows[text].map(_for_a_cell)}))
        for sheet in filter(handed.__contains__, (schema.MATCH, schema.MATCH_RUNS)):
            findings.append(sheet, handed[sheet])
    for name, step in findings.steps.items():
        findings.rows += [row | {"case": within(name, row["case"])} for row in step.rows]
        findings.as_read += [table | {"step": name} for table in step.as_read]
        for part in ("posteriors", "run_draws"):
            for case, draws in getattr(step, part).items():
                getattr(findings, part)[within(name, case)] = draws
        for part in ("notes", "warnings", "failures"):
            said = [in_study(text) for text in dict.fromkeys(getattr(step, part))]
            getattr(findings, part).extend(about(None if step is handed else name, said))
        if schema.DIAGNOSTICS in step:
            rows = step[schema.DIAGNOSTICS]
            findings.append(schema.DIAGNOSTICS, rows.assign(case=f"{name}/" + rows["case"]))


def _for_a_cell(text: str) -> str:
    return in_study(text).replace("`", "")


def _sensitivities(step: Findings, name: str) -> list[dict[str, object]]:
    rows = sensitivities(step, name).to_dict("records")
    return [row | {"assumption": _for_a_cell(row["assumption"])} for row in rows]
