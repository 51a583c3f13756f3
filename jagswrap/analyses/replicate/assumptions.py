"""What a replication rests on. Each paper fills its own fields."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from jagswrap.analyses.concurrency.histories import Rates
from jagswrap.core.assumptions import Saved


@dataclass(frozen=True)
class Assumptions(Saved):
    # Knight et al.
    form: str | None = None
    models: tuple[str, ...] = ()
    # Morris & O'Gorman
    people: int | None = None
    repeats: int | None = None
    rates: Mapping[str, float] = field(default_factory=dict)
    tune: bool = False
    # Burington et al.
    participants: int | None = None

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Self:
        rates = {name: settings[name] for name in asdict(Rates()) if name in settings}
        return cls.restored({**settings, "rates": rates})

    @property
    def settings(self) -> dict[str, Any]:
        """Each rate is a setting of its own."""
        own = super().settings
        rates = own.pop("rates", {})
        data = {} if self.models else {"data": "simulated"}
        return data | own | rates | ({"rates": "fitted, not reproduced"} if self.tune else {})
