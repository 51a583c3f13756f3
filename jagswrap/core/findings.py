"""What an analysis found, as plain data. Reports and saved files are made from this alone."""

import base64
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap.core.assumptions import Design, Origin, Sampling, Saved
from jagswrap.core.messages import Level, Message, message
from jagswrap.core.schema import Sheet

if TYPE_CHECKING:
    import xarray as xr

    from jagswrap.sampling.job import Run

LABELS = ("case", "quantity", "unit")
NUMBERS = ("estimate", "lower", "upper", "mcse", "ess", "rhat")

# From a title to a function that takes the steps done and their total, if progress is wanted.
type ShowProgress = Callable[[str], AbstractContextManager[Callable[[int, int], None] | None]]


@dataclass
class Findings[A]:
    kind: str
    _: KW_ONLY
    assumptions: A = field(default=Saved())  # type: ignore[assignment]  # the analysis's own class
    origin: Origin = field(default_factory=Origin)
    design: Design = field(default_factory=Design)
    sampling: Sampling = field(default_factory=Sampling)
    # Options as they were typed, to be shown; once loaded, all the settings as they were saved.
    given: dict[str, Any] = field(default_factory=dict)
    was_loaded: bool = False
    messages: list[Message] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    posteriors: "dict[str, xr.Dataset]" = field(default_factory=dict)
    runs: "dict[str, Run]" = field(default_factory=dict)
    # The draws of those runs that are no case of their own.
    run_draws: "dict[str, xr.Dataset]" = field(default_factory=dict)
    as_read: list[dict[str, Any]] = field(default_factory=list)  # published tables, for JSON
    contents: list[dict[str, Any]] = field(default_factory=list)  # a document's tables, if listed
    # The parts of a PDF that were read, each as a PNG file in base 64, by the number of its page
    excerpts: dict[str, str] = field(default_factory=dict)
    sources: list[Path] = field(default_factory=list)  # the files read; never saved
    versions: dict[str, str] = field(default_factory=dict)
    # A study's steps, by name. Its own `posteriors` and `run_draws` hold theirs, as STEP/CASE.
    steps: "dict[str, Findings]" = field(default_factory=dict)

    def keep_pictures(self, pictures: Mapping[int, bytes]) -> None:
        self.excerpts |= {
            str(page): base64.b64encode(png).decode() for page, png in pictures.items()
        }

    def say(self, id: str, /, **values: Any) -> None:
        self.messages.append(message(id, **values))

    @property
    def said(self) -> list[Message]:
        """Each message once."""
        return list(dict.fromkeys(self.messages))

    @property
    def cautions(self) -> list[Message]:
        """Any failed checks come last."""
        cautions = (one for one in self.said if one.is_caution)
        return sorted(cautions, key=lambda one: one.level is Level.FAILURE)

    @property
    def passed(self) -> bool:
        return all(one.level is not Level.FAILURE for one in self.said)

    @property
    def settings(self) -> dict[str, Any]:
        """For people, and for `Result.settings`. Code reads the typed values themselves."""
        if self.was_loaded:
            return dict(self.given)
        typed: list[Any] = [self.origin, self.assumptions, self.design, self.sampling]
        settings = {name: value for part in typed for name, value in part.settings.items()}
        return settings | ({"contents": self.contents} if self.contents else {}) | self.given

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

    def rows_in(self, sheet: Sheet) -> list[Any]:
        """As named tuples, or none if the table is absent."""
        return list(self[sheet].itertuples()) if sheet in self else []

    @property
    def all_runs(self) -> "list[Run]":
        return list(self.runs.values())

    def __getitem__(self, sheet: Sheet) -> pd.DataFrame:
        return self.tables[sheet.name]

    def __contains__(self, sheet: Sheet) -> bool:
        return sheet.name in self.tables

    @property
    def estimates(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=[*LABELS, *NUMBERS])


def within(group: str | None, case: str) -> str:
    return f"{group}/{case}" if group else case
