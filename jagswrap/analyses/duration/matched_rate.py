"""The exit rate at which a one-compartment model has the prevalence of the whole distribution.

Let T be the current duration in a steady state, and τ the epidemic's timescale. At equilibrium,
turnover affects prevalence only through L = E[exp(-T / τ)]. Exponential durations with the same L
have the rate L / (τ (1 - L)). Every function here works draw by draw.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

type Draws = Mapping[Any, Any]  # a posterior's variables, by name

# The trapezoid rule on the log of a standard exponential variable, and on a standard normal one
_LOG_EXPONENTIAL = np.arange(-12, 3.3, 0.35)
_EXPONENTIAL_WEIGHTS = np.exp(_LOG_EXPONENTIAL - np.exp(_LOG_EXPONENTIAL))
_EXPONENTIAL_WEIGHTS /= _EXPONENTIAL_WEIGHTS.sum()
_NORMAL = np.arange(-5, 6.1, 0.5)
_NORMAL_WEIGHTS = np.exp(-(_NORMAL**2) / 2) / np.exp(-(_NORMAL**2) / 2).sum()


def _gamma(mean: np.ndarray, shape: np.ndarray | float, timescale: float) -> np.ndarray:
    return -np.expm1(-shape * np.log1p(mean / shape / timescale))


def _over_nodes(
    log_scale: np.ndarray, spread: np.ndarray, nodes: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Where log(D / τ) is `log_scale` plus `spread` times the variable of these nodes."""
    terms = (-np.expm1(-np.exp(log_scale + spread * node)) for node in nodes)
    return sum(map(np.multiply, weights, terms), np.zeros_like(log_scale))


# For each distribution, E[1 - exp(-D / τ)] over the durations D of entrants
_REACHED: dict[str, Callable[[dict[str, np.ndarray], float], np.ndarray]] = {
    "exponential": lambda p, tau: _gamma(p["duration"], 1, tau),
    "gamma": lambda p, tau: _gamma(p["duration"], p["shape"], tau),
    "weibull": lambda p, tau: _over_nodes(
        np.log(p["scale"] / tau), 1 / p["shape"], _LOG_EXPONENTIAL, _EXPONENTIAL_WEIGHTS
    ),
    "lognormal": lambda p, tau: _over_nodes(
        p["meanlog"] - np.log(tau), p["sdlog"], _NORMAL, _NORMAL_WEIGHTS
    ),
    "two-kinds": lambda p, tau: (
        p["short_share"] * _gamma(p["short_mean"], p["short_shape"], tau)
        + (1 - p["short_share"]) * _gamma(p["long_mean"], p["long_shape"], tau)
    ),
}


def _rate(transform: np.ndarray, timescale: float) -> np.ndarray:
    return transform / (timescale * np.maximum(1 - transform, 1e-12))


def of_distribution(name: str, posterior: Draws, timescale: float) -> np.ndarray:
    """Where people return, their spells are joined end to end, as one compartment needs."""
    draws = {str(key): np.asarray(values) for key, values in posterior.items()}
    reached, mean = _REACHED[name](draws, timescale), draws["duration"]
    if "career" in draws:
        returning = 1 - mean / draws["career"]
        reached, mean = reached / (1 - returning * (1 - reached)), draws["career"]
    return _rate(timescale * reached / mean, timescale)


def of_pieces(posterior: Draws, timescale: float) -> np.ndarray:
    """Where the `hazard` of exit is constant over each `width`, and durations end with the last."""
    rates = np.asarray(posterior["hazard"]) + 1 / timescale  # at which S(t) exp(-t / τ) falls
    falls = rates * np.asarray(posterior["width"])
    areas = np.exp(falls - falls.cumsum(axis=-1)) * -np.expm1(-falls) / rates
    return _rate(areas.sum(axis=-1) / np.asarray(posterior["duration"]), timescale)


def of_curves(
    log_times: np.ndarray, log_hazard: np.ndarray, log_scale: np.ndarray, timescale: float
) -> np.ndarray:
    """From each draw's log cumulative hazard of T at `log_times`, stretched by its scale.

    L is the probability that T is under τ times a standard exponential variable.
    """
    times = (np.log(timescale) - log_scale)[:, None] + _LOG_EXPONENTIAL
    place = np.interp(times, log_times, np.arange(len(log_times)))
    below = np.minimum(place.astype(int), len(log_times) - 2)
    lower, upper = (np.take_along_axis(log_hazard, below + step, axis=1) for step in (0, 1))
    logs = lower + (place - below) * (upper - lower)
    return _rate(-np.expm1(-np.exp(logs)) @ _EXPONENTIAL_WEIGHTS, timescale)
