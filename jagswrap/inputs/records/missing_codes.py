"""The codes that a user says mean missing."""

from collections.abc import Mapping

import numpy as np

from jagswrap.core.options.declare import names_in
from jagswrap.core.options.values import MissingCodes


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
