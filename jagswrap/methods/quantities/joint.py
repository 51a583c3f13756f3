"""Joint draws: every parameter as an array that holds its estimate, and then one value a draw."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from jagswrap.sampling.job import stream

DRAWS = 1000  # in draws.csv
MOST_DISTINCT = 4000  # of one fit's draws, which is as many as it has effective draws
ESTIMATED, ASSUMED, DERIVED = "estimated", "assumed", "derived"


@dataclass(frozen=True)
class Quantity:
    """A parameter, as a formula or a transmission model takes it."""

    values: np.ndarray
    unit: str
    status: str
    steps: frozenset[str] = frozenset()  # of a study, on whose draws it depends
    group: str = ""
    year: float | None = None
    limits: tuple[float, float] | None = None  # where they are known exactly
    distribution: str = ""  # likewise
    remark: str = ""  # for its source: who is in the denominator, or its formula
    sd: "Quantity | None" = None  # between people, where it is a mean
    name: str = ""


@dataclass(frozen=True)
class Joint:
    seed: int
    size: int = DRAWS
    # In a study: its steps, and what finds for each name its parameter, or all of its groups
    steps: Collection[str] = ()
    find: Callable[..., list[list[Quantity]]] = lambda *_: []

    def thinned(self, values: np.ndarray) -> np.ndarray:
        """The estimate, then evenly spaced draws; or itself that often, if there are none."""
        count, wanted = len(values) - 1, min(self.size, MOST_DISTINCT)
        return values[np.append(0, (count > 0) + np.arange(wanted) * count // wanted)]

    def aligned(self, values: np.ndarray, origin: str) -> np.ndarray:
        """Draws of one origin are shuffled alike, and so stay joint. No origin leaves them be."""
        if not origin and len(values) > 1:
            return values
        few, random = self.thinned(values), stream(self.seed, origin)
        count = len(few) - 1
        order = np.concatenate([random.permutation(count) for _ in range(0, self.size, count)])
        return few[np.append(0, 1 + order[: self.size])]
