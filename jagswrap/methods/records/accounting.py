"""The account of a file of records: its checks, and the flow from its rows to those analysed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.assumptions import Design
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.options.reading import DesignOptions
from jagswrap.inputs.records.exclusions import bounds_sentences
from jagswrap.inputs.records.layout import DESIGN_ROLES
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.inputs.records.record_file import RecordFile


class Flow:
    def __init__(self, findings: Findings, file: RecordFile, what: str = "Rows") -> None:
        self.findings = findings
        self.state(f"{what} in {file.name}", file.size)
        for reason, count in file.dropped.items():
            self.remove(reason, count)

    def state(self, step: str, count: int) -> None:
        self.left = count
        self.findings.append(schema.FLOW, [{"step": step, "removed": 0, "remaining": count}])

    def remove(self, reason: str, count: int) -> None:
        if count:
            self.left -= count
            row = {"step": reason, "removed": count, "remaining": self.left}
            self.findings.append(schema.FLOW, [row])

    def exclude(self, reasons: np.ndarray) -> None:
        for reason, count in pd.Series(reasons[reasons != ""]).value_counts().items():
            self.remove(str(reason), count)


def require_one_weighting(options: DesignOptions) -> None:
    if options.weight is not None and options.degree is not None:
        raise refusal("records.weight-and-degree")


def require_named_columns(options: DesignOptions, files: Sequence[RecordFile]) -> None:
    for name in dict.fromkeys(entry.rpartition("=")[0] for entry in missing_codes(options.missing)):
        headings = (heading for file in files for heading in file.grid.all_columns)
        if name and not any(files[0].layout.names_column(name, heading) for heading in headings):
            raise refusal("records.missing-names-no-column", column=name, file=files[0].name)


def with_columns(design: Design, file: RecordFile) -> Design:
    columns: dict[str, Any] = {role: file.layout.columns.get(role) for role in DESIGN_ROLES}
    return replace(design, **columns)


def record_exclusion_bounds(findings: Findings, rows: list[dict[str, Any]]) -> None:
    findings.append(schema.BOUNDS, rows)
    findings.messages += bounds_sentences(findings)


def record_files(findings: Findings, files: Sequence[RecordFile]) -> None:
    """What was found while reading comes before all else."""
    findings.messages[:0] = [one for file in files for one in file.messages]
    checks = dict.fromkeys(check for file in files for check in file.checks)
    findings.append(schema.RECORD_CHECKS, [check._asdict() for check in checks])
    if findings.design.degree and findings.design.design_effect == 1:
        findings.say("records.chains-ignored")
    elif findings.design.degree:
        findings.say("records.degree-weights", effect=findings.design.design_effect)
