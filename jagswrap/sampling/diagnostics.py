"""Posterior summaries, with R-hat, effective sample sizes and Monte Carlo errors from ArviZ."""

import math
from typing import Any

import numpy as np

from jagswrap.core.messages import Message, message

BOUNDS = (0.025, 0.975)
TAILS = (0.05, 0.95)
MOST_RHAT = 1.01
LEAST_ESS = 400
FEWEST_DRAWS = 8  # in a chain, for any diagnostic


def arviz() -> Any:
    """ArviZ takes seconds to import, so it waits until the input has been checked."""
    from arviz_stats.base import array_stats

    return array_stats


def describe(draws: np.ndarray, centre: str = "mean", diagnose: bool = True) -> dict[str, float]:
    """Summarise a (chain, draw) array. Diagnostics of a constant are NaN."""
    with np.errstate(all="ignore"):
        lower, upper, median = np.quantile(draws, [*BOUNDS, 0.5])
        estimate = draws.mean() if centre == "mean" else median
        row = {"estimate": estimate, "lower": lower, "upper": upper, "sd": np.std(draws - median)}
        if draws.size == 1:  # an SD of zero would pass it for a constant, which needs no warning
            row["sd"] = math.nan
        row |= dict.fromkeys(("mcse", "ess", "ess_tail", "rhat"), math.nan)
        varies = np.isfinite(draws).all() and draws.min() < draws.max()
        if diagnose and varies and draws.shape[1] >= FEWEST_DRAWS:
            # R-hat needs two chains, so a single chain is compared with itself in halves.
            chains = draws if len(draws) > 1 else draws[0, : draws.size // 2 * 2].reshape(2, -1)
            row["mcse"] = arviz().mcse(draws, method=centre)
            row["ess"] = arviz().ess(draws, method="bulk")
            row["ess_tail"] = arviz().ess(draws, method="tail", prob=TAILS)
            row["rhat"] = arviz().rhat(chains, method="rank")
    return {name: float(value) for name, value in row.items()}


def bound_errors(draws: np.ndarray) -> list[float]:
    """Monte Carlo errors of the two ends of the 95% interval."""
    if draws.shape[1] < FEWEST_DRAWS:
        return [math.nan, math.nan]
    return [float(arviz().mcse(draws, method="quantile", prob=bound)) for bound in BOUNDS]


def convergence_cautions(rows: dict[str, dict[str, float]]) -> list[Message]:
    """For the named rows of `describe`."""
    cautions = []
    if rhat := {name: row["rhat"] for name, row in rows.items() if row["rhat"] > MOST_RHAT}:
        worst = max(rhat.values())
        cautions.append(
            message("sampling.chains-disagree", names=list(rhat), rhat=worst, most=MOST_RHAT)
        )
    least = {name: np.fmin(row["ess"], row["ess_tail"]) for name, row in rows.items()}
    if few := [name for name, ess in least.items() if ess < LEAST_ESS]:
        ess = float(min(least[name] for name in few))
        needed = {"least": LEAST_ESS, "factor": math.ceil(1.5 * LEAST_ESS / max(ess, 1))}
        cautions.append(message("sampling.few-effective-draws", names=few, ess=ess, **needed))
    if blind := [name for name, row in rows.items() if math.isnan(row["ess"]) and row["sd"] != 0]:
        cautions.append(message("sampling.no-diagnostics", names=blind, fewest=FEWEST_DRAWS))
    return cautions
