"""What every model of a published table provides, and the JAGS data that the paper's share."""

from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
import xarray as xr

from jagswrap.inputs.partition import Partition
from jagswrap.inputs.shares import Table
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

FORMS = ("counts", "respondents")
RESPONDENTS = 100
CHECK_DRAWS, CHECK_PEOPLE = 500, 2000


@dataclass
class Outcome:
    """One table's fits, interpreted. Each posterior holds its case's quantities by name."""

    posteriors: dict[str, xr.Dataset] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # the quantities to report
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cells: np.ndarray | None = None  # where each stratum is in a posterior's `chance`
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


class Model(Protocol):
    @property
    def centre(self) -> str:
        """The posterior summary that is reported as the estimate: mean or median."""

    def jobs(self, table: Table, partition: Partition, sampler: Sampler) -> dict[str, Job]: ...

    def interpret(
        self, table: Table, partition: Partition, fits: dict[str, Fit], seed: int
    ) -> Outcome: ...

    def expected_shares(
        self, outcome: Outcome, partition: Partition, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        """For each case worth checking, draws of the population's share in each stratum."""


def table_data(table: Table, partition: Partition) -> dict[str, Any]:
    # A beta density is undefined at 0 and 1, so an empty stratum gets half a respondent.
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


def typical_respondents(table: Table, partition: Partition) -> np.ndarray:
    """A reported value for each simulated respondent, in the table's proportions."""
    boundaries = np.round(RESPONDENTS * np.cumsum(table.shares) / table.shares.sum())
    return np.repeat(partition.typical(), np.diff(boundaries, prepend=0).astype(int))


def stratum_names(table: Table) -> list[str]:
    # A spreadsheet would turn "3-5" into a date.
    return [" to ".join(part.strip() for part in label.text.split("-")) for label in table.labels]


def labelled(fit: Fit, table: Table) -> xr.Dataset:
    return fit.posterior.rename(share_dim_0="stratum").assign_coords(stratum=stratum_names(table))


def some_draws(posterior: xr.Dataset, name: str) -> np.ndarray:
    """CHECK_DRAWS evenly spaced draws, as a column."""
    draws = posterior[name].to_numpy().ravel()
    return draws[np.linspace(0, draws.size - 1, CHECK_DRAWS).astype(int), None]


def shares_of(reported: np.ndarray, partition: Partition) -> np.ndarray:
    """Each row's share in each stratum."""
    cell = np.searchsorted(partition.edges, reported)
    return np.stack([(cell == wanted).mean(axis=1) for wanted in partition.cells], axis=1)
