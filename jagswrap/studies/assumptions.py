"""What a study saves about itself."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    title: str | None
    study: str  # the name of its file
    study_text: str
