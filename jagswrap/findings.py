"""What an analysis found, as plain data. Reports and saved files are made from this alone."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap.schema import Sheet

if TYPE_CHECKING:
    import xarray as xr

    from jagswrap.sampling.job import Run

LABELS = ("case", "quantity", "unit")
NUMBERS = ("estimate", "lower", "upper", "mcse", "ess", "rhat")

# From a title to a function that takes the steps done and their total, if progress is wanted.
type ShowProgress = Callable[[str], AbstractContextManager[Callable[[int, int], None] | None]]


@dataclass
class Findings:
    kind: str
    settings: dict[str, Any] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    posteriors: "dict[str, xr.Dataset]" = field(default_factory=dict)
    runs: "dict[str, Run]" = field(default_factory=dict)
    # The draws of those runs that are no case of their own.
    run_draws: "dict[str, xr.Dataset]" = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # checks that failed: exit status 1
    as_read: list[dict[str, Any]] = field(default_factory=list)  # published tables, for JSON
    sources: list[Path] = field(default_factory=list)  # the files read; never saved
    versions: dict[str, str] = field(default_factory=dict)
    # A study's steps, by name. Its own `posteriors` and `run_draws` hold theirs, as STEP/CASE.
    steps: "dict[str, Findings]" = field(default_factory=dict)

    def add(self, case: str, quantity: str, unit: str | None, **numbers: float) -> None:
        """Add an estimate. Numbers other than NUMBERS are dropped, and absent ones are NaN."""
        row = {name: float(numbers.get(name, "nan")) for name in NUMBERS}
        self.rows.append({"case": case, "quantity": quantity, "unit": unit, **row})

    def append(self, sheet: Sheet, rows: list[dict[str, Any]] | pd.DataFrame) -> None:
        """Add rows, which must have the declared columns."""
        frame = pd.DataFrame(rows)
        if sheet.columns is not None:
            if frame.empty:
                return
            if set(frame.columns) != set(sheet.columns):
                raise KeyError(f"{sheet.name} is declared as {sheet.columns}; got {list(frame)}")
            frame = frame[list(sheet.columns)]
        earlier = [self[sheet]] if sheet in self else []
        self.tables[sheet.name] = pd.concat([*earlier, frame], ignore_index=True)

    def __getitem__(self, sheet: Sheet) -> pd.DataFrame:
        return self.tables[sheet.name]

    def __contains__(self, sheet: Sheet) -> bool:
        return sheet.name in self.tables

    @property
    def estimates(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=[*LABELS, *NUMBERS])


def within(group: str | None, case: str) -> str:
    return f"{group}/{case}" if group else case


def about(group: str | None, texts: list[str]) -> list[str]:
    return [f"{group}: {text}" if group else text for text in texts]
