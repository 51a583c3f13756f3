"""The figures that a reading rests on, as they stand on the page, for a person to check."""

import math
from dataclasses import dataclass, field

import numpy as np

from jagswrap.inputs.tables.labels import End, Label
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.vocabulary import unmarked


@dataclass(frozen=True)
class PrintedRow:
    label: str
    count: float | None = None
    percent: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Printed:
    """Read again with this sample size, these rows give the same table."""

    rows: list[PrintedRow] = field(default_factory=list)
    n: float | None = None  # None where counts or confidence intervals give it
    is_weighted: bool = False


def as_printed(
    block: Block,
    labels: list[Label],
    count: np.ndarray | None,
    share: np.ndarray | None,
    ends: np.ndarray,
) -> list[PrintedRow]:
    """`count` and `share` end with the figure for non-response."""
    missing = block.of_kind("missing")
    names = [*(label.text for label in labels), missing[0].text if len(missing) == 1 else "Missing"]
    blank = np.full(len(names), np.nan)
    limits = 100 * np.vstack([ends, [np.nan, np.nan]])
    figures = np.column_stack(
        [blank if count is None else count, blank if share is None else 100 * share, limits]
    )
    rows = [
        PrintedRow(unmarked(name), *(None if np.isnan(x) else round(float(x), 6) for x in row))
        for name, row in zip(names, figures, strict=True)
    ]
    return rows if rows[-1].count or rows[-1].percent else rows[:-1]


def figure_text(figure: End) -> str:
    """With its unit and its last printed digit, which shows how it was rounded."""
    digits = max(0, round(-math.log10(figure.step))) if figure.step else 6
    return f"{figure.value:.{digits}f} {figure.unit or ''}".strip()
