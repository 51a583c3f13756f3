"""Posterior summaries, with R-hat, effective sample sizes and Monte Carlo errors from ArviZ."""

import contextlib
import importlib
import math
import sys
from typing import Any

import numpy as np

from jagswrap.sampling.postponed import load_on_use, postponed

BOUNDS = (0.025, 0.975)
TAILS = (0.05, 0.95)
MOST_RHAT = 1.01
LEAST_ESS = 400


def arviz() -> Any:
    """ArviZ takes seconds to import, so it waits until the input has been checked."""
    from arviz_stats.base import array_stats

    return array_stats


def load_arviz_lightly() -> None:
    """For a process of our own. The diagnostics need few of the modules that ArviZ imports."""
    sys.modules["arviz_base"] = None  # type: ignore[assignment]  # an optional layer
    for unused in ("f2py", "testing"):  # SciPy copies every name in NumPy, which loads these
        load_on_use(np, unused)
    for needed in ("scipy.special", "scipy.fftpack"):  # first, so that they get no stand-ins
        importlib.import_module(needed)
    slow = ("stats", "signal", "signal.windows", "interpolate", "optimize", "sparse")
    # A later ArviZ that cannot load so is imported in the usual way, when it is needed.
    with contextlib.suppress(Exception), postponed("xarray", *(f"scipy.{own}" for own in slow)):
        arviz()


def _halves(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    """ArviZ's rank normalisation, several times as fast, and done once for ESS and R-hat."""
    from scipy.special import ndtri

    _, places, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[places].reshape(draws.shape)


def _quantile_error(draws: np.ndarray, level: float) -> float:
    """ArviZ's Monte Carlo error of a quantile, without the half second of loading scipy.stats."""
    from scipy.special import betaincinv, ndtr

    ordered = np.sort(draws, axis=None)
    ess = arviz().ess(draws <= np.quantile(ordered, level), method="mean")
    if not np.isfinite(ess) or np.isnan(ordered[-1]):
        return math.nan
    levels = betaincinv(ess * level + 1, ess * (1 - level) + 1, ndtr([-1, 1]))
    low, high = np.clip(levels * draws.size - 1, 0, draws.size - 1)
    return float(ordered[math.ceil(high)] - ordered[math.floor(low)]) / 2


def describe(draws: np.ndarray, centre: str = "mean", diagnose: bool = True) -> dict[str, float]:
    """Summarise a (chain, draw) array. Diagnostics of a constant are NaN."""
    with np.errstate(all="ignore"):
        lower, upper, median, *tail_ends = np.quantile(draws, [*BOUNDS, 0.5, *TAILS])
        estimate = draws.mean() if centre == "mean" else median
        row = {"estimate": estimate, "lower": lower, "upper": upper, "sd": np.std(draws - median)}
        row |= dict.fromkeys(("mcse", "ess", "ess_tail", "rhat"), math.nan)
        varies = np.isfinite(draws).all() and draws.min() < draws.max()
        if diagnose and varies and draws.shape[1] >= 8:
            scores = _normal_scores(_halves(draws))
            # R-hat needs two chains, so a single chain is compared with itself in halves.
            split = _halves(
                draws if len(draws) > 1 else draws[0, : draws.size // 2 * 2].reshape(2, -1)
            )
            bulk = scores if len(draws) > 1 else _normal_scores(split)
            tails = _normal_scores(abs(split - np.median(split)))
            row["mcse"] = arviz().mcse(draws) if centre == "mean" else _quantile_error(draws, 0.5)
            row["ess"] = arviz().ess(scores, method="identity")
            row["ess_tail"] = min(arviz().ess(draws <= end, method="mean") for end in tail_ends)
            row["rhat"] = max(arviz().rhat(own, method="identity") for own in (bulk, tails))
    return {name: float(value) for name, value in row.items()}


def bound_errors(draws: np.ndarray) -> list[float]:
    """Monte Carlo errors of the two ends of the 95% interval."""
    if draws.shape[1] < 8:
        return [math.nan, math.nan]
    return [_quantile_error(draws, bound) for bound in BOUNDS]


def convergence_warnings(rows: dict[str, dict[str, float]]) -> list[str]:
    """Warnings for the named rows of `describe`, each with its next step."""

    def named(bad: list[str]) -> str:
        return ", ".join(bad[:3]) + (f" and {len(bad) - 3} more" if len(bad) > 3 else "")

    warnings = []
    rhat = {name: row["rhat"] for name, row in rows.items() if row["rhat"] > MOST_RHAT}
    if rhat:
        warnings.append(
            f"The chains disagree on {named(list(rhat))} (R-hat up to {max(rhat.values()):.3f}; "
            f"it should be under {MOST_RHAT}). Raise --iterations, and look at the trace plots."
        )
    least = {name: np.fmin(row["ess"], row["ess_tail"]) for name, row in rows.items()}
    if few := {name: ess for name, ess in least.items() if ess < LEAST_ESS}:
        factor = math.ceil(1.5 * LEAST_ESS / max(min(few.values()), 1))
        warnings.append(
            f"Too few effective draws for {named(list(few))} (as low as {min(few.values()):.0f}; "
            f"{LEAST_ESS} are needed). Run about {factor} times as many --iterations."
        )
    if blind := [name for name, row in rows.items() if math.isnan(row["ess"]) and row["sd"] != 0]:
        warnings.append(
            f"No diagnostics for {named(blind)}: there are under 8 draws a chain, or some are "
            "infinite. Raise --iterations, or check the model."
        )
    return warnings
