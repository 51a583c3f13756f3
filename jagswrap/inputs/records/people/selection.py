"""Select the people of `--where`, and remember the others for the design's variance."""

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import message
from jagswrap.inputs.records.conditions import UNDECIDED, Condition
from jagswrap.inputs.records.exclusions import first_reasons, unless_few
from jagswrap.inputs.records.people.ids import read_ids
from jagswrap.inputs.records.record_file import RecordFile

OUTSIDE, NOT_KNOWN = "not selected", "a value needed for the selection is missing"


def _ids(file: RecordFile) -> np.ndarray:
    name = file.layout.names["id"]
    return read_ids(file, name) if file.has(name) else file.row_ids()


def select_people(file: RecordFile, condition: Condition, by_person: bool = True) -> None:
    """Call this before the rows are split into blocks. Unless `by_person`, ids do not matter."""
    truth, ids = condition.holds(file), _ids(file) if by_person else file.row_ids()
    if by_person:
        _require_one_answer(file, condition, truth, ids)
    if not (truth == 1).any():
        raise refusal("people.nobody-selected", text=condition.text, file=file.name)
    if undecided := int((truth == UNDECIDED).sum()):
        caution = message("people.undecided", count=undecided, total=len(truth), file=file.name)
        file.messages.append(unless_few(caution))
    design = {
        role: file.text(name, codes="own", per_person=True)
        for role in ("strata", "psu")
        if (name := file.layout.columns.get(role))
    }
    reasons = first_reasons({OUTSIDE: truth == 0, NOT_KNOWN: truth == UNDECIDED})
    file.outside = pd.DataFrame({"id": ids, "reason": reasons, **design})[truth < 1]
    file.drop_rows(reasons)


def _require_one_answer(
    file: RecordFile, condition: Condition, truth: np.ndarray, ids: np.ndarray
) -> None:
    """A person's age or round may change between visits, but not within one."""
    interview = file.layout.names["interview"]
    visit = file.text(interview, per_person=True) if file.has_column(interview) else ""
    rows = pd.DataFrame({"id": ids, "visit": visit, "chosen": truth == 1})[ids != ""]
    mixed = rows.groupby(["id", "visit"])["chosen"].transform("nunique") > 1
    if mixed.any():
        at, id = file.place(mixed.idxmax()), ids[mixed.idxmax()]
        raise refusal("people.partly-selected", at=at, text=condition.text, id=id)


def follow_selection(file: RecordFile, respondents: RecordFile) -> None:
    """Drop the partnerships of those who were not selected from the file of respondents."""
    outside = pd.Series(_ids(file)).isin(respondents.outside["id"]).to_numpy()
    if outside.all():
        raise refusal("people.selected-absent", file=file.name)
    file.drop_rows(np.where(outside, OUTSIDE, ""))
