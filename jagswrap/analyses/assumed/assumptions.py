"""What an `assumed` step saves."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    family: str | None  # None for a fixed value
