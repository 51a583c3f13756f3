"""Weigh distributions by their marginal likelihood, and mix their draws."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import chdtri, logsumexp, softmax

from jagswrap.core import schema
from jagswrap.core.messages import Message, message
from jagswrap.methods.calibrated.model_priors import scores_of
from jagswrap.methods.fitting import model
from jagswrap.methods.fitting.model import Outcome
from jagswrap.sampling.job import stream
from jagswrap.sampling.posterior import Fit

if TYPE_CHECKING:
    import xarray as xr

ELLIPSOID = 0.6  # of a normal fitted to the draws; small enough to lie inside a curved posterior


def log_evidence(fit: Fit) -> float:
    """Gelfand and Dey's estimate, with a truncated normal fitted to the priors' normal scores."""
    scores = scores_of(fit)
    centred = scores - scores.mean(axis=0)
    covariance = centred.T @ centred / len(scores) + 1e-12 * np.eye(scores.shape[1])
    distance = (centred @ np.linalg.inv(covariance) * centred).sum(axis=1)
    inside = distance <= max(chdtri(scores.shape[1], 1 - ELLIPSOID), distance.min())
    fitted = -(distance + np.linalg.slogdet(covariance)[1]) / 2 - np.log(ELLIPSOID)
    joint = -(scores**2).sum(axis=1) / 2 + fit.posterior["log_likelihood"].to_numpy().ravel()
    return float(np.log(len(scores)) - logsumexp((fitted - joint)[inside]))


def compare(fits: Mapping[str, Fit], mixed: Collection[str]) -> list[dict[str, Any]]:
    """A row for each family. Only the `mixed` ones have any weight."""
    evidence = np.array([log_evidence(fit) for fit in fits.values()])
    weights = softmax(np.where([family in mixed for family in fits], evidence, -np.inf))
    best = [float(fit.posterior["log_likelihood"].max()) for fit in fits.values()]
    columns = {
        "family": fits,
        "deviance_gap": 2 * (max(best) - np.array(best)),
        "log_evidence": evidence - evidence.max(),
        "weight": weights,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def combine(
    outcome: Outcome, fits: Mapping[str, Fit], mixed: Collection[str], seed: int
) -> xr.Dataset:
    """Each draw comes from one of the `mixed` families, by weight. The outcome gets their table."""
    rows = outcome.tables[schema.FAMILIES] = compare(fits, mixed)
    weights, names = [row["weight"] for row in rows], [*outcome.units, "chance"]
    posteriors = [outcome.posteriors[family] for family in fits]
    picks = stream(seed, "family").choice(len(weights), posteriors[0][names[0]].shape, p=weights)
    combined = posteriors[0][names].drop_attrs().copy(deep=True)
    for index, posterior in enumerate(posteriors):
        for name in names:
            combined[name].data[picks == index] = posterior[name].data[picks == index]
    return combined


def prior_shift(values: np.ndarray, scores: np.ndarray) -> float:
    """Moving a score's prior by 1 moves the posterior mean of log `values` by their covariance."""
    logs = np.log(np.maximum(values.ravel(), 1e-300))
    return float(abs((logs - logs.mean()) @ scores).max() / logs.size)


def prior_warning(words: str, shift: float, averaged: np.ndarray, advice: Message) -> list[Message]:
    """Where the shift is large, both in itself and against the spread of the model average."""
    if not shift > max(0.1, np.log(averaged.clip(1e-300)).std() / 2):
        return []
    return [
        message("calibrated.prior-decides", quantity=words, move=np.expm1(shift), advice=advice)
    ]


def prior_warnings(
    outcome: Outcome, fits: Mapping[str, Fit], combined: str, quantities: Mapping[str, str]
) -> list[Message]:
    advice = message("calibrated.finer-table")
    warnings = []
    for quantity, words in quantities.items():
        shift = 0.0
        for row in outcome.tables[schema.FAMILIES]:
            fit = fits[row["family"]]
            shift += row["weight"] * prior_shift(fit.posterior[quantity].to_numpy(), scores_of(fit))
        averaged = outcome.posteriors[combined][quantity].to_numpy()
        warnings += prior_warning(words, shift, averaged, advice)
    return warnings


def expected_shares(outcome: Outcome, case: str) -> dict[str, np.ndarray]:
    assert outcome.cells is not None
    posterior = outcome.posteriors[case]
    chance = (
        posterior["chance"]
        .to_numpy()
        .reshape(posterior.sizes["chain"] * posterior.sizes["draw"], -1)
    )
    some = np.linspace(0, len(chance) - 1, model.CHECK_DRAWS).astype(int)
    return {case: np.where(outcome.cells >= 0, chance[some][:, outcome.cells], 0)}
