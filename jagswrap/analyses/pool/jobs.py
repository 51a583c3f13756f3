"""The pooled model's data, and its job for each family."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.analyses.pool.design import Design
from jagswrap.analyses.pool.members import Member
from jagswrap.analyses.pool.plain import plain_job, plain_pooled_data
from jagswrap.methods.calibrated.model_files import model_file
from jagswrap.methods.calibrated.model_priors import Prior, priors_in, start_from
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.sampling.job import Job
from jagswrap.sampling.runner import Sampler

GRID = np.append(1e-9, np.exp(np.concatenate([np.arange(-6, -2, 0.5), np.arange(-2, 4.1, 0.25)])))
ARRAYS = ("coefficient", "anchor")  # the parameters besides those that both forms share
MONITOR = [*ARRAYS, "duration", "sd", "so_far", "log_typical", "log_hazard", "log_surveys"]
# Each loop's count, and its arrays. JAGS wants them all, even for a loop that never runs.
_LOOPS = {
    "cells": "share from to cell_survey cell_cost",
    "quantiles": "level end_point end_below end_share quantile_survey quantile_cost",
    "bare_quantiles": "bare_quantile",
    "tabled_quantiles": "tabled_quantile end_cell",
    "published_means": "mean_reported mean_rounding mean_survey mean_cost",
    "bare_means": "bare_mean",
    "tabled_means": "tabled_mean first_cell last_cell",
    "mean_cells": "mean_cell",
    "sds": "ratio_reported ratio_rounding sd_mean sd_survey sd_cost",
}
_LEAST_SHARE = 1e-9  # the model divides by the share of a quantile's cell


def _end_to_end(observations: Sequence[Observed]) -> dict[str, Any]:
    """Lay each survey's data after the last one's, and move its indices along. They start at 1."""
    lists: dict[str, list[Any]] = defaultdict(list)

    def add(**values: Any) -> None:
        for name, value in values.items():
            lists[name].append(value)

    def add_figure(kind: str, **values: Any) -> int:
        add(zero=0, **values)
        add(**{f"{kind}_survey": len(lists["size"]), f"{kind}_cost": len(lists["zero"])})
        return len(lists[f"{kind}_cost"])

    for survey, observed in enumerate(observations, start=1):
        table, points, cells = observed.data([]), len(lists["log_time"]), len(lists["share"])
        tabled = len(table["proportion"]) > 1
        add(size=table["size"], overlap=table.get("overlap", 1), by_mean=bool(observed.mean))
        lists["log_time"] += list(np.log(table["knot"]))
        lists["point_survey"] += [survey] * table["knots"]
        for c, share in enumerate(table["proportion"] if tabled else []):
            start, stop = table["cut"][c : c + 2]
            ends = {"from": points + start, "to": points + stop if stop <= table["knots"] else 0}
            add_figure("cell", share=share, **ends)
        for q in range(len(observed.quantiles)):
            number = add_figure(
                "quantile",
                level=table["level"][q],
                end_point=points + table["end_knot"][q],
                end_below=table["end_below"][q],
                end_share=np.maximum(table["proportion"][table["end_cell"][q] - 1], _LEAST_SHARE),
            )
            if tabled:
                add(tabled_quantile=number, end_cell=cells + table["end_cell"][q])
            else:
                add(bare_quantile=number)
        if observed.mean:
            figure = {name: table[name] for name in ("mean_reported", "mean_rounding")}
            number = add_figure("mean", **figure)
            if tabled:
                first = len(lists["mean_cell"]) + 1
                lists["mean_cell"] += range(cells + 1, len(lists["share"]) + 1)
                add(tabled_mean=number, first_cell=first, last_cell=len(lists["mean_cell"]))
            else:
                add(bare_mean=number)
        if "ratio_reported" in table:
            figure = {name: table[name] for name in ("ratio_reported", "ratio_rounding")}
            add_figure("sd", sd_mean=len(lists["mean_reported"]), **figure)
    data: dict[str, Any] = {"points": len(lists["log_time"])}
    lists["to"] = [to or data["points"] + 1 for to in lists["to"]]
    for count, names in _LOOPS.items():
        data[count] = len(lists[names.split()[0]])
        for name in names.split():
            lists[name] = lists[name] or [[1, 1] if name.startswith("end_") else 1]
    return data | lists


def pooled_data(
    observations: Sequence[Observed], typical: np.ndarray, design: Design
) -> dict[str, Any]:
    data = _end_to_end(observations) | {"knot": GRID, "knots": len(GRID)}
    data |= {"surveys": len(observations), "design": design.surveys}
    data |= {"centre": np.log(typical).mean()}
    by_study = pd.Series(np.arange(1, len(observations) + 1)).groupby(design.study)
    last = by_study.shift(fill_value=len(observations) + 1)
    return data | {"earlier": by_study.cumcount().to_numpy(), "last": last.to_numpy()}


def pooled_jobs(
    members: Sequence[Member],
    design: Design,
    families: Sequence[str],
    sampler: Sampler,
    pooling: bool = True,
) -> dict[str, Job]:
    """Without `pooling`, the surveys share only the shape."""
    observations = [member.observed for member in members]
    typical = np.array([member.typical for member in members])
    data = pooled_data(observations, typical, design) | {"pooling": pooling}
    plain_data = plain_pooled_data(observations, design, GRID) | {"centre": data["centre"]}
    compared = ["pooled_duration", "spread", *([] if design.decade is None else ["trend"])]
    jobs = {}
    for family in families:
        model = model_file("pool", family, ["tuned"])
        priors = priors_in(model, data, besides=ARRAYS)
        start = functools.partial(_start, priors, typical)
        monitor = [*MONITOR, *(prior.node for prior in priors)]
        jobs[family] = sampler.job(family, model, data, start, monitor)
        if pooling:
            plain = plain_job(family, plain_data, typical, compared, sampler)
            jobs[family] = replace(jobs[family], plain=plain)
    return jobs


def _start(priors: list[Prior], typical: np.ndarray, random: np.random.Generator) -> dict[str, Any]:
    anchor = np.log(typical) + random.normal(0, 0.1, len(typical))
    return start_from(priors, random) | {"anchor": anchor}
