"""What an analysis found, as plain data. Reports and saved files are made from this alone."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    import xarray as xr

    from jagswrap.sampling.job import Run

LABELS = ("case", "quantity", "unit")
NUMBERS = ("estimate", "lower", "upper", "mcse", "ess", "rhat")


@dataclass
class Findings:
    kind: str
    settings: dict[str, Any] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    posteriors: "dict[str, xr.Dataset]" = field(default_factory=dict)
    runs: "dict[str, Run]" = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # checks that failed: exit status 1
    versions: dict[str, str] = field(default_factory=dict)

    def add(self, case: str, quantity: str, unit: str | None, **numbers: float) -> None:
        """Add an estimate. Numbers other than NUMBERS are dropped, and absent ones are NaN."""
        row = {name: float(numbers.get(name, "nan")) for name in NUMBERS}
        self.rows.append({"case": case, "quantity": quantity, "unit": unit, **row})

    def append(self, table: str, rows: list[dict[str, Any]] | pd.DataFrame) -> None:
        if len(rows):
            earlier = [self.tables[table]] if table in self.tables else []
            self.tables[table] = pd.concat([*earlier, pd.DataFrame(rows)], ignore_index=True)

    @property
    def estimates(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=[*LABELS, *NUMBERS])


def within(group: str | None, case: str) -> str:
    return f"{group}/{case}" if group else case


def about(group: str | None, texts: list[str]) -> list[str]:
    return [f"{group}: {text}" if group else text for text in texts]
