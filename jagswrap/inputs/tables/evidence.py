"""What a report says about one group: a table, summaries, or both."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.messages import Message, message
from jagswrap.core.names import option
from jagswrap.core.units import MONTHS, span_text
from jagswrap.inputs.tables.beside import ColumnBeside
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.proof import Proof
from jagswrap.inputs.tables.shares import Table
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.inputs.vocabulary import CAPTION, unmarked


@dataclass(frozen=True)
class TablePlace:
    """Where a table stands in a document."""

    order: int
    page: int | None
    caption: str

    @property
    def number(self) -> str:
        """As printed. A table without one is #1, #2 and so on, by its order."""
        return match[1] if (match := CAPTION.match(self.caption)) else f"#{self.order}"

    def worded(self, with_caption: bool = False) -> Message:
        caption = self.caption[:200] if with_caption else ""
        return message("tables.place", page=self.page, number=self.number, caption=caption)


@dataclass(frozen=True)
class PrintedRow:
    label: str
    count: float | None = None
    percent: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Printed:
    """The figures for a person to check. Read again with this size, they give the same table."""

    rows: list[PrintedRow] = field(default_factory=list)
    n: float | None = None  # None where counts or confidence intervals give it
    is_weighted: bool = False


@dataclass(frozen=True)
class Evidence:
    group: str | None
    size: float  # effective; nan for summaries that were printed without one, and only read
    table: Table | None = None
    summaries: Summaries = field(default_factory=Summaries)
    variable: str | None = None
    unit: str | None = None  # of time, where one was printed or given
    recall: float | None = None  # the period that its heading names, in months
    place: TablePlace | None = None
    printed: Printed = field(default_factory=Printed)
    beside: list[ColumnBeside] = field(default_factory=list)
    proof: Proof = field(default_factory=dict)

    def is_assumed(self, part: str) -> bool:
        return part in self.proof and self.proof[part].is_assumed

    @classmethod
    def of_table(cls, table: Table, summaries: Summaries | None = None) -> Self:
        return cls(table.group, table.size, table, summaries or Summaries(), None, table.unit)

    @classmethod
    def of_summaries(cls, summaries: Summaries, n: float | None, design_effect: float = 1) -> Self:
        if not summaries:
            raise refusal("tables.no-data")
        if n is None:
            raise refusal("tables.n-needed")
        require_positive(option.n, n)
        require_positive(option.design_effect, design_effect, n)
        return cls(None, n / design_effect, None, summaries)

    def to_dict(self) -> dict[str, Any]:
        """For JSON. Summaries are in the table's unit."""
        strata = []
        if (table := self.table) is not None:
            rows = zip(table.labels, table.rescaled().shares, table.lower, table.upper, strict=True)
            for label, share, *ends in rows:
                lower, upper = (None if math.isnan(end) else float(end) for end in ends)
                figures = {"share": float(share), "lower": lower, "upper": upper}
                strata.append({"label": unmarked(label.text), **figures})
        summaries = {
            name: figure
            and figure.value
            * (MONTHS[figure.unit] / MONTHS[self.unit] if figure.unit and self.unit else 1)
            for name, figure in self.summaries.named().items()
        }
        names: dict[str, Any] = {"variable": self.variable, "group": self.group, "unit": self.unit}
        if self.place:
            names |= {"page": self.place.page, "caption": self.place.caption}
        if self.proof:
            names["proof"] = {part: one._asdict() for part, one in self.proof.items()}
        size = None if math.isnan(self.size) else round(self.size, 6)
        return names | {"size": size, "strata": strata, "summaries": summaries}

    def as_printed(self) -> dict[str, Any]:
        """For JSON."""
        summaries = self.summaries.named().items()
        return {
            "rows": list(map(asdict, self.printed.rows)),
            "n": self.printed.n and round(self.printed.n, 6),
            "weighted": self.printed.is_weighted,
            "summaries": {name: _as_printed(figure) for name, figure in summaries if figure},
            "recall": span_text(self.recall) if self.recall and self.recall < math.inf else None,
        }


def _as_printed(figure: End) -> str:
    """With its unit and its last printed digit, which shows how it was rounded."""
    digits = max(0, round(-math.log10(figure.step))) if figure.step else 6
    return f"{figure.value:.{digits}f} {figure.unit or ''}".strip()
