"""What every model of a published table provides."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.core.schema import Sheet
from jagswrap.inputs.tables.shares import Table
from jagswrap.inputs.vocabulary import unmarked
from jagswrap.methods.fitting.group import Group
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

if TYPE_CHECKING:
    import xarray as xr

CHECK_DRAWS = 500


@dataclass
class Outcome:
    """One table's fits, interpreted. Each posterior holds its model's quantities by name."""

    posteriors: dict[str, xr.Dataset] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)  # what every model reports
    parameters: dict[str, dict[str, str | None]] = field(default_factory=dict)  # by model, likewise
    main: str | None = None  # the case that checks speak of, if it is not the last
    messages: list[Message] = field(default_factory=list)
    cells: np.ndarray | None = None  # where each category is in a posterior's `chance`
    tables: dict[Sheet, list[dict[str, Any]]] = field(default_factory=dict)

    def say(self, id: str, /, **values: Any) -> None:
        self.messages.append(message(id, **values))

    @property
    def main_case(self) -> str:
        return self.main or list(self.posteriors)[-1]


class Model(Protocol):
    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]: ...

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome: ...

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        """For each model worth checking, draws of the population proportion in each category."""


def stratum_names(table: Table) -> list[str]:
    # A spreadsheet would turn "3-5" into a date.
    return [
        " to ".join(part.strip() for part in unmarked(label.text).split("-"))
        for label in table.labels
    ]
