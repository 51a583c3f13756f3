"""The rows that a step gives to the study's table by itself, with no transmission model."""

from dataclasses import replace

import numpy as np

from jagswrap.analyses.parameters.saved import citation, posterior_of, with_joint_duration
from jagswrap.analyses.parameters.sheets import SD_LABEL
from jagswrap.analyses.parameters.table import Estimates, ParameterTable, named
from jagswrap.core.findings import Findings
from jagswrap.core.schema import OVERALL
from jagswrap.methods.quantities.joint import Quantity
from jagswrap.report.contents import headline_for, report_of
from jagswrap.studies.file.reader import Step
from jagswrap.studies.labels import label_of


def add_fitted(table: ParameterTable, label: str, step: Findings) -> None:
    lines = headline_for(step).lines
    words = {(line.row.get("case"), line.row.get("quantity")): line.what for line in lines}
    for row, meaning in report_of(step).for_table(step):
        case, quantity = row["case"], row["quantity"]
        group, what = row.get("group", case.rpartition("/")[0]), words.get((case, quantity), "")
        name = named(label, named(group, quantity), row.get("variant"))
        source = Estimates(label, citation(step, case), posterior_of(step, case), group, step=label)
        if quantity not in source.values:
            table.quote(name, row, meaning, source, what)
        elif np.isfinite(row["estimate"]):
            source = with_joint_duration(step, source, table.joint)
            table.add(name, source[quantity], row["unit"], meaning, source, what)
    table.assume(label, lines)


def add_named(
    table: ParameterTable, step: Step, findings: Findings, found: list[Quantity]
) -> list[Quantity]:
    """It returns them with their names."""
    label, with_names = label_of(step.name, findings), []
    for one in found:
        sd = one.sd and replace(one.sd, name=named(step.name, "sd", one.group))
        one = replace(one, name=named(None, step.name, one.group), sd=sd)
        source = Estimates("", _source(findings, one), {}, one.group, step=step.name)
        table.put(one.name, one, ", ".join(filter(None, [label, source.group])), source, label)
        if sd:
            table.put(
                sd.name,
                sd,
                f"{table.rows[-1]['meaning']}: {SD_LABEL}",
                source,
                SD_LABEL,
            )
        with_names.append(one)
    return with_names


def _source(findings: Findings, quantity: Quantity) -> str:
    cited = citation(findings, OVERALL)
    remark = quantity.remark or " ".join(findings.given.get("note", "").split())
    return "; ".join(filter(None, [cited, remark]))
