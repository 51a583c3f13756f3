"""The groups beside a posterior that ArviZ's `loo` and predictive plots need."""

import numpy as np
import xarray as xr

from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings

POINTWISE = ("log_likelihood", "posterior_predictive")


def pointwise_groups(findings: Findings) -> dict[str, xr.Dataset]:
    """Each node takes the name of its observed variable. Missing observations are left out."""
    groups: dict[str, xr.Dataset] = {}
    for group in POINTWISE:
        for name, node in findings.all_settings.get(group, {}).items():
            ((case, run),) = findings.runs.items()
            observed, draws = run.job.data[name], findings.posteriors[case][node].to_numpy()
            draws = draws if draws.ndim > 2 else draws[..., None]
            if draws.shape[2:] != observed.shape[: draws.ndim - 2]:
                raise InputError(
                    f"{node} has the shape {draws.shape[2:]} and {name} has {observed.shape}. "
                    f"Define one {node} for each {name}."
                )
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
