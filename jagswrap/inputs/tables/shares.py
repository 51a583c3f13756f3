"""From one group's printed rows to checked shares and the sample sizes behind them."""

import dataclasses
import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from jagswrap.errors import InputError
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.tables.cells import Values
from jagswrap.inputs.tables.effective_size import effective_size
from jagswrap.inputs.tables.labels import End, Label

SUM_TOLERANCE = 0.03
MOST_SIZE = 1e9


@dataclass
class PrintedGroup:
    source: str
    name: str | None
    labels: list[Label] = field(default_factory=list)
    values: list[Values] = field(default_factory=list)
    missing: list[Values] = field(default_factory=list)
    total: Values = field(default_factory=Values)

    def place(self, label: Label) -> str:
        return f"{self.source}, row {label.row}"

    @property
    def span(self) -> str:
        rows = [label.row for label in self.labels]
        return f"{self.source}, rows {min(rows)} to {max(rows)}"


@dataclass
class Table:
    """One group's strata in rising order. Shares and their intervals are proportions."""

    source: str
    group: str | None
    unit: str | None
    labels: list[Label]
    shares: np.ndarray
    sizes: np.ndarray
    lower: np.ndarray  # NaN where no interval was printed
    upper: np.ndarray
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def size(self) -> float:
        """One effective size for the whole table: Rao and Scott's mean design effect."""
        weights = 1 - self.shares / self.shares.sum() + 1e-12
        return float(weights.sum() / (weights / self.sizes).sum())

    def rescaled(self) -> "Table":
        """Printed shares are rounded, so they may not sum to 1."""
        return dataclasses.replace(self, shares=self.shares / self.shares.sum())


def position(label: Label, unit: str | None) -> tuple[float, bool, float]:
    """A sort key that compares months with years."""

    def months(end: End) -> float:
        return end.value * MONTHS[end.unit or unit or "years"]

    low, high = label.low, label.high
    return (months(low) if low else -1, bool(low and low.excluded), months(high) if high else 1e99)


def build_table(
    printed: PrintedGroup, unit: str | None, in_percent: bool, n: float | None, design_effect: float
) -> Table:
    pairs = sorted(
        zip(printed.labels, printed.values, strict=True), key=lambda pair: position(pair[0], unit)
    )
    labels, values = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    counts, shares, lower, upper = (
        np.array([getattr(row, name) for row in values], dtype=float)
        for name in ("count", "share", "lower", "upper")
    )
    has_counts, has_shares = _complete_columns(printed, labels, counts, shares)
    table = Table(printed.source, printed.name, unit, labels, shares, shares, lower, upper)
    cumulative = all(label.high is None for label in labels) or all(
        label.low is None for label in labels
    )
    missing_count = sum(row.count or 0 for row in printed.missing)
    stated = n or printed.total.count
    if cumulative:
        counted = stated - missing_count if stated else None
    else:
        counted = counts.sum() if has_counts else None
        _check_total(printed, counted, missing_count, table)

    if has_shares:
        signed = any(row.percent_sign for row in values)
        small = np.nanmax([*shares, *upper]) <= 1 and not (cumulative and in_percent)
        scale = 1 if small and not signed else 100
        table.shares, table.lower, table.upper = shares / scale, lower / scale, upper / scale
        rounding = np.array([row.rounding for row in values]) / scale
        answered = 1.0 if cumulative else _check_sum(printed, table, scale, rounding)
    else:
        if not counted:
            problem = "cumulative counts need the total. Give --n" if cumulative else "all counts"
            raise InputError(f"{printed.span}: {problem}{'' if cumulative else ' are zero'}.")
        scale = 100 if np.nanmax([0, *upper]) > 1 else 1
        table.shares, table.lower, table.upper = counts / counted, lower / scale, upper / scale
        answered = counted / (counted + missing_count)
    _check_intervals(printed, table)
    from_intervals = _interval_sizes(table)

    if has_shares and has_counts and counted:
        bases = (counted, counted + missing_count)
        if any(np.all(abs(counts / base - table.shares) <= rounding + 1e-9) for base in bases):
            if np.isnan(from_intervals).all():
                table.shares = counts / counted
        else:
            table.notes.append(
                "The percentages differ from the counts, so they were taken as weighted and used "
                "as the shares. The counts give only the sample size."
            )
    if printed.missing:
        table.notes.append("The missing answers were left out, and the shares rescaled.")
    if not np.isnan(from_intervals).all():
        table.sizes = np.nan_to_num(from_intervals, nan=float(np.nanmedian(from_intervals)))
        unused = " --n and --design-effect were not needed." if n or design_effect != 1 else ""
        table.notes.append(f"The effective sample sizes were fitted from the intervals.{unused}")
    elif total := (n * answered if n else counted or (stated or 0) * answered):
        table.sizes = np.full(len(labels), total / design_effect)
    else:
        raise InputError(
            f"{printed.span}: shares alone do not say how large the survey was. "
            "Give --n, or add a column of counts or intervals."
        )
    if not 1 <= table.sizes.min() <= table.sizes.max() <= MOST_SIZE:
        raise InputError(
            f"{printed.span}: the effective sample size comes to {table.size:.3g}. Check the "
            'counts, intervals and --design-effect. Shares belong in a column named "percent".'
        )
    return _difference(printed, table) if cumulative else table


def _complete_columns(
    printed: PrintedGroup, labels: list[Label], counts: np.ndarray, shares: np.ndarray
) -> tuple[bool, bool]:
    shares[np.isnan(shares) & (counts == 0) & (not np.isnan(shares).all())] = 0
    deciding = counts if np.isnan(shares).all() else shares
    for label, value in zip(labels, deciding, strict=True):
        if math.isnan(value):
            raise InputError(
                f'{printed.place(label)}: stratum "{label.text}" has no '
                f"{'count' if deciding is counts else 'share'}. Write 0 if nobody is in it."
            )
    return not np.isnan(counts).any(), deciding is shares


def _check_total(
    printed: PrintedGroup, counted: float | None, missing: float, table: Table
) -> None:
    total = printed.total.count
    if total and counted and min(abs(total - counted), abs(total - counted - missing)) > 0.5:
        table.warnings.append(
            f"The counts sum to {counted:g} but the total row says {total:g}. The counts were "
            "used; check that no stratum was left out."
        )


def _check_sum(printed: PrintedGroup, table: Table, scale: float, rounding: np.ndarray) -> float:
    """Returns the share of respondents who answered."""
    total = table.shares.sum()
    missing = sum(row.share or 0 for row in printed.missing) / scale
    tolerance = max(SUM_TOLERANCE, min(rounding.sum(), 0.05)) + 1e-9
    counted_missing = sum(row.count or 0 for row in printed.missing)
    if not missing and counted_missing:
        missing = counted_missing / (counted_missing + sum(v.count or 0 for v in printed.values))
    if total <= 0 or min(abs(total - 1), abs(total + missing - 1)) > tolerance:
        raise InputError(
            f"{printed.span}: the shares sum to {100 * total:.1f}%, not 100%. Look for a mistyped "
            'or missing stratum. Put non-response in a row named "missing".'
        )
    return 1 - missing


def _check_intervals(printed: PrintedGroup, table: Table) -> None:
    rows = zip(table.labels, table.shares, table.lower, table.upper, strict=True)
    for label, share, lower, upper in rows:
        where = f'{printed.place(label)}: stratum "{label.text}"'
        if share > 1 + 1e-9 or upper > 1.05:
            raise InputError(f"{where} has a share or bound above 100%. Check the numbers.")
        if math.isnan(lower) != math.isnan(upper):
            raise InputError(f"{where} has only one end of its interval. Give both or neither.")
        if share < lower - 1e-9 or share > upper + 1e-9:
            raise InputError(
                f"{where} has the share {100 * share:g}%, outside its interval "
                f"({100 * lower:g}%, {100 * upper:g}%). Check the three numbers and their order."
            )


def _interval_sizes(table: Table) -> np.ndarray:
    return np.array(
        [
            effective_size(share, lower, upper) if 0 < share < 1 and lower < upper else np.nan
            for share, lower, upper in zip(table.shares, table.lower, table.upper, strict=True)
        ]
    )


def _difference(printed: PrintedGroup, table: Table) -> Table:
    """Turn `1+, 2+, 5+` (or `≤1, ≤3`) into strata that do not overlap."""
    at_least = table.labels[0].high is None
    below = 1 - table.shares if at_least else table.shares
    for (first, second), step in zip(itertools.pairwise(table.labels), np.diff(below), strict=True):
        if step < 0 or first.order == second.order:
            raise InputError(
                f'{printed.place(second)}: "{second.text}" overlaps "{first.text}" in row '
                f"{first.row}, and their shares are not cumulative. Write ranges such as 1-2."
            )
    # Each cut is the lower end of the stratum above it; the stratum below ends just short.
    ends = [end for label in table.labels if (end := label.low or label.high)]
    starts = [e if at_least else dataclasses.replace(e, excluded=not e.excluded) for e in ends]
    stops = [dataclasses.replace(start, excluded=not start.excluded) for start in starts]
    rows = [label.row for label in table.labels]
    labels = [
        Label(_spell(low, high), row, low, high)
        for low, high, row in zip([None, *starts], [*stops, None], [rows[0], *rows], strict=True)
    ]
    shares = np.diff([0, *below, 1])
    keep = slice(1 if at_least and shares[0] < 1e-9 else 0, None)
    unknown = np.full(len(shares), np.nan)[keep]
    table.notes.append("The strata are cumulative, so each was reduced to its own share.")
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
