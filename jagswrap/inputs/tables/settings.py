"""What the user says about a table, beside what the table prints."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableSettings:
    source: str
    n: float | None = None
    design_effect: float = 1.0
    unit: str | None = None
    title: str = ""  # of a panel with one variable, whose unit and size it may give
