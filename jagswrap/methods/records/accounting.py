"""The account of a file of records: its checks, and the flow from its rows to those analysed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.assumptions import Design
from jagswrap.core.errors import JagswrapError, refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.options.reading import DesignOptions
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.exclusions import (
    NO_ID,
    NO_PARTNER,
    bounds_sentences,
    first_reasons,
    unless_few,
)
from jagswrap.inputs.records.layout import DESIGN_ROLES
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.inputs.records.people.respondents import Respondents
from jagswrap.inputs.records.people.unasked import NOT_ASKED
from jagswrap.inputs.records.people.weights import no_weight, read_weights
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.record_file import RecordFile, count_reasons


class Flow:
    """Whatever comes in is analysed, or is excluded for a reason. Every command's flow is one."""

    def __init__(
        self, findings: Findings, step: str, count: int, reasons: Mapping[str, int]
    ) -> None:
        self.findings = findings
        self.state(step, count)
        for reason, removed in reasons.items():
            self.remove(reason, removed)

    @classmethod
    def of_rows(cls, findings: Findings, file: RecordFile, what: str = "Rows") -> Self:
        return cls(findings, f"{what} in {file.name}", file.size, file.dropped)

    def state(self, step: str, count: int) -> None:
        self.left = count
        self.findings.append(schema.FLOW, [{"step": step, "removed": 0, "remaining": count}])

    def remove(self, reason: str, count: int) -> None:
        if count:
            self.left -= count
            row = {"step": reason, "removed": count, "remaining": self.left}
            self.findings.append(schema.FLOW, [row])

    def exclude(self, reasons: np.ndarray) -> None:
        for reason, count in count_reasons(reasons).items():
            self.remove(reason, count)

    def end(self, step: str, analysed: int) -> None:
        """`analysed` is counted from what the analysis was given, and not from the reasons."""
        if analysed != self.left:
            raise JagswrapError(
                message("records.unaccounted", step=step, count=self.left - analysed)
            )
        self.state(step, analysed)


def record_partnerships(findings: Findings, records: Records, people: Respondents) -> None:
    """The flow of rows and blocks, and then that of people."""
    file = records.file
    flow = Flow.of_rows(findings, file)
    if file.is_wide:
        each = len(file.rows) // len(file.grid.rows)
        flow.state(f"Places for partners, {each} in each row", each * flow.left)
    flow.remove(NO_PARTNER, int((records.reasons == NO_PARTNER).sum()))
    flow.exclude(np.where(records.reasons == NO_PARTNER, "", records.reasons))
    flow.remove("merged with another row for the same partner", records.merged)
    flow.end("Partnerships analysed", len(records.ids))
    weightless = first_reasons(
        {NOT_ASKED: people.unasked, no_weight(people.file): people.weight == 0}
    )
    if people.file is not file:
        flow = Flow.of_rows(findings, people.file, "Respondents")
    else:
        others = _not_among(records, people)
        everyone = len({*records.all_ids, *file.outside["id"]} - {""}) + others.get(NO_ID, 0)
        if everyone > (people.weight > 0).sum():
            flow = Flow(findings, f"Respondents in {file.name}", everyone, others)
        else:  # nobody was lost, so only the last row is shown
            flow.left = everyone - sum(others.values())
    flow.exclude(weightless)
    flow.end("Respondents analysed", int((people.weight > 0).sum()))
    if np.any(people.unasked):
        reasons = np.full(len(people.file.rows), "", dtype=object)
        where = "" if people.file is file else f" (a row of {people.file.name})"
        reasons[people.source[people.unasked]] = NOT_ASKED + where
        findings.append(schema.SET_ASIDE, people.file.listing(reasons))


def _not_among(records: Records, people: Respondents) -> dict[str, int]:
    """The people in a file of partnerships who are not among its respondents, by reason."""
    file = records.file
    outside = file.outside.drop_duplicates("id")
    outside = outside[~outside["id"].isin([*records.all_ids, ""])]
    weighed = records.all_ids[read_weights(file) > 0]
    return count_reasons(outside["reason"].to_numpy()) | {
        # Only in a wide file is each row known to be a person.
        NO_ID: int(((records.all_ids == "") & (file.blocks == 0)).sum()) if file.is_wide else 0,
        no_weight(file): len(set(records.all_ids) - {*weighed, ""}),
    }


def warn_of_people(records: Records, people: Respondents) -> None:
    """About those with no id or weight who list no partner, and so are in no other caution."""
    file = records.file
    if people.file is not file or not file.is_wide:
        return
    is_silent = np.bincount(file.rows, records.reasons != NO_PARTNER) == 0
    is_lost = ~pd.Series(records.all_ids[file.blocks == 0]).isin(people.ids).to_numpy()
    if count := int((is_silent & is_lost).sum()):
        caution = message("people.unplaced", count=count, total=len(is_lost), file=file.name)
        file.messages.append(unless_few(caution))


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
    for file in files:
        if file.layout.preset:
            dhs.warn_of_pooled_sexes(file)
        used = file.columns_read
        unused = [h for h in file.grid.all_columns if h and h not in used]
        file.say(
            "records.columns", file=file.name, used=used, unused=unused[:30], count=len(unused)
        )
    findings.messages[:0] = [one for file in files for one in file.messages]
    checks = dict.fromkeys(check for file in files for check in file.checks)
    findings.append(schema.RECORD_CHECKS, [check._asdict() for check in checks])
    if findings.design.degree and findings.design.design_effect == 1:
        findings.say("records.chains-ignored")
    elif findings.design.degree:
        findings.say("records.degree-weights", effect=findings.design.design_effect)
