"""Whether the times of last sex reach as far back as the window is said to."""

import numpy as np

from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.record_file import RecordFile

_USUAL = {"7 days": 7 * MONTHS["days"], "1 month": 1} | {f"{n} months": n for n in (3, 6, 12)}
_USUAL |= {f"{years} years": 12 * years for years in (2, 3, 5)}
LEAST_NEAR_END, STRAYS = 10, 0.05


def check_window(file: RecordFile, months_ago: np.ndarray) -> None:
    """Times thin out towards the end of a window. If they stop short, a shorter one was asked."""
    window = file.layout.window
    for text, months in _USUAL.items():
        if months > 0.6 * min(window, 120) or (np.isinf(window) and months >= 12):
            return
        end = 1.1 * months  # as a month may have 31 days
        near_end = ((months_ago > months / 2) & (months_ago <= end)).sum()
        if near_end >= LEAST_NEAR_END and (beyond := (months_ago > end).sum()) <= STRAYS * near_end:
            values = {"span": text, "beyond": beyond, "window": window}
            file.doubt("times.window-unreached", {"window": text}, **values)
            return
