"""The codes that a user says mean missing, and those that may."""

from collections.abc import Mapping

import numpy as np

from jagswrap.core.options.declare import names_in
from jagswrap.core.options.values import MissingCodes
from jagswrap.inputs.records.blocks import parts_of, stem_of
from jagswrap.inputs.records.record_file import RecordFile

USUAL_CODES = [base + last for base in (90, 990, 9990, 99990) for last in (7, 8, 9)]
USUAL_CODES += [777, 7777, 77777, 888, 8888, 88888, 999999, -1, -7, -8, -9, -88, -98, -99, -999]


def missing_codes(missing: MissingCodes | None) -> list[str]:
    """`98,ongoing=8,9` as `98`, `ongoing=8` and `ongoing=9`."""
    if isinstance(missing, Mapping):
        return [
            f"{name}={code}" for name, codes in missing.items() for code in missing_codes(codes)
        ]
    codes = []
    for entry in [] if missing is None else np.atleast_1d(missing).tolist():
        column = ""
        for code in names_in([entry]):
            named, sign, code = code.rpartition("=")
            column = f"{named.strip()}=" if sign else column
            codes.append(column + code.strip())
    return codes


def warn_of_codes(file: RecordFile, name: str, values: np.ndarray) -> None:
    """A usual missing code is suspect if it lies far from other values, or in a spike."""
    is_code = np.isin(values, USUAL_CODES)
    others = values[~is_code & ~np.isnan(values)]
    suspects = []
    for code, count in zip(*np.unique(values[is_code], return_counts=True), strict=True):
        nearby = (abs(others - code) <= 10).sum()
        outside = not others.size or not others.min() < code < others.max()
        if (outside and (code < 0 or not nearby)) or count > 4 + nearby:
            suspects.append(f"{code:.0f}")
    if suspects:
        question = stem_of(parts_of(name)[-1]) if "," in name else name
        file.say("records.likely-codes", column=name, codes=suspects, question=question)
