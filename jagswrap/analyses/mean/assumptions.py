"""What a mean saves about its source."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    # Of the data: "categories", "records", or a mean with its "interval", "error" or "sd"
    forms: tuple[str, ...]
    has_tail: bool = False  # some answers were open at the top
