"""What a study saves about itself."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    title: str | None
    study: str  # the name of its file
    study_text: str
    require: tuple[str, ...] = ()
    kept: float = 1.0  # the proportion of joint draws that met those conditions
