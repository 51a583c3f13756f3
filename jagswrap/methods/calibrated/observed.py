"""A table and its published summaries as the data that both calibrated models take."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.methods.fitting.group import Group

# Summaries of one sample correlate at about 0.6, and the likelihood multiplies them.
CORRELATION = 0.6
_CONFLICT = 0.02  # a proportion; more than rounding explains


@dataclass(frozen=True)
class Observed:
    """Cell c holds values from starts[c] up to the next start."""

    starts: np.ndarray
    shares: np.ndarray
    size: float
    strata: np.ndarray  # the cell of each category; -1 where it lies wholly before the first start
    quantiles: dict[float, tuple[float, float]] = field(default_factory=dict)
    mean: tuple[float, float] | None = None  # with the width of its rounding
    sd: tuple[float, float] | None = None  # likewise

    @classmethod
    def of(cls, group: Group, start: float, **summaries: Any) -> "Observed":
        table, partition = group.evidence.table, group.partition
        if table is None:
            everyone = np.ones(1)
            return cls(
                np.array([start]), everyone, group.evidence.size, partition.cells, **summaries
            )
        shares = np.zeros(len(partition.edges) + 1)
        shares[partition.cells] = table.shares
        starts = partition.edges + partition.whole
        skipped = int((starts <= start).sum())
        if shares[:skipped].any():
            label = table.labels[int((table.shares > 0).argmax())]
            raise refusal(
                "calibrated.within-delay", source=table.source, row=label.row, label=label.text
            )
        strata = np.maximum(partition.cells - skipped, -1)
        return cls(
            np.append(start, starts[skipped:]), shares[skipped:], table.size, strata, **summaries
        )

    def typical(self, group: Group, least: float = 0) -> float:
        """The scale for the prior: the table's mean from `least` up, or else the summaries'."""
        if (table := group.evidence.table) is not None:
            values = group.partition.typical()
            weights = np.where(values >= least, table.shares, 0)
            return float(np.average(values, weights=weights + 1e-9))
        return self.mean[0] if self.mean else float(np.mean(list(self.quantiles.values())))

    def data(self, more_knots: Iterable[float]) -> dict[str, Any]:
        """Under the names in models/parts/likelihood, and only for what was published."""
        ends = np.maximum(list(self.quantiles.values()) or [(0, 0)], self.starts[0])
        knots = np.unique(np.round([*self.starts, *ends.ravel(), *more_knots], 9))
        cut = np.searchsorted(knots, np.round(self.starts, 9))
        end_knot = np.searchsorted(knots, np.round(ends, 9))
        end_cell = np.searchsorted(cut, end_knot, "right") - 1
        below = np.cumsum(self.shares) - self.shares
        for level, (low, high) in zip(self.quantiles, end_knot, strict=False):
            least = below[np.searchsorted(cut, low, "right") - 1]
            most = self.shares[cut < high].sum()
            if low == high or not least - _CONFLICT <= level <= most + _CONFLICT:
                raise refusal("calibrated.quantile-conflict", level=level)
        tops = np.append(self.starts[1:], np.inf)[self.shares > 0]
        if self.mean and not (
            self.shares @ self.starts - self.mean[1] <= self.mean[0]
            and self.mean[0] <= self.shares[self.shares > 0] @ tops + self.mean[1]
        ):
            raise refusal("calibrated.mean-conflict")
        data: dict[str, Any] = {"knot": knots, "knots": len(knots), "zero": 0, "size": self.size}
        data |= {"cut": np.append(cut, len(knots)) + 1, "proportion": self.shares}
        if self.quantiles or self.mean:
            data["overlap"] = self._overlap(end_cell[: len(self.quantiles), 0])
        if self.quantiles:
            data |= {"quantiles": len(self.quantiles), "level": list(self.quantiles)}
            data |= {"end_knot": end_knot + 1, "end_cell": end_cell + 1}
            data["end_below"] = below[end_cell]
        if self.mean:
            mean, digit = self.mean
            data |= {"mean_reported": mean, "mean_rounding": digit / np.sqrt(12)}
            if self.sd:
                sd, sd_digit = self.sd
                rounding = np.sqrt(0.02**2 + ((sd_digit / sd) ** 2 + (digit / mean) ** 2) / 12)
                data |= {"ratio_reported": sd / mean, "ratio_rounding": rounding}
        return data

    def _overlap(self, cells: np.ndarray) -> float:
        """Summaries in different cells are close to independent, given the table."""
        together = int(np.bincount(cells).max(initial=0)) + bool(self.mean)
        return 1 + CORRELATION * (together - 1)
