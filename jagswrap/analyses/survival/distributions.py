"""Distributions of partnership duration. Each has a location and a log spread, in log time."""

import numpy as np
from scipy.special import gamma, gammaincc, log_ndtr, ndtr

FAMILIES = ("exponential", "weibull", "lognormal")


class Distribution:
    def __init__(self, family: str, parameters: np.ndarray) -> None:
        """`parameters` are the proportion of single encounters, the location and any log spread."""
        self.family, self.location = family, parameters[1]
        self.spread = (
            np.ones_like(self.location) if family == "exponential" else np.exp(parameters[2])
        )

    def log_survival(self, log_time: np.ndarray) -> np.ndarray:
        score = (log_time - self.location) / self.spread
        return log_ndtr(-score) if self.family == "lognormal" else -np.exp(np.minimum(score, 300))

    def moment(self, power: int) -> np.ndarray:
        if self.family == "lognormal":
            return np.exp(power * self.location + (power * self.spread) ** 2 / 2)
        return np.exp(power * self.location) * gamma(1 + power * self.spread)

    def mean_beyond(self, time: float) -> np.ndarray:
        """The proportion of the mean that is spent beyond this age."""
        score = (np.log(time) - self.location) / self.spread
        if self.family == "lognormal":
            return ndtr(self.spread - score) - time * ndtr(-score) / self.moment(1)
        return gammaincc(self.spread, np.exp(score))

    def quantities(self) -> dict[str, np.ndarray]:
        mean = self.moment(1)
        parameters = {
            "exponential": {"rate": 1 / mean},
            "weibull": {"shape": 1 / self.spread, "scale": np.exp(self.location)},
            "lognormal": {"meanlog": self.location, "sdlog": self.spread},
        }
        return {"mean": mean, "sd": np.sqrt(self.moment(2) - mean**2), **parameters[self.family]}


def units_of(unit: str) -> dict[str, str | None]:
    times = dict.fromkeys(("mean", "sd", "scale"), unit)
    others = {"rate": f"per {unit[:-1]}", "meanlog": f"log {unit}", "single_share": "proportion"}
    return {**times, **others, "shape": None, "sdlog": None}
