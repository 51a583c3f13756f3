"""Put the estimates, draws and messages of a study's steps under their names."""

import numpy as np

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.saved import citation, posterior_of
from jagswrap.analyses.parameters.table import Estimates, ParameterTable, named
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about
from jagswrap.core.names import STUDY
from jagswrap.report.contents import headline_for, report_of, sensitivities
from jagswrap.studies.options import PARAMETERS


def _add(table: ParameterTable, label: str, step: Findings) -> None:
    lines = headline_for(step).lines
    words = {(line.row.get("case"), line.row.get("quantity")): line.what for line in lines}
    for row, meaning in report_of(step).for_table(step):
        case, quantity = row["case"], row["quantity"]
        group, what = row.get("group", case.rpartition("/")[0]), words.get((case, quantity), "")
        name = named(label, named(group, quantity), row.get("variant"))
        values = posterior_of(step, case)
        source = Estimates(named(label, step.kind), citation(step, case), values, group, step=label)
        if quantity not in values:
            table.quote(name, row, meaning, source, what)
        elif np.isfinite(row["estimate"]):
            table.add(name, source[quantity], row["unit"], meaning, source, what)
    table.assume(label, lines)


def record_table(findings: Findings, handed: Findings | None, taken: list[str]) -> None:
    """For the paper: the model's parameters, then the estimates of the steps not `taken` by it."""
    if handed:
        own = (sheets.PARAMETERS, sheets.ASSUMED_INPUTS, schema.PARAMETER_DRAWS)
        for sheet in filter(handed.__contains__, own):
            findings.append(sheet, handed[sheet])
    others = ParameterTable(findings.sampling.seed or 0)
    for name, step in findings.steps.items():
        if name not in taken:
            _add(others, name, step)
    others.write_to(findings)


def gather(findings: Findings, handed: Findings | None, taken: list[str]) -> None:
    """`handed` holds the model's parameters, which come first, from the steps `taken`."""
    for name, step in findings.steps.items():
        if name not in taken:
            findings.append(schema.SENSITIVITIES, sensitivities(step, name, STUDY))
    if handed:
        findings.steps = {PARAMETERS: handed, **findings.steps}
        own = (schema.SENSITIVITIES, sheets.NOT_SUPPLIED, sheets.MATCH, sheets.MATCH_RUNS)
        for sheet in filter(handed.__contains__, own):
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
