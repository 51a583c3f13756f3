"""One group's checked proportions, and their effective sample sizes."""

import dataclasses
import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.labels import End, Label
from jagswrap.inputs.tables.layout.shape import RowError

MOST_SIZE = 1e9


@dataclass
class Table:
    """One group's categories in rising order. Proportions and their limits run from 0 to 1."""

    source: str
    group: str | None
    unit: str | None
    labels: list[Label]
    shares: np.ndarray
    sizes: np.ndarray
    lower: np.ndarray  # NaN where no confidence interval was printed
    upper: np.ndarray
    messages: list[Message] = field(default_factory=list)
    says_completed: bool = False  # a heading or footnote speaks of completed years

    @property
    def size(self) -> float:
        """One effective size for the whole table: Rao and Scott's mean design effect."""
        weights = 1 - self.shares / self.shares.sum() + 1e-12
        return float(weights.sum() / (weights / self.sizes).sum())

    def rescaled(self) -> "Table":
        """Printed proportions are rounded, so they may not sum to 1."""
        return dataclasses.replace(self, shares=self.shares / self.shares.sum())


def position(label: Label, unit: str | None) -> tuple[float, bool, float]:
    """A sort key that compares months with years."""

    def months(end: End) -> float:
        return end.value * MONTHS[end.unit or unit or "years"]

    low, high = label.low, label.high
    return (months(low) if low else -1, bool(low and low.excluded), months(high) if high else 1e99)


def with_sizes(table: Table, people: float | None, design_effect: float, asked: bool) -> Table:
    """Add the effective sample sizes: from confidence intervals, or else the number of people."""
    _check_intervals(table)
    from_intervals = _interval_sizes(table)
    row = table.labels[0].row
    if not np.isnan(from_intervals).all():
        table.sizes = np.nan_to_num(from_intervals, nan=float(np.nanmedian(from_intervals)))
        table.messages.append(message("tables.sizes-from-intervals", n_unused=asked))
    elif people:
        table.sizes = np.full(len(table.labels), people / design_effect)
    else:
        raise RowError(row, "tables.proportions-need-n")
    if not 1 <= table.sizes.min() <= table.sizes.max() <= MOST_SIZE:
        raise RowError(row, "tables.implausible-size", size=table.size)
    return _difference(table) if is_cumulative(table.labels) else _mended(table)


def is_cumulative(labels: list[Label]) -> bool:
    return all(label.high is None for label in labels) or all(label.low is None for label in labels)


def _mended(table: Table) -> Table:
    """Papers write `>10` after `5-9` for 10 or more, and `<5` before `6-10` for 5 or less."""
    labels = table.labels
    for at, (first, second) in enumerate(itertools.pairwise(labels)):
        high, low = first.high, second.low
        if not high or not low or high.unit != low.unit:
            continue
        if high.excluded and low.excluded and low.step == 1 and high.value == low.value + 1:
            labels[at + 1] = dataclasses.replace(second, low=high.flipped())  # ">4" after "<5"
        if high.excluded == low.excluded:
            continue
        if math.isclose(low.value - high.value, min(low.step, high.step)):
            if low.excluded and second.high is None:
                labels[at + 1] = dataclasses.replace(second, low=low.flipped())
                said = message("tables.or-more", label=second.text, value=low.value)
            elif high.excluded and first.low is None:
                labels[at] = dataclasses.replace(first, high=high.flipped())
                said = message("tables.or-less", label=first.text, value=high.value)
            else:
                continue
            table.messages.append(said)
    return table


def _check_intervals(table: Table) -> None:
    rows = zip(table.labels, table.shares, table.lower, table.upper, strict=True)
    for label, share, lower, upper in rows:
        if share > 1 + 1e-9 or upper > 1.05:
            raise RowError(label.row, "tables.above-100", label=label.text)
        if share < lower - 1e-9 or share > upper + 1e-9:
            raise RowError(
                label.row,
                "tables.outside-interval",
                label=label.text,
                share=share,
                ends=[lower, upper],
            )


def _interval_sizes(table: Table) -> np.ndarray:
    return np.array(
        [
            effective_size(share, lower, upper) if 0 < share < 1 and lower < upper else np.nan
            for share, lower, upper in zip(table.shares, table.lower, table.upper, strict=True)
        ]
    )


def _difference(table: Table) -> Table:
    """Turn `1+, 2+, 5+` (or `≤1, ≤3`) into categories that do not overlap."""
    at_least = table.labels[0].high is None
    below = 1 - table.shares if at_least else table.shares
    for (first, second), step in zip(itertools.pairwise(table.labels), np.diff(below), strict=True):
        if step < 0 or first.order == second.order:
            raise RowError(
                second.row,
                "tables.not-cumulative",
                label=second.text,
                other=first.text,
                at=first.row,
            )
    # Each cut is the lower end of the category above it; the category below ends just short.
    ends = [end for label in table.labels if (end := label.low or label.high)]
    starts = [e if at_least else e.flipped() for e in ends]
    stops = [start.flipped() for start in starts]
    rows = [label.row for label in table.labels]
    labels = [
        Label(_spell(low, high), row, low, high)
        for low, high, row in zip([None, *starts], [*stops, None], [rows[0], *rows], strict=True)
    ]
    shares = np.diff([0, *below, 1])
    keep = slice(1 if at_least and shares[0] < 1e-9 else 0, None)
    unknown = np.full(len(shares), np.nan)[keep]
    table.messages.append(message("tables.cumulative"))
    sizes = np.full(len(shares), np.median(table.sizes))[keep]
    return dataclasses.replace(
        table, labels=labels[keep], shares=shares[keep], sizes=sizes, lower=unknown, upper=unknown
    )


def _spell(low: End | None, high: End | None) -> str:
    def number(end: End) -> str:
        return f"{end.value:g} {end.unit or ''}".strip()

    top = f"{'<' if high.excluded else '<='}{number(high)}" if high else ""
    if low is None:
        return top
    start = f"{'>' if low.excluded else ''}{number(low)}"
    return f"{start} to {top}" if top else start + ("" if low.excluded else "+")


def effective_size(share: float, lower: float, upper: float) -> float:
    """The n for which Beta(n p, n (1 - p)) best matches the 95% confidence interval of p.

    This is the paper's appendix A.3.
    """
    from scipy.optimize import minimize_scalar  # slow to load, and most tables have counts
    from scipy.special import betaincinv

    def distance(log_size: float) -> float:
        size = np.exp(log_size)
        bounds = betaincinv(size * share, size * (1 - share), [0.025, 0.975])
        return float(np.sum((bounds - [lower, upper]) ** 2))

    # The distance has a false minimum at tiny n, so search around the normal approximation.
    guess = np.log(share * (1 - share) * (3.92 / (upper - lower)) ** 2)
    best = minimize_scalar(distance, bounds=(guess - 1.5, guess + 1.5), method="bounded")
    return float(np.exp(best.x))
