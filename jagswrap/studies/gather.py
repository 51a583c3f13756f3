"""Put the estimates, draws and messages of a study's steps under their names."""

import pandas as pd

from jagswrap.analyses.parameters.saved import citation, posterior_of
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.analyses.parameters.targets.target import named
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about
from jagswrap.core.names import STUDY
from jagswrap.report.contents import report_of, sensitivities
from jagswrap.studies.options import PARAMETERS


def _add(supply: Supply, step: Findings) -> None:
    for row, meaning in report_of(step).for_table(step):
        case, quantity = row["case"], row["quantity"]
        name, cited = named(case.rpartition("/")[0], quantity), citation(step, case)
        if case in step.posteriors:
            source = Source(step.kind, cited, posterior_of(step, case))
            supply.give(name, source[quantity], row["unit"], meaning, source)
        else:
            supply.quote(name, row, meaning, cited)


def record_table(findings: Findings, handed: Findings | None, taken: list[str]) -> None:
    """For the paper: the model's parameters, then the estimates of the steps not `taken` by it."""
    others = Supply(Findings("parameters", {"target": ""}), findings.sampling.seed or 0)
    for name, step in findings.steps.items():
        if name not in taken:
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
    findings.messages += others.findings.said


def gather(findings: Findings, handed: Findings | None) -> None:
    """`handed` holds the model's parameters, which come first."""
    for name, step in findings.steps.items():
        findings.append(schema.SENSITIVITIES, sensitivities(step, name, STUDY))
    if handed:
        findings.steps = {PARAMETERS: handed, **findings.steps}
        sheets = (schema.SENSITIVITIES, schema.NOT_SUPPLIED, schema.MATCH, schema.MATCH_RUNS)
        for sheet in filter(handed.__contains__, sheets):
            findings.append(sheet, handed[sheet])
    for name, step in findings.steps.items():
        findings.rows += [row | {"case": within(name, row["case"])} for row in step.rows]
        findings.as_read += [table | {"step": name} for table in step.as_read]
        for part in ("posteriors", "run_draws"):
            for case, draws in getattr(step, part).items():
                getattr(findings, part)[within(name, case)] = draws
        said = (one.in_voice(STUDY) for one in step.said)
        findings.messages += about(None if step is handed else name, said)
        if schema.DIAGNOSTICS in step:
            rows = step[schema.DIAGNOSTICS]
            findings.append(schema.DIAGNOSTICS, rows.assign(case=f"{name}/" + rows["case"]))
        findings.versions |= step.versions
