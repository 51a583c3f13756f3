"""`require`: which of the joint draws meet a study's conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.names import option
from jagswrap.inputs.amounts import PER_YEAR, PROPORTION, YEARS
from jagswrap.methods.quantities.formulas import read_formula
from jagswrap.methods.quantities.joint import DRAWS, Joint

FIRST_TRIED, MOST_TRIED = 20_000, 500_000  # joint draws
_MARGIN = 1.5  # on the number that should be enough


@dataclass(frozen=True)
class Kept:
    draws: np.ndarray  # their places, from 1
    tried: int
    steps: frozenset[str]  # those that the conditions bear on
    by_condition: dict[str, float]  # the proportion that meets each
    idle: list[str]  # those that always hold, perhaps because their numbers are in another unit

    @property
    def proportion(self) -> float:
        return len(self.draws) / self.tried

    def more_to_try(self) -> int | None:
        """None if these are enough."""
        if len(self.draws) >= DRAWS:
            return None
        if self.tried >= MOST_TRIED or _MARGIN * self.proportion * MOST_TRIED < DRAWS:
            found = {"kept": len(self.draws), "tried": self.tried, "each": self.by_condition}
            raise refusal("studies.too-few-kept", least=DRAWS / MOST_TRIED, **found)
        return min(MOST_TRIED, math.ceil(_MARGIN * DRAWS / self.proportion))


def kept_by(conditions: Sequence[str], joint: Joint) -> Kept:
    """A condition on a parameter with groups must hold in each of them."""
    met, steps, idle = {}, set[str](), []
    for text in conditions:
        condition = read_formula(text, joint.steps, option.require)
        met[text] = np.ones(joint.size, dtype=bool)
        units = set[str]()
        for _, given in condition.groups(joint):
            met[text] &= condition.holds(given, joint)[1:]
            steps.update(*(one.steps for one in given.values()))
            units |= {one.unit for one in given.values()}
        numbers = [one for one in condition.operands.values() if isinstance(one, float)]
        if (
            met[text].all()
            and max(numbers, default=0) > 1
            and units & {PROPORTION, YEARS, PER_YEAR}
        ):
            idle.append(text)
    every = np.all([np.ones(joint.size, dtype=bool), *met.values()], axis=0)
    proportions = {text: float(holds.mean()) for text, holds in met.items()}
    bearing = frozenset() if every.all() else frozenset(steps)
    return Kept(1 + np.flatnonzero(every), joint.size, bearing, proportions, idle)
