"""Chains as an xarray posterior in ArviZ's layout, and its elements under JAGS's names."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.sampling.job import Chain, Job, Run

if TYPE_CHECKING:
    import xarray as xr

INDICES = "jags_indices"  # on a node monitored in part: its places in the whole, along each axis


@dataclass
class Fit:
    run: Run
    posterior: xr.Dataset
    messages: list[Message]


def _label(
    node: str,
    shape: tuple[int, ...],
    axes: list[list[int]],
    job: Job,
    coords: dict[str, Any],
    messages: list[Message],
) -> list[str]:
    """Name the node's dimensions, and add their labels to `coords`."""
    named = job.dims.get(node, [])
    if named and len(named) != len(shape):
        messages.append(
            message("sampling.dims-unused", node=node, dimensions=len(shape), names=len(named))
        )
        named = []
    dims = []
    for axis, (size, kept) in enumerate(zip(shape, axes, strict=True)):
        unnamed = f"{node}_dim_{axis}"
        dim, numbers = named[axis] if named else unnamed, list(range(1, size + 1))
        labels = job.coords.get(dim, numbers)
        if len(labels) != size:
            messages.append(message("sampling.labels-unused", dim=dim, node=node, size=size))
            dim, labels = unnamed, numbers
        labels = [labels[at] for at in kept]
        dim = dim if coords.get(dim, labels) == labels else unnamed
        coords[dim] = labels
        dims.append(dim)
    return dims


def assemble(job: Job, engine: str, chains: list[Chain]) -> Fit:
    import xarray as xr  # slow to load, so sampling does not wait for it

    variables = {}
    coords: dict[str, Any] = {"chain": np.arange(len(chains)), "draw": np.arange(job.draws)}
    for node in job.nodes:
        values = np.stack([np.moveaxis(chain.draws.pop(node), -1, 0) for chain in chains])
        part = chains[0].parts.get(node)
        if values.shape[2:] == (1,) and node not in job.dims and part is None:
            values = values[..., 0]
        shape = part.shape if part else values.shape[2:]
        axes = part.axes if part else [list(range(size)) for size in shape]
        dims = _label(node, shape, axes, job, coords, chains[0].messages)
        attributes = (
            {INDICES: json.dumps([[at + 1 for at in kept] for kept in axes])} if part else {}
        )
        variables[node] = (("chain", "draw", *dims), values, attributes)
    states, seconds = [chain.state for chain in chains], sum(chain.seconds for chain in chains)
    run = Run(job, engine, chains[0].jags_version, states, [job.iterations], seconds)
    messages = list(dict.fromkeys(one for chain in chains for one in chain.messages))
    return Fit(run, xr.Dataset(variables, coords, provenance(run)), messages)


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


def elements(posterior: xr.Dataset) -> Iterator[tuple[str, np.ndarray]]:
    """Each defined element's (chain, draw) array, named and ordered as JAGS does."""
    for node, variable in posterior.data_vars.items():
        values = variable.to_numpy()
        kept = json.loads(variable.attrs.get(INDICES, "null"))
        for backwards in np.ndindex(values.shape[:1:-1]):
            index = backwards[::-1]
            draws = values[(slice(None), slice(None), *index)]
            if not np.isnan(draws).all():
                places = [kept[axis][at] if kept else at + 1 for axis, at in enumerate(index)]
                label = f"[{','.join(map(str, places))}]" if index else ""
                yield f"{node}{label}", draws
