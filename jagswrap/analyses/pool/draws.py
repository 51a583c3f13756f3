"""From one family's fit to the reported cases, and to the weight that the family gets."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from jagswrap.analyses.duration.matched_rate import of_curves
from jagswrap.analyses.pool.design import Design
from jagswrap.analyses.pool.jobs import ARRAYS, GRID
from jagswrap.methods.calibrated.model_priors import scores_of
from jagswrap.sampling.diagnostics import describe
from jagswrap.sampling.job import stream
from jagswrap.sampling.posterior import Fit

SHAPE = ("duration", "sd", "so_far", "spread", "log_hazard", "coefficient")


def flat(fit: Fit, name: str) -> np.ndarray:
    """As (draw, element), with the chains end to end."""
    return fit.posterior[name].to_numpy().reshape(fit.posterior["spread"].size, -1)


def standard(fit: Fit) -> dict[str, np.ndarray]:
    """The draws that every family has, with each survey's log scale."""
    draws = {name: flat(fit, name) for name in SHAPE}
    data, typical = fit.run.job.data, flat(fit, "log_typical")
    shift = np.where(data["by_mean"], np.log(draws["so_far"]), typical)
    return draws | {"log_scale": flat(fit, "anchor") - shift, "level": data["centre"] - typical}


def log_scale_at(draws: dict[str, np.ndarray], row: np.ndarray) -> np.ndarray:
    """Of the median survey with these predictors."""
    return draws["level"][:, 0] + draws["coefficient"] @ row


def add_pooled(fit: Fit, draws: dict[str, np.ndarray], design: Design) -> None:
    """Keep with a fit what its plain form reports, so that the two can be compared."""
    scale = np.exp(log_scale_at(draws, design.cases["pooled"]))
    pooled = {"pooled_duration": draws["duration"][:, 0] * scale}
    if design.decade is not None:
        pooled["trend"] = np.expm1(draws["coefficient"] @ design.decade)
    like = fit.posterior["spread"]
    for name, values in pooled.items():
        fit.posterior[name] = like.copy(data=values.reshape(like.shape))


def shared_scores(fit: Fit) -> np.ndarray:
    """What all surveys share, on the scale where each prior is standard normal."""
    return np.hstack([scores_of(fit, besides=ARRAYS), flat(fit, "coefficient")])


def largest_rhat(fit: Fit) -> float:
    scores, shape = scores_of(fit, besides=ARRAYS), fit.posterior["spread"].shape
    return max(describe(one.reshape(shape))["rhat"] for one in scores.T)


def log_evidence(fit: Fit, design: Design) -> float:
    """The mean log joint density, plus the entropy of a normal fitted to the draws.

    Given the shared parameters, studies are independent, so each adds its own small determinant.
    What the normal misses is much the same in every family, and cancels in their weights.
    """
    shared, local = shared_scores(fit), flat(fit, "anchor")
    log_prior = -(shared**2 + np.log(2 * np.pi)).sum(axis=1).mean() / 2
    shared, local = shared - shared.mean(axis=0), local - local.mean(axis=0)
    local = local - shared @ np.linalg.lstsq(shared, local)[0]
    blocks = [shared, *(local[:, design.study == study] for study in np.unique(design.study))]
    logs = [
        np.linalg.slogdet(part.T @ part / len(part) + 1e-12 * np.eye(part.shape[1]))[1]
        for part in blocks
    ]
    entropy = (sum(logs) + (shared.shape[1] + local.shape[1]) * (1 + np.log(2 * np.pi))) / 2
    return float(log_prior + flat(fit, "log_surveys").mean() + entropy)


def mixed(
    parts: Sequence[dict[str, np.ndarray]], weights: np.ndarray, seed: int
) -> dict[str, np.ndarray]:
    picks = stream(seed, "family").choice(len(parts), len(parts[0]["spread"]), p=weights)
    draws = {name: np.empty_like(values) for name, values in parts[0].items()}
    for index, part in enumerate(parts):
        for name, values in part.items():
            draws[name][picks == index] = values[picks == index]
    return draws


def cases(
    draws: dict[str, np.ndarray],
    design: Design,
    names: Sequence[str],
    chains: int,
    seed: int,
    timescale: float,
) -> dict[str, xr.Dataset]:
    def case(log_scale: np.ndarray, with_sd: bool, **more: np.ndarray) -> xr.Dataset:
        duration = draws["duration"][:, 0] * np.exp(log_scale)
        values = {"duration": duration, "turnover": 1 / duration}
        values["matched_exit_rate"] = of_curves(
            np.log(GRID), draws["log_hazard"], log_scale, timescale
        )
        if with_sd:
            values["sd"] = draws["sd"][:, 0] * np.exp(log_scale)
        arrays = {
            name: (("chain", "draw"), v.reshape(chains, -1)) for name, v in (values | more).items()
        }
        return xr.Dataset(
            arrays, {"chain": np.arange(chains), "draw": np.arange(len(duration) // chains)}
        )

    coefficient, spread = draws["coefficient"], draws["spread"][:, 0]
    scales = {name: log_scale_at(draws, row) for name, row in design.cases.items()}
    about = {"spread": spread}
    if design.decade is not None:
        about["trend"] = np.expm1(coefficient @ design.decade)
    pooled = scales.pop("pooled")
    # A new setting may be of any category.
    random = stream(seed, "new survey")
    kinds = np.array(
        [scale for name, scale in scales.items() if not name.startswith("year/")] or [pooled]
    )
    kind = kinds[random.integers(len(kinds), size=len(pooled)), np.arange(len(pooled))]
    found = {
        "pooled": case(pooled, True, **about),
        "new-survey": case(random.normal(kind, spread), True),
    }
    found |= {name: case(scale, True) for name, scale in scales.items()}
    for name, scale in zip(names, draws["log_scale"].T, strict=True):
        found[f"survey/{name}"] = case(scale, with_sd=False)
    return found
