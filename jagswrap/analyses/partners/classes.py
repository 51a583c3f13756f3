"""Activity classes from the calibrated method's distributions of partner counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import betainc, ndtr

from jagswrap.analyses.partners import activity_classes
from jagswrap.analyses.partners.activity_classes import Concentration
from jagswrap.core import schema
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import stream

if TYPE_CHECKING:
    import xarray as xr

# The nodes that each distribution of counts needs besides its mean and variance
MONITOR = {
    "spike-negbin": ["typical", "shape"],
    "spike-lognormal": ["typical", "sdlog"],
}
LEAST_WEIGHT = 0.05  # below this, the distributions that have personal rates are ruled out


def _concentration(family: str, posterior: xr.Dataset, chosen: np.ndarray) -> Concentration:
    def draws(name: str) -> np.ndarray:
        return posterior[name].to_numpy().ravel()[chosen]

    mean = draws("reported")
    if family not in MONITOR:
        variation = np.maximum((draws("variance") - mean) / mean**2, 1e-6)  # of rates, squared
        if family == "gamma-poisson":
            return activity_classes.of_gamma_rates(1 / variation)
        return activity_classes.of_lognormal_rates(np.sqrt(np.log1p(variation)))
    above = np.cumprod([1 - draws("with_none"), 1 - draws("with_one")], axis=0).T
    typical, spread = map(draws, MONITOR[family])

    def reaching(count: int, at: np.ndarray) -> np.ndarray:
        if count <= 2:
            return above[at, count - 1]
        if family == "spike-lognormal":
            return above[at, 1] * ndtr(np.log(typical[at] / (count - 2)) / spread[at])
        odds = typical[at] / (typical[at] + spread[at])
        return above[at, 1] * betainc(count - 2, spread[at], odds)

    return activity_classes.of_counts(mean, reaching)


def add_classes(outcome: Outcome, classes: Sequence[float], seed: int) -> None:
    """The model average gives the overall rate, and these divide it among the classes."""
    weights = {row["family"]: row["weight"] for row in outcome.tables[schema.FAMILIES]}
    by_rates = sum(w for family, w in weights.items() if family not in MONITOR) >= LEAST_WEIGHT
    used = {family: w for family, w in weights.items() if (family not in MONITOR) == by_rates}
    chances = np.array(list(used.values())) / sum(used.values())
    size = outcome.posteriors["adjusted"]["rate"].size
    picks = stream(seed, "classes").choice(len(used), size, p=chances)
    relative = np.empty((len(classes), size))
    for at, family in enumerate(used):
        if (chosen := picks == at).any():
            concentration = _concentration(family, outcome.posteriors[family], chosen)
            relative[:, chosen] = activity_classes.relative_rates(concentration, classes)
    activity_classes.add_classes(outcome, "adjusted", relative)
    if not by_rates:
        outcome.say("partners.classes-by-counts")
