"""What was compared."""

from dataclasses import dataclass

from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    engines: tuple[str, str] | None = None  # early releases had only pyjags and rjags to compare
