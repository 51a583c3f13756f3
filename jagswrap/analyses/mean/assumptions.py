"""What a mean saves about its source."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    forms: tuple[str, ...]  # of the data: "printed", "categories" or "records"
    has_tail: bool = False  # some answers were open at the top
