"""What a report says about one group: a table, summaries, or both."""

from dataclasses import dataclass, field
from typing import Self

from jagswrap.errors import InputError, require_positive
from jagswrap.inputs.tables.shares import Table
from jagswrap.inputs.tables.summaries import Summaries


@dataclass(frozen=True)
class Evidence:
    group: str | None
    size: float  # effective
    table: Table | None = None
    summaries: Summaries = field(default_factory=Summaries)

    @classmethod
    def of_table(cls, table: Table, summaries: Summaries | None = None) -> Self:
        return cls(table.group, table.size, table, summaries or Summaries())

    @classmethod
    def of_summaries(cls, summaries: Summaries, n: float | None, design_effect: float = 1) -> Self:
        if not summaries:
            raise InputError("Name a table, or give a published --mean, --median or --quartiles.")
        if n is None:
            raise InputError("Without a table, give the sample size with --n.")
        require_positive("--n", n)
        require_positive("--design-effect", design_effect, n)
        return cls(None, n / design_effect, None, summaries)
