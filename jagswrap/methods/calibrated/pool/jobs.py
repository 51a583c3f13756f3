"""The pooled model's data, and its job for each family."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.calibrated.pool.design import Design
from jagswrap.resources import read_model
from jagswrap.sampling.job import Job
from jagswrap.sampling.runner import Sampler

GRID = np.append(1e-9, np.exp(np.concatenate([np.arange(-6, -2, 0.5), np.arange(-2, 4.1, 0.25)])))
MONITOR = [
    *("score", "coefficient", "anchor", "spread"),
    *("duration", "sd", "so_far", "log_typical", "log_hazard", "log_joint"),
]
# JAGS wants every array that the model names, even for a loop that never runs.
_OPTIONAL = {
    "quantiles": (
        "level",
        "quantile_survey",
        "quantile_cost",
        "end_point",
        "end_cell",
        "end_below",
    ),
    "published_means": (
        "mean_survey",
        "mean_cost",
        "mean_reported",
        "mean_rounding",
        "first_cell",
        "last_cell",
    ),
    "mean_cells": ("mean_cell",),
    "sds": ("sd_survey", "sd_cost", "sd_mean", "sd_reported", "sd_rounding"),
}


def _end_to_end(observations: Sequence[Observed]) -> dict[str, Any]:
    """Lay each survey's data after the last one's, and move its indices along. They start at 1."""
    lists: dict[str, list[Any]] = defaultdict(list)
    costs = 0

    def add(kind: str, survey: int, **values: Any) -> None:
        nonlocal costs
        costs += 1
        for name, value in {f"{kind}_survey": survey, f"{kind}_cost": costs, **values}.items():
            lists[name].append(value)

    for survey, observed in enumerate(observations, start=1):
        own, points, cells = observed.data([]), len(lists["log_time"]), len(lists["share"])
        lists["log_time"] += list(np.log(own["knot"]))
        lists["point_survey"] += [survey] * own["knots"]
        lists["first_cost"].append(costs + 1)
        for start, stop, share in zip(own["cut"], own["cut"][1:], own["share"], strict=False):
            ends = {"from": points + start, "to": points + stop if stop <= own["knots"] else 0}
            add("cell", survey, share=share, **ends)
        for q in range(own["quantiles"]):
            ends = {
                "end_point": points + own["end_knot"][q],
                "end_cell": cells + own["end_cell"][q],
            }
            add("quantile", survey, level=own["level"][q], end_below=own["end_below"][q], **ends)
        if own["means"]:
            first = len(lists["mean_cell"]) + 1
            lists["mean_cell"] += range(cells + 1, len(lists["share"]) + 1)
            figure = {name: own[name] for name in ("mean_reported", "mean_rounding")}
            add("mean", survey, first_cell=first, last_cell=len(lists["mean_cell"]), **figure)
        if own["sds"]:
            figure = {name: own[name] for name in ("sd_reported", "sd_rounding")}
            add("sd", survey, sd_mean=len(lists["mean_reported"]), **figure)
        lists["last_cost"].append(costs)
        for name, key in {"size": "size", "overlap": "overlap", "has_mean": "means"}.items():
            lists[name].append(own[key])
    data: dict[str, Any] = {"points": len(lists["log_time"]), "cells": len(lists["share"])}
    lists["to"] = [to or data["points"] + 1 for to in lists["to"]]
    for count, names in _OPTIONAL.items():
        data[count] = len(lists[names[0]])
        for name in names:
            lists[name] = lists[name] or [[1, 1] if name.startswith("end_") else 1]
    return data | lists


def pooled_data(
    observations: Sequence[Observed], typical: np.ndarray, design: Design
) -> dict[str, Any]:
    data = _end_to_end(observations) | {"knot": GRID, "knots": len(GRID), "pooling": 1}
    data |= {"surveys": len(observations), "zero": np.zeros(len(observations))}
    data |= {"centre": np.log(typical).mean(), "design": design.surveys}
    by_study = pd.Series(np.arange(1, len(observations) + 1)).groupby(design.study)
    last = by_study.shift(fill_value=len(observations) + 1)
    return data | {"earlier": by_study.cumcount().to_numpy(), "last": last.to_numpy()}


def pooled_job(family: str, data: dict[str, Any], typical: np.ndarray, sampler: Sampler) -> Job:
    scores = 6 if family == "two-kinds" else 3
    return sampler.job(
        family,
        read_model("calibrated/pool", family=family),
        data | {"scores": scores},
        functools.partial(_start, scores, typical),
        MONITOR,
    )


def _start(scores: int, typical: np.ndarray, random: np.random.Generator) -> dict[str, Any]:
    return {
        "score": random.normal(0, 0.3, scores),
        "anchor": np.log(typical) + random.normal(0, 0.1, len(typical)),
    }
