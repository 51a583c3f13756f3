"""Survey weights, or the weights of a respondent-driven sample."""

import numpy as np

from jagswrap.inputs.records.lookalikes import DEGREE, kind_of
from jagswrap.inputs.records.missing_codes import warn_of_codes
from jagswrap.inputs.records.record_file import RecordFile


def read_weights(file: RecordFile) -> np.ndarray:
    columns = file.layout.columns
    role = next((role for role in ("degree", "weight") if role in columns), None)
    if role is None:
        return np.ones(len(file.rows))
    name = columns[role]
    file.require(name, role)
    values = file.numbers(name, codes=role == "degree", per_person=True)
    file.refuse_first(values < 0, "people.negative-weight", role=role)
    if role == "degree":
        return _inverse(file, name, values)
    if kind_of(name) == DEGREE and not (np.nan_to_num(values) % 1).any():
        file.say("people.degree-as-weight", column=name)
    return values


def _inverse(file: RecordFile, name: str, degrees: np.ndarray) -> np.ndarray:
    file.refuse_first((degrees > 0) & (degrees < 1), "people.degree-below-1", column=name)
    warn_of_codes(file, name, degrees)
    return np.divide(1, degrees, out=np.zeros_like(degrees), where=degrees > 0)


def no_weight(file: RecordFile) -> str:
    """The reason for excluding a row that has none."""
    return f"missing or zero {'degree' if 'degree' in file.layout.columns else 'weight'}"
