"""Select the people of `--where`, and remember the others for the design's variance."""

import numpy as np
import pandas as pd

from jagswrap.core.errors import InputError
from jagswrap.inputs.records.comparisons import UNDECIDED
from jagswrap.inputs.records.conditions import Condition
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
        raise InputError(
            f'--where "{condition.text}" selects nobody in {file.name}. Check its values against '
            "the file's."
        )
    if undecided := int((truth == UNDECIDED).sum()):
        file.warnings.append(
            f"{undecided:,} rows of {file.name} lack a value that --where needs, and were left out."
        )
    design = {
        role: file.text(name, codes=False, per_person=True)
        for role in ("strata", "psu")
        if (name := file.layout.columns.get(role))
    }
    file.outside = pd.DataFrame({"id": ids, **design})[truth < 1]
    file.drop_rows(np.select([truth == 0, truth == UNDECIDED], [OUTSIDE, NOT_KNOWN], ""))


def _require_one_answer(
    file: RecordFile, condition: Condition, truth: np.ndarray, ids: np.ndarray
) -> None:
    """A person's age or round may change between visits, but not within one."""
    interview = file.layout.names["interview"]
    visit = file.text(interview, per_person=True) if file.has_column(interview) else ""
    rows = pd.DataFrame({"id": ids, "visit": visit, "chosen": truth == 1})[ids != ""]
    mixed = rows.groupby(["id", "visit"])["chosen"].transform("nunique") > 1
    if mixed.any():
        raise InputError(
            f'{file.place(mixed.idxmax())}: --where "{condition.text}" holds for only some rows of '
            f'respondent "{ids[mixed.idxmax()]}", but it selects people. To compare kinds of '
            "partnership, use --by. If these are different people, list in --id all the columns "
            "that tell them apart."
        )


def follow_selection(file: RecordFile, respondents: RecordFile) -> None:
    """Drop the partnerships of those who were not selected from the file of respondents."""
    outside = pd.Series(_ids(file)).isin(respondents.outside["id"]).to_numpy()
    if outside.all():
        raise InputError(f"Nobody whom --where selects is in {file.name}. Check the condition.")
    file.drop_rows(np.where(outside, OUTSIDE, ""))
