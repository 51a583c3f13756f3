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
    title: str = ""  # of a panel with one variable, whose unit and size it may give
    caption: str = ""  # of any panel; its size serves where there is no other

    def for_group(self, group: str | None) -> Self:
        return replace(self, n=self.sizes.get(group, self.n))
