"""The paper's simulated respondents, through whom both of its models see a table."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.inputs.tables.partition import Partition
from jagswrap.inputs.tables.shares import Table
from jagswrap.methods.fitting.model import CHECK_DRAWS, stratum_names
from jagswrap.sampling.posterior import Fit

if TYPE_CHECKING:
    import xarray as xr

_SPAN = 0.01  # of each `place` in the counts form, as models/README.md describes

RESPONDENTS = 100
CHECK_SIZE = (CHECK_DRAWS, 2000)  # draws, and people simulated for each


def table_data(table: Table, partition: Partition) -> dict[str, Any]:
    # A beta density is undefined at 0 and 1, so an empty category gets half a respondent.
    half = np.minimum(0.5 / table.sizes, 0.25)
    observed = np.where(
        table.shares <= 0, half, np.where(table.shares >= 1, 1 - half, table.shares)
    )
    return {
        "respondents": RESPONDENTS,
        "edge": partition.edges,
        "cell": partition.cells + 1,
        "observed": observed,
        "size": table.sizes,
    }


def typical(table: Table, partition: Partition) -> np.ndarray:
    """A reported value for each simulated respondent, in the table's proportions."""
    boundaries = np.round(RESPONDENTS * np.cumsum(table.shares) / table.shares.sum())
    return np.repeat(partition.typical(), np.diff(boundaries, prepend=0).astype(int))


def counts_start(partition: Partition, parameters: int) -> partial[dict[str, Any]]:
    """The counts form samples each parameter, and the count of every cell but one."""
    return partial(_start_at_places, len(partition.edges) + parameters)


def labelled(fit: Fit, table: Table) -> xr.Dataset:
    return fit.posterior.rename(share_dim_0="stratum").assign_coords(stratum=stratum_names(table))


def some_draws(posterior: xr.Dataset, name: str) -> np.ndarray:
    """CHECK_DRAWS evenly spaced draws, as a column."""
    draws = posterior[name].to_numpy().ravel()
    return draws[np.linspace(0, draws.size - 1, CHECK_DRAWS).astype(int), None]


def shares_of(reported: np.ndarray, partition: Partition) -> np.ndarray:
    """Each row's proportion in each category."""
    below = [np.count_nonzero(reported <= edge, axis=1) for edge in (*partition.edges, np.inf)]
    return np.diff(below, axis=0, prepend=0)[partition.cells].T / reported.shape[1]


def _start_at_places(count: int, random: np.random.Generator) -> dict[str, Any]:
    return {"place": _SPAN * random.uniform(0.3, 0.7, count)}
