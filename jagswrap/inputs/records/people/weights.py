"""Survey weights, or the weights of a respondent-driven sample."""

import numpy as np

from jagswrap.core.errors import InputError
from jagswrap.inputs.records.lookalikes import DEGREE, kind_of
from jagswrap.inputs.records.missing_codes import warn_of_codes
from jagswrap.inputs.records.record_file import RecordFile


def read_weights(file: RecordFile) -> np.ndarray:
    columns = file.layout.columns
    role = next((role for role in ("degree", "weight") if role in columns), None)
    if role is None:
        return np.ones(len(file.rows))
    name = columns[role]
    file.require(name, f"--{role}")
    values = file.numbers(name, codes=role == "degree", per_person=True)
    if (values < 0).any():
        fix = "Correct it" + ", or name it with --missing" * (role == "degree")
        raise InputError(f"{file.place((values < 0).argmax())}: the {role} is negative. {fix}.")
    if role == "degree":
        return _inverse(file, name, values)
    if kind_of(name) == DEGREE and not (np.nan_to_num(values) % 1).any():
        file.warnings.append(
            f'"{name}" was used as a weight, but it looks like a network size. A respondent-driven '
            f'sample needs one over that: give --degree "{name}" in place of --weight.'
        )
    return values


def _inverse(file: RecordFile, name: str, degrees: np.ndarray) -> np.ndarray:
    if (fraction := (degrees > 0) & (degrees < 1)).any():
        raise InputError(
            f'{file.place(fraction.argmax())}: "{name}" is below 1, so it is no number of people. '
            "If it is already a weight, name it with --weight."
        )
    warn_of_codes(file, name, degrees)
    return np.divide(1, degrees, out=np.zeros_like(degrees), where=degrees > 0)


def no_weight(file: RecordFile) -> str:
    """The reason for excluding a row that has none."""
    return f"missing or zero {'degree' if 'degree' in file.layout.columns else 'weight'}"
