"""Posterior draws as CSV, and as coda objects for R."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jagswrap.core.findings import Findings
from jagswrap.sampling.posterior import elements
from jagswrap.storage.writing import write_csv

DRAWS_A_CASE = 10_000


@np.errstate(over="ignore")
def write_draws_csv(findings: Findings, path: Path, is_brief: bool = False) -> None:
    """One row a draw and a column for each reported quantity.

    A brief file has at most DRAWS_A_CASE rows a case, to about seven digits.
    """
    most, precision = (DRAWS_A_CASE, np.float32) if is_brief else (math.inf, np.float64)
    reported = {row["quantity"] for row in findings.rows}
    frames = []
    for case, posterior in findings.posteriors.items():
        step = max(1, math.ceil(posterior.sizes["chain"] * posterior.sizes["draw"] / most))
        posterior = posterior.isel(draw=slice(None, None, step))
        chain, draw = np.meshgrid(posterior["chain"] + 1, posterior["draw"] + 1, indexing="ij")
        columns = {
            name: d.ravel().astype(precision) for name, d in elements(posterior) if name in reported
        }
        label = ".case" if "case" in reported else "case"
        frames.append(
            pd.DataFrame({label: case, "chain": chain.ravel(), "draw": draw.ravel(), **columns})
        )
    write_csv(pd.concat(frames, ignore_index=True), path)


class _Chains:
    def __init__(self, posterior: xr.Dataset) -> None:
        self.columns = dict(elements(posterior))
        thin = int(posterior.attrs.get("thin", 1))
        start = int(posterior.attrs.get("adapt", 0) + posterior.attrs.get("burn_in", 0)) + thin
        self.mcpar = np.array([start, start + thin * (posterior.sizes["draw"] - 1), thin], float)


def _as_mcmc_list(chains: _Chains, converter: Any) -> Any:
    from rdata.conversion.to_r import build_r_object
    from rdata.parser import RObjectType

    matrices = []
    for matrix in np.stack(list(chains.columns.values()), axis=-1):
        attributes = {
            "dim": np.array(matrix.shape, dtype=np.int32),
            "dimnames": [None, np.array(list(chains.columns))],
            "mcpar": chains.mcpar,
            "class": "mcmc",
        }
        matrices.append(
            build_r_object(
                RObjectType.REAL,
                value=matrix.ravel(order="F"),
                is_object=True,
                attributes=converter.convert_to_r_attributes(attributes),
            )
        )
    attributes = converter.convert_to_r_attributes({"class": "mcmc.list"})
    return build_r_object(RObjectType.VEC, value=matrices, is_object=True, attributes=attributes)


def write_coda(posteriors: dict[str, xr.Dataset], path: Path) -> None:
    """An RDS file of one mcmc.list, or of a list of them by case."""
    import rdata

    chains = {case: _Chains(posterior) for case, posterior in posteriors.items()}
    content = next(iter(chains.values())) if len(chains) == 1 else chains
    constructors: Any = {_Chains: _as_mcmc_list}
    rdata.write_rds(path, content, constructor_dict=constructors, compression=None)
