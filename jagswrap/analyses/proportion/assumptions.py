"""What a proportion saves about its source."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    intervals: tuple[str, ...]  # how they were found: "printed", "jeffreys", "error" or "design"
    blanks_as_no: bool = False
