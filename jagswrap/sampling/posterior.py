"""Chains as an xarray posterior in ArviZ's layout, and its elements under JAGS's names."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from jagswrap.errors import InputError
from jagswrap.sampling.job import Chain, Job, Run


@dataclass
class Fit:
    run: Run
    posterior: xr.Dataset
    warnings: list[str]


def assemble(job: Job, engine: str, chains: list[Chain]) -> Fit:
    variables = {}
    coords: dict[str, object] = {"chain": np.arange(len(chains)), "draw": np.arange(job.draws)}
    for node in job.nodes:
        values = np.stack([np.moveaxis(chain.draws.pop(node), -1, 0) for chain in chains])
        _blank_unmonitored(values, node, job.monitor)
        if values.shape[2:] == (1,) and node not in job.dims:
            values = values[..., 0]
        sizes = values.shape[2:]
        dims = job.dims.get(node) or [f"{node}_dim_{axis}" for axis in range(len(sizes))]
        if len(dims) != len(sizes):
            dims = [f"{node}_dim_{axis}" for axis in range(len(sizes))]
            chains[0].warnings.append(
                f"{node} has {len(sizes)} dimensions, so its {len(job.dims[node])} names "
                "were not used."
            )
        for axis, size in enumerate(sizes):
            labels = coords.get(dims[axis], job.coords.get(dims[axis]))
            if labels is not None and np.size(labels) != size:  # type: ignore[arg-type]
                chains[0].warnings.append(
                    f'The labels of "{dims[axis]}" were not used for {node}, which has {size} '
                    "elements there."
                )
                dims = [*dims[:axis], f"{node}_dim_{axis}", *dims[axis + 1 :]]
                labels = None
            coords[dims[axis]] = np.arange(1, size + 1) if labels is None else labels
        variables[node] = (("chain", "draw", *dims), values)
    states, seconds = [chain.state for chain in chains], sum(chain.seconds for chain in chains)
    run = Run(job, engine, chains[0].jags_version, states, [job.iterations], seconds)
    warnings = list(dict.fromkeys(text for chain in chains for text in chain.warnings))
    return Fit(run, xr.Dataset(variables, coords, provenance(run)), warnings)


def provenance(run: Run) -> dict[str, str | int]:
    job = run.job
    seeds = [str(int(inits[".RNG.seed"][0])) for inits in job.inits if ".RNG.seed" in inits]
    return {
        "model": job.model_name,
        "model_sha256": job.model_hash,
        "engine": run.engine,
        "jags_version": run.jags_version,
        "generator": job.inits[0][".RNG.name"],
        "chain_seeds": " ".join(seeds),
        "adapt": job.adapt,
        "burn_in": job.burn_in,
        "iterations": sum(run.rounds),
        "thin": job.thin,
    }


def _blank_unmonitored(values: np.ndarray, node: str, monitor: list[str]) -> None:
    """With `b[2:3]` monitored, the rest of `b` is NaN, like an element that is never defined."""
    if node in monitor:
        return
    wanted = np.zeros(values.shape[2:], dtype=bool)
    for name in monitor:
        if name.startswith(node + "["):
            parts = [part.split(":") for part in name[len(node) + 1 : -1].split(",")]
            index = tuple(slice(int(p[0]) - 1, int(p[-1])) if p[0] else slice(None) for p in parts)
            if len(index) != wanted.ndim or not wanted[index].size:
                size = " by ".join(map(str, wanted.shape))
                raise InputError(f"Cannot monitor {name}: {node} has size {size}.")
            wanted[index] = True
    values[:, :, ~wanted] = np.nan


def elements(posterior: xr.Dataset) -> Iterator[tuple[str, np.ndarray]]:
    """Each defined element's (chain, draw) array, named and ordered as JAGS does."""
    for node, variable in posterior.data_vars.items():
        values = variable.to_numpy()
        for backwards in np.ndindex(values.shape[:1:-1]):
            index = backwards[::-1]
            draws = values[(slice(None), slice(None), *index)]
            if not np.isnan(draws).all():
                label = f"[{','.join(str(i + 1) for i in index)}]" if index else ""
                yield f"{node}{label}", draws
