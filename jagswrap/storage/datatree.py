"""The groups beside a posterior that ArviZ's `loo` and predictive plots need."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from jagswrap.core.assumptions import Saved
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings


@dataclass(frozen=True)
class Pointwise(Saved):
    """For an analysis's assumptions: in each of ArviZ's groups, an observed variable's node."""

    log_likelihood: Mapping[str, str] = field(default_factory=dict)
    posterior_predictive: Mapping[str, str] = field(default_factory=dict)


def pointwise_groups(findings: Findings) -> dict[str, xr.Dataset]:
    """Each node takes the name of its observed variable. Missing observations are left out."""
    groups: dict[str, xr.Dataset] = {}
    nodes = findings.assumptions if isinstance(findings.assumptions, Pointwise) else Pointwise()
    for group in ("log_likelihood", "posterior_predictive"):
        for name, node in getattr(nodes, group).items():
            ((case, run),) = findings.runs.items()
            observed, draws = run.job.data[name], findings.posteriors[case][node].to_numpy()
            draws = draws if draws.ndim > 2 else draws[..., None]
            if draws.shape[2:] != observed.shape[: draws.ndim - 2]:
                shapes = {"shape": draws.shape[2:], "observed": observed.shape}
                raise refusal("storage.pointwise-shape", node=node, name=name, **shapes)
            known = ~np.isnan(observed)
            dims = [f"{name}_dim_{axis}" for axis in range(observed.ndim)]
            if not known.all() and draws.shape[2:] == observed.shape:
                observed, draws, dims = observed[known], draws[:, :, known], dims[:1]
            variables = {
                group: (("chain", "draw", *dims[: draws.ndim - 2]), draws),
                "observed_data": (dims, observed),
            }
            for title, variable in variables.items():
                dataset = groups.get(title, xr.Dataset()).assign({name: variable})
                groups[title] = dataset.assign_coords(
                    {dim: np.arange(n) for dim, n in dataset.sizes.items()}
                )
    return groups
