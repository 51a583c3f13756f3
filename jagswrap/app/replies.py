"""What the helper's tasks give back to the page."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from jagswrap.app.form import Form
from jagswrap.app.messages import Fault, Messages


@dataclass(frozen=True)
class Source:
    """A file in the tab's folder, and the keywords with which to read it."""

    path: str
    name: str
    options: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, dict[str, str]] = field(default_factory=dict)  # by words of the variable


@dataclass(frozen=True)
class Entry:
    """One variable of one group, which a user may pick."""

    variable: str | None
    group: str | None = None
    page: int | None = None
    table_number: str | None = None
    caption: str = ""
    reading: dict[str, Any] | None = None  # None if it could not be read

    @property
    def place(self) -> str:
        return ", ".join(
            filter(None, [f"page {self.page}" if self.page else "", self.caption[:80]])
        )


@dataclass(frozen=True)
class Listing:
    source: Source
    entries: list[Entry]
    messages: Messages
    fault: Fault | None = None


@dataclass(frozen=True)
class Opened:
    """A variable as it was read, with what to compare it against."""

    form: Form
    messages: Messages
    source: Source | None = None
    page: int = 1
    pages: int = 0  # of a PDF
    cells: list[list[str]] = field(default_factory=list)  # of any other source


@dataclass(frozen=True)
class Checked:
    table: dict[str, Any]
    kind: str | None  # that its heading suggests
    messages: Messages


@dataclass(frozen=True)
class Answer:
    form: Form
    sentences: list[str]  # the first has the number that a compartmental model takes
    assumptions: list[str]
    estimates: pd.DataFrame
    sensitivities: pd.DataFrame | None
    figure: bytes
    messages: Messages


@dataclass(frozen=True)
class Report:
    contents: tuple[Any, ...]  # what it was made from
    parameters: pd.DataFrame
    messages: Messages
    files: dict[str, bytes]
