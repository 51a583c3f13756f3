"""The bootstrap samples of a restricted mean, from a result of `survival` of any format."""

import numpy as np
from scipy.special import ndtri

from jagswrap.core import schema
from jagswrap.core.findings import Findings


def mean_samples(survival: Findings, group: str | None, lower: float, upper: float) -> np.ndarray:
    """`lower` and `upper` are its bootstrap interval. Empty where there was no bootstrap."""
    if group is None and schema.BOOTSTRAP_MEANS in survival:
        return survival[schema.BOOTSTRAP_MEANS]["restricted_mean"].to_numpy()
    if schema.GROUP_MEANS in survival:
        means = survival[schema.GROUP_MEANS]
        return means.loc[means["group"] == group, "restricted_mean"].to_numpy()
    if lower > 0:  # format 1 kept only a group's bootstrap interval
        scores = ndtri(np.linspace(0.0005, 0.9995, 1000)) / ndtri(0.975)
        return np.sqrt(lower * upper) * (upper / lower) ** (scores / 2)
    return np.zeros(0)
