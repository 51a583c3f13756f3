"""From a mean count of partners to a rate of change and a current number."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.units import MONTHS
from jagswrap.inputs.amounts import YEARS
from jagswrap.methods.quantities.closed_form import drawn
from jagswrap.methods.quantities.joint import ASSUMED, Joint
from jagswrap.sampling.job import stream

if TYPE_CHECKING:
    import xarray as xr

_SAMPLES = 100_000


@dataclass(frozen=True)
class PartnershipDuration:
    """In months: uniform between two ends, which may be equal, or resampled from `samples`."""

    low: float
    high: float
    samples: np.ndarray | None = None

    @property
    def central(self) -> float:
        return (self.low + self.high) / 2 if self.samples is None else float(self.samples.mean())

    def draws(self, like: xr.DataArray, seed: int) -> xr.DataArray:
        """The counts say nothing about the duration, so it is drawn apart from the fit."""
        random = stream(seed, "partnership duration")
        if self.samples is None:
            return like.copy(data=random.uniform(self.low, self.high, like.shape))
        return like.copy(data=random.choice(self.samples, like.shape))


def assumed_duration(step: Findings, seed: int) -> PartnershipDuration:
    (assumed,) = drawn(step, "partnership duration", ASSUMED, Joint(seed, _SAMPLES))
    if assumed.unit != YEARS or assumed.values.min() <= 0:
        raise refusal("partners.not-a-duration", is_time=assumed.unit == YEARS)
    assert assumed.limits
    low, high = (12 * end for end in assumed.limits)
    return PartnershipDuration(low, high, 12 * assumed.values[1:] if low < high else None)


type Durations = Mapping[str | None, PartnershipDuration]  # by group


def window[T: (float, np.ndarray, xr.DataArray)](
    assumption: str, recall: float, duration: T
) -> Any:
    """The time over which reported partnerships began, under each assumption."""
    return {"short": recall, "long": duration, "adjusted": recall + duration}[assumption]


def rate_and_current(
    reported: xr.DataArray, assumption: str, recall: float, duration: xr.DataArray, per: str
) -> dict[str, xr.DataArray]:
    monthly = reported / window(assumption, recall, duration)
    return {"rate": monthly * MONTHS[per], "current": monthly * duration}


def partner_units(per: str) -> dict[str, str | None]:
    return {"rate": f"per {per[:-1]}", "current": "partners"}
