"""What the user says about a table, beside what the table prints."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self


@dataclass(frozen=True)
class TableSettings:
    source: str
    n: float | None = None
    design_effect: float = 1.0
    unit: str | None = None
    denominators: bool = False  # of `8/80`, the 80 is the number in the category
    sizes: Mapping[str | None, float] = field(default_factory=dict)  # by group, in place of `n`
    is_typed: bool = True  # so its figures are the user's own, and need no check
    is_spaced: bool = False  # only spaces part its cells, so a heading's start is inferred
    caption: str = ""  # of the panel; its size serves where there is no other
    notes: str = ""  # its footnotes, but for those to one row or cell
    is_only_variable: bool = False  # then those two may give its unit and its recall period

    @property
    def title(self) -> str:
        return f"{self.caption} {self.notes}".strip() if self.is_only_variable else ""

    def for_group(self, group: str | None) -> Self:
        return replace(self, n=self.sizes.get(group, self.n))
