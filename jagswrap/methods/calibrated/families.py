"""Weigh distributions by their marginal likelihood, and mix their draws."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import chdtri, logsumexp, softmax

from jagswrap import schema
from jagswrap.methods.fitting import model
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import stream

if TYPE_CHECKING:
    import xarray as xr

ELLIPSOID = 0.6  # of a normal fitted to the draws; small enough to lie inside a curved posterior
MONITOR = ["score", "chance", "total_cost"]


def start(scores: int, random: np.random.Generator) -> dict[str, Any]:
    return {"score": random.normal(0, 0.2, scores)}


def _scores(posterior: xr.Dataset) -> np.ndarray:
    return posterior["score"].to_numpy().reshape(posterior["total_cost"].size, -1)


def log_evidence(posterior: xr.Dataset) -> float:
    """Gelfand and Dey's estimate, with a truncated normal fitted to the scores."""
    scores, cost = _scores(posterior), posterior["total_cost"].to_numpy().ravel()
    centred = scores - scores.mean(axis=0)
    covariance = centred.T @ centred / len(scores) + 1e-12 * np.eye(scores.shape[1])
    distance = (centred @ np.linalg.inv(covariance) * centred).sum(axis=1)
    inside = distance <= max(chdtri(scores.shape[1], 1 - ELLIPSOID), distance.min())
    fitted = -(distance + np.linalg.slogdet(covariance)[1]) / 2 - np.log(ELLIPSOID)
    joint = -(scores**2).sum(axis=1) / 2 - cost
    return float(np.log(len(scores)) - logsumexp((fitted - joint)[inside]))


def compare(posteriors: Mapping[str, xr.Dataset], mixed: Collection[str]) -> list[dict[str, Any]]:
    """A row for each family. Only the `mixed` ones have any weight."""
    evidence = np.array([log_evidence(posterior) for posterior in posteriors.values()])
    weights = softmax(np.where([family in mixed for family in posteriors], evidence, -np.inf))
    best = [-float(posterior["total_cost"].min()) for posterior in posteriors.values()]
    columns = {
        "family": posteriors,
        "deviance_gap": 2 * (max(best) - np.array(best)),
        "log_evidence": evidence - evidence.max(),
        "weight": weights,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def combine(
    posteriors: Mapping[str, xr.Dataset], mixed: Collection[str], names: list[str], seed: int
) -> tuple[xr.Dataset, list[dict[str, Any]]]:
    """Each draw comes from one of the `mixed` families, by weight. Also the table comparing all."""
    rows = compare(posteriors, mixed)
    weights = [row["weight"] for row in rows]
    first = next(iter(posteriors.values()))
    picks = stream(seed, "family").choice(len(weights), first["total_cost"].shape, p=weights)
    combined = first[names].drop_attrs().copy(deep=True)
    for index, posterior in enumerate(posteriors.values()):
        for name in names:
            combined[name].data[picks == index] = posterior[name].data[picks == index]
    return combined, rows


def prior_warnings(outcome: Outcome, combined: str, quantities: Mapping[str, str]) -> list[str]:
    """Moving a score's prior by 1 moves a quantity's posterior mean by their covariance."""
    warnings = []
    for quantity, words in quantities.items():
        shifts = []
        for row in outcome.tables[schema.FAMILIES]:
            posterior = outcome.posteriors[row["family"]]
            logs = np.log(np.maximum(posterior[quantity].to_numpy().ravel(), 1e-300))
            shifts.append(
                row["weight"] * abs((logs - logs.mean()) @ _scores(posterior)).max() / logs.size
            )
        spread = float(np.log(outcome.posteriors[combined][quantity].clip(1e-300)).std())
        if (shift := sum(shifts)) > max(0.1, spread / 2):
            warnings.append(
                f"The prior decides much of the {words}: moving it by one standard deviation would "
                f"move the estimate by about {np.expm1(shift):.0%}. Quote the credible interval, "
                "and add a finer table or a published --mean, --median or --quartiles if you can."
            )
    return warnings


def expected_shares(outcome: Outcome, case: str) -> dict[str, np.ndarray]:
    assert outcome.cells is not None
    posterior = outcome.posteriors[case]
    chance = posterior["chance"].to_numpy().reshape(posterior["total_cost"].size, -1)
    some = np.linspace(0, len(chance) - 1, model.CHECK_DRAWS).astype(int)
    return {case: np.where(outcome.cells >= 0, chance[some][:, outcome.cells], 0)}
