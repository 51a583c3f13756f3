"""Widen an estimate by the errors that its method made in real populations.

One lognormal factor stretches every duration. `benchmarks/real_populations.py` fits its SD, and
tests it on populations that were left out of that fit.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from jagswrap.core.findings import within
from jagswrap.sampling.job import stream

if TYPE_CHECKING:
    import xarray as xr

OF_A_TABLE, OF_A_FOLLOW_UP = 0.29, 0.13  # the SD of the log of the factor
# The power of the factor by which each quantity changes. A survey determines the others directly.
POWERS = {"duration": 1, "turnover": -1, "matched_exit_rate": -1, "sd": 1, "career": 1}


def error_factors(shape: tuple[int, ...], sd: float, seed: int, group: str | None) -> np.ndarray:
    return stream(seed, within(group, "empirical")).lognormal(0, sd, shape)


def widened(posterior: xr.Dataset, sd: float, seed: int, group: str | None) -> xr.Dataset:
    factors = error_factors(posterior["duration"].shape, sd, seed, group)
    powers = {name: power for name, power in POWERS.items() if name in posterior}
    return (
        posterior[list(powers)]
        .drop_attrs()
        .assign({name: posterior[name] * factors**power for name, power in powers.items()})
    )
