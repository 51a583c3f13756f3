"""What confirms one group's figures, its name and its top category."""

import re

import numpy as np

from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.headings import sizes_in
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.proof import UNCHECKED, Standing, assumed, confirmed, stated
from jagswrap.inputs.tables.shares import Table, is_cumulative, position
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.inputs.vocabulary import has

MOST_IN_A_TYPED_TOP = 0.03  # real answers thin out before they end
_LONGEST_TAIL = 4  # the mean of an open category, in multiples of its start


def check_totals(found: list[GroupFields], context: str) -> None:
    """The groups' counts may add up to another column, row by row, or to a printed N."""
    counts = [one.count for one in found if one.count and not one.error]
    values, sizes = [count.values for count in counts], sizes_in(context)
    whole = sum(count.values.sum() + count.missing for count in counts)
    if len(counts) > 2 and any(np.array_equal(2 * one, sum(values)) for one in values):
        check = "total column"
    else:
        check = "total" if whole in sizes else ""
    for count in counts:
        count.check = count.check or check


def of_figures(
    one: GroupFields, table: Table, sizes: list[float], size_from: Standing
) -> dict[str, Standing]:
    """`sizes` are the Ns that were printed or given. `size_from` is the standing of the one that
    serves if there are no counts."""
    count, share, check = one.count, one.share, ""
    if count:
        printed = [*sizes, *([] if count.denominators is None else count.denominators)]
        adds_up = {count.values.sum(), count.values.sum() + count.missing} & set(printed)
        check = count.check or ("total" if adds_up else "")
    of_counts = confirmed(check) if check else UNCHECKED
    proportions = of_counts
    if share and one.base is None:  # the percentages are all that gives the proportions
        is_whole = share.sums_to_all(0) and not is_cumulative(table.labels)
        is_whole &= bool(count or share.size) or not has(share.heading, "outcome")  # or by chance
        proportions = confirmed("sum of percentages") if is_whole else UNCHECKED
    if one.interval:
        size = stated("intervals")
    else:
        size = of_counts if count and size_from.source != "option" else size_from
    return {"counts": proportions, "size": size}


def of_summaries(summaries: Summaries, table: Table | None) -> Standing:
    """A mean or a median must lie where the categories beside it allow."""
    if table is None or not (summaries.mean or summaries.quantiles):
        return UNCHECKED

    def value(end: End, more: float = 0) -> float:
        return (end.value + more) * MONTHS[end.unit or table.unit or "years"]

    shares = table.shares / table.shares.sum()
    lows = np.array([max(0, position(label, table.unit)[0]) for label in table.labels])
    ends = (label.high for label in table.labels)
    highs = np.array([value(end, end.step) if end else np.nan for end in ends])
    agrees = []
    if mean := summaries.mean:
        most = shares @ np.where(np.isnan(highs), _LONGEST_TAIL * lows, highs)
        agrees.append(0.9 * shares @ lows <= value(mean) <= most)
    for level, figure in summaries.quantiles.items():
        first, last = np.searchsorted(shares.cumsum()[:-1], [level - 0.02, level + 0.02])
        agrees.append(lows[first] <= value(figure, figure.step) and not value(figure) > highs[last])
    return confirmed("categories") if all(agrees) else UNCHECKED


def of_name(name: str, is_spaced: bool, one: GroupFields | None = None) -> Standing:
    if re.search(r"(?:^|, )column \d+$", name):
        return assumed("position")
    figures = read_figures(name)
    is_a_number = re.fullmatch(r"(?!(?:19|20)\d\d$)\d[\d,]*\.?\d+%?", name)
    if figures and (is_a_number or re.match(r"n[(±]", figures.form)):
        return UNCHECKED  # a row of figures may have been taken for the headings
    if is_spaced and re.fullmatch(r"[a-z]+ [^,]* [A-Z]\w+", name):
        return UNCHECKED  # it may begin with the end of another heading
    count = one and one.count
    is_own = count and count.size in (count.values.sum(), count.values.sum() + count.missing)
    return confirmed("total") if is_own else stated("heading")


def of_top(table: Table, is_typed: bool) -> Standing:
    """A top category of one value is what remains when "≥" or the last row is lost."""
    top = table.labels[-1]
    is_one_value = top.low is not None and top.low == top.high
    is_doubtful = not is_typed or table.shares[-1] > MOST_IN_A_TYPED_TOP
    return assumed("one value") if is_one_value and is_doubtful else stated("label")
