"""The pooled model's plain form: the same posterior, from only priors and a likelihood."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from jagswrap.analyses.pool.design import Design
from jagswrap.methods.calibrated.model_files import model_file, summaries_in
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.sampling.job import Job
from jagswrap.sampling.runner import Sampler

# It is run in R, to check a fit, and is far slower than the tuned form.
MOST_ITERATIONS = 5000


def plain_pooled_data(
    observations: Sequence[Observed], design: Design, grid: np.ndarray
) -> dict[str, Any]:
    """Lay each survey's data after the last one's, and move its indices along. They start at 1."""
    lists: dict[str, list[Any]] = defaultdict(list)

    def extend(count: int, **values: Any) -> None:
        for name, value in values.items():
            lists[name] += list(value) if np.ndim(value) else [value] * count

    extend(len(grid), time=grid, knot_survey=len(observations) + 1)
    for survey, observed in enumerate(observations, start=1):
        data = observed.data([])
        knots, cells, count = len(lists["time"]), len(lists["proportion"]), len(data["proportion"])
        extend(1, size=data["size"], overlap=data.get("overlap", 1))
        extend(1, first_category=cells + 1, last_category=cells + count)
        extend(data["knots"], time=data["knot"], knot_survey=survey)
        extend(count, proportion=data["proportion"], owner=survey, zero=0)
        starts = knots + data["cut"][:-1]
        extend(count, **{"from": starts, "to": [*starts[1:], None]})
        if quantiles := len(observed.quantiles):
            extend(quantiles, quantile_level=data["level"], quantile_survey=survey, crossed=1)
            ends = {"end_knot": knots + data["end_knot"], "end_cell": cells + data["end_cell"]}
            extend(quantiles, end_below=data["end_below"], **ends)
        if observed.mean:
            mean = {name: data[name] for name in ("mean_reported", "mean_rounding")}
            extend(1, mean_survey=survey, **mean)
        if "ratio_reported" in data:
            ratio = {name: value for name, value in data.items() if name.startswith("ratio_")}
            extend(1, ratio_survey=survey, ratio_squared=data["ratio_reported"] ** 2, **ratio)
    lists["to"] = [end or len(lists["time"]) + 1 for end in lists["to"]]
    return {
        **lists,
        "knots": len(lists["time"]),
        "grid": len(grid),
        "surveys": len(observations),
        "studies": design.study.max() + 1,
        "study": design.study + 1,
        "decades": design.decades,
        "member": design.members,
    }


def plain_job(
    family: str, data: dict[str, Any], typical: np.ndarray, monitor: list[str], sampler: Sampler
) -> Job:
    """Chains start near each `typical` answer. The tuned fit must have all of `monitor` too."""
    model = model_file("pool", family, summaries_in(data))
    words = set(re.findall(r"\w+", re.sub("#.*", "", model.text)))
    used = {name: value for name, value in data.items() if name in words}

    def start(random: np.random.Generator) -> dict[str, Any]:
        return {"log_typical": np.log(typical) + random.normal(0, 0.1, len(typical))}

    brief = replace(sampler, iterations=min(sampler.iterations, MOST_ITERATIONS))
    return brief.job(f"plain/{family}", model, used, start, monitor)
