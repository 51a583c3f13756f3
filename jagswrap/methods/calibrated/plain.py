"""The plain form of a fit: the same posterior, from a file that is only priors and a likelihood."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from jagswrap.core.resources import ModelFile
from jagswrap.sampling.job import Job
from jagswrap.sampling.runner import Sampler

# These are run in R, to check a fit, and each iteration is several times slower than a tuned one.
MOST_ITERATIONS = 5000


def summaries_in(data: Mapping[str, Any]) -> list[str]:
    """`data` is that of `Observed`."""
    counts = {"quantiles": data["quantiles"], "mean": data["means"], "sd": data["sds"]}
    return [name for name, count in counts.items() if count]


def plain_data(data: Mapping[str, Any]) -> dict[str, Any]:
    """One table's data, under the names that the plain files use."""
    ratio = data["sd_reported"] / data["mean_reported"]
    return {
        **data,
        "proportion": data["share"],
        "has_mean": data["means"],
        "crossed": np.ones(len(data["level"])),
        "zero_stopped": 0,
        "ratio_reported": ratio,
        "ratio_squared": ratio**2,
        "ratio_rounding": data["sd_rounding"],
    }


def plain_job(
    key: str,
    model: ModelFile,
    data: Mapping[str, Any],
    typical: float | np.ndarray,
    monitor: list[str],
    sampler: Sampler,
) -> Job:
    """Chains start near the `typical` answer. The tuned fit must have all of `monitor` too."""
    words = set(re.findall(r"\w+", re.sub("#.*", "", model.text)))
    used = {name: value for name, value in data.items() if name in words}

    def start(random: np.random.Generator) -> dict[str, Any]:
        return {"log_typical": np.log(typical) + random.normal(0, 0.1, np.shape(typical))}

    brief = dataclasses.replace(sampler, iterations=min(sampler.iterations, MOST_ITERATIONS))
    return brief.job(f"plain/{key}", model, used, start, monitor)
