"""A table from individual answers, with categories that are robust to heaping at 5 and 10."""

import itertools

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.labels import Label, read_label
from jagswrap.inputs.tables.shares import Table

# From 3 up, each category holds the answers that round to the same multiples of 5.
WHOLE_STARTS = np.array([1, 2, 3, 8, 13, 18, 23, 33, 43, 63, 103])
# Counts stay exact up to here. A top code or a heap would lie at one end of a wider category.
EXACT_COUNTS = 12
# In finer units, people also round to whole years.
YEAR_STARTS = np.array([0.2, 0.625, 1.5, 2.5, 7.5, 12.5, 17.5, 22.5, 32.5, 42.5])
LEVELS = (0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 0.95)


def _starts(answers: np.ndarray, unit: str | None, fewest: int) -> tuple[np.ndarray, bool]:
    """Where each category after the first begins, and whether answers are whole numbers."""
    above_one = answers[answers >= 1]  # whole years often come with fractions of the first
    whole = above_one.size > 0 and (above_one % 1 == 0).mean() > 0.8
    if unit is None:
        people = (answers[:, None] == np.arange(EXACT_COUNTS + 1)).sum(axis=0)
        exact = 1 + np.flatnonzero(np.minimum(people[:-1], people[1:]) >= fewest)
        return np.union1d(exact, WHOLE_STARTS), True
    if whole and unit == "years":
        return WHOLE_STARTS, True
    if np.median(answers) * MONTHS[unit] >= 12:
        starts = YEAR_STARTS * 12 / MONTHS[unit]
    else:
        starts = np.quantile(answers, LEVELS)
    starts = (
        np.floor(starts) + 1 if whole else np.array([float(f"{start:.3g}") for start in starts])
    )
    return np.unique(starts[starts > 0]), bool(whole)


def mean_variances(
    values: np.ndarray, weights: np.ndarray, units: np.ndarray, unit_strata: np.ndarray
) -> np.ndarray:
    """The linearised variance of each column's weighted mean, under the survey's design."""
    terms = weights[:, None] * (values - weights @ values / weights.sum()) / weights.sum()
    totals = np.array([np.bincount(units, column, len(unit_strata)) for column in terms.T]).T
    counts = np.bincount(unit_strata)
    means = np.array([np.bincount(unit_strata, column) for column in totals.T]).T / counts[:, None]
    centred = totals - np.where(counts[:, None] > 1, means, 0)[unit_strata]
    return (counts / np.maximum(counts - 1, 1))[unit_strata] @ centred**2


def _around(starts: np.ndarray, low: np.ndarray, top: np.ndarray) -> np.ndarray:
    """Starts that split none of the ranges which some people gave in place of a number."""
    ranges = np.unique(np.array([low, top])[:, ~np.isnan(top)], axis=1)
    ends = ranges[np.isfinite(ranges)]
    starts = np.union1d(starts, ends[(ends > 0) & (ends % 1 == 0)])
    splits = (ranges[0] < starts[:, None] - 1e-9) & (starts[:, None] + 1e-9 < ranges[1])
    return starts[~splits.any(axis=1)]


def binned(
    answers: np.ndarray,
    top: np.ndarray,
    counted: np.ndarray,
    unit: str | None,
    fewest: int = 0,
    cap: float = np.inf,
) -> tuple[list[Label], np.ndarray]:
    """The categories, and each answer's own. `top` ends the answers that are ranges.

    `unit` is None for counts, of which neighbours are kept apart only if `fewest` people gave each.
    """
    inside = answers[counted]
    starts, whole = _starts(inside, unit, fewest)
    starts = _around(starts, inside, top[counted])
    if not starts.size:
        raise refusal("fitting.ranges-overlap")
    starts = starts[: max(2, np.searchsorted(starts, inside.max(), "right") + 1)]
    if len(starts) > 2 and starts[-1] > max(inside.max(), cap - 1):  # empty, and beyond the model
        starts = starts[:-1]
    texts = [
        f"{low:g}-{high - 1:g}" if whole else f"{low:g} to <{high:g}"
        for low, high in itertools.pairwise([0, *starts])
    ]
    texts = [
        text.partition("-")[0] if len(set(text.split("-"))) == 1 and whole else text
        for text in texts
    ]
    labels = [label for text in [*texts, f"{starts[-1]:g}+"] if (label := read_label(text))]
    return labels, np.searchsorted(starts, answers, "right")


def tabulated(
    labels: list[Label],
    category: np.ndarray,
    weights: np.ndarray,
    units: np.ndarray,
    unit_strata: np.ndarray,
) -> Table:
    """Those with no weight are outside the group."""
    member = np.eye(len(labels))[category]
    shares = weights @ member / weights.sum()

    # Rao and Scott's mean design effect
    variance = mean_variances(member, weights, units, unit_strata)
    seen = shares > 0
    inverse = (variance[seen] / shares[seen]).sum() / max(1, seen.sum() - 1)
    size = min(np.count_nonzero(weights), 1 / max(inverse, 1e-12))
    unknown = np.full(len(labels), np.nan)
    return Table("", None, None, labels, shares, np.full(len(labels), size), unknown, unknown)
