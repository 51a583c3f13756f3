"""Widen a steady-state estimate by the errors that were seen in real populations.

One lognormal factor stretches every duration. `benchmarks/real_populations.py` fits its SD, and
tests it on populations that were left out of that fit.
"""

import numpy as np

from jagswrap.core.findings import within
from jagswrap.core.schema import EMPIRICAL_SD
from jagswrap.sampling.job import stream

# The power of the factor by which each quantity changes. A survey determines the others directly.
POWERS = {"duration": 1, "turnover": -1, "matched_exit_rate": -1, "sd": 1, "career": 1}


def error_factors(shape: tuple[int, ...], seed: int, group: str | None) -> np.ndarray:
    return stream(seed, within(group, "empirical")).lognormal(0, EMPIRICAL_SD, shape)
