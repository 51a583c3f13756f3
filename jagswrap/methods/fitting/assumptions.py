"""What every fit to one table, or to one column of answers, saves about itself."""

from dataclasses import dataclass
from typing import Literal

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True, kw_only=True)
class TableAssumptions(Saved):
    method: str
    column: str | None = None  # where the data were individual answers
    answers: Literal["numbers", "top-coded", "categories", None] = None

    @property
    def centre(self) -> str:
        """The summary of the posterior that is reported as the estimate."""
        return "mean" if self.method == "paper" else "median"
