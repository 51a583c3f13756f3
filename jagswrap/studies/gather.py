"""Put the estimates, draws and messages of a study's steps under their names."""

from jagswrap.analyses.parameters import sheets
from jagswrap.core import schema
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about
from jagswrap.core.names import STUDY
from jagswrap.report.contents import sensitivities
from jagswrap.studies.options import PARAMETERS


def gather(findings: Findings, handed: Findings | None, taken: list[str]) -> None:
    """`handed` holds the model's parameters, which come first, from the steps `taken`."""
    for name, step in findings.steps.items():
        if name not in taken and not analysis_of(step.kind).own_name:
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
