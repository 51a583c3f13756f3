"""Build one group's Table from its counts, proportions and confidence intervals."""

import re

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.evidence import Printed, PrintedRow
from jagswrap.inputs.tables.figures.account import MISPRINT
from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.figures.fields import Field
from jagswrap.inputs.tables.figures.sample_size import PrintedSize, refuse_population
from jagswrap.inputs.tables.headings import weighting_in
from jagswrap.inputs.tables.labels import Label
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.tables.shares import Table, is_cumulative, position, with_sizes
from jagswrap.inputs.vocabulary import unmarked

MOST_UNANSWERED = 0.3


def build_table(
    block: Block,
    one: GroupFields,
    labels: list[Label],
    unit: str | None,
    stated: PrintedSize | None,
    options: TableSettings,
) -> tuple[Table, Printed]:
    count, share, row = one.count, one.share, labels[0].row
    cumulative, messages = is_cumulative(labels), list(one.messages)
    size = one.size or (stated.people if stated else None)
    if count and count.denominators is not None:
        size = float(count.denominators.max())
    answered, people, words = 1.0, size, stated.words if stated else ""
    percents: np.ndarray | None
    counts = None  # with that of non-response, where they give the sample size
    if share and not cumulative:
        answered = (
            1 - share.missing / share.scale
            if abs(share.values.sum() / share.scale - 1) > 0.005
            else 1
        )
        people = size and size * answered
    if count and cumulative:
        people = one.base or ((options.n or size or 0) - count.missing)
        if people <= 0:
            raise RowError(row, "tables.cumulative-needs-n")
    elif count:
        total = float(count.values.sum())
        if not total:
            raise RowError(row, "tables.all-zero")
        answered = total / (total + count.missing)
        if count.weighting != "weighted" or not size or weighting_in(words) == "weighted":
            people, words, counts = total, count.heading, np.append(count.values, count.missing)
            messages += _against_total(total + count.missing, total, one, size, labels)
    if share and (one.interval or one.base is None or one.is_weighted):
        shares = share.values / share.scale
        percents = np.append(shares, share.missing / share.scale)
    else:
        assert count is not None and people
        shares = count.values / (people if cumulative else count.values.sum())
        percents = np.append(shares, 0) if counts is None else None
        if cumulative:
            counts, percents = np.append(count.values, 0), None
    if share and count and (one.base is None or one.also) and not cumulative:
        messages.append(message("tables.weighted"))
    if share and not count and not cumulative:
        messages += _short_of_all(share, labels)
    if answered < 1 - MOST_UNANSWERED:
        messages.append(message("tables.few-answered", answered=answered))
    if options.n:
        people = options.n * answered
    elif people and not one.interval:
        refuse_population(people, words, row)
        if weighting_in(words) == "weighted":
            messages.append(message("tables.weighted-total", people=people))
    ends = np.full((len(labels), 2), np.nan)
    if one.interval:
        ends = one.interval.values / (
            share.scale if share else 100 if np.nanmax(one.interval.values) > 1 else 1
        )
        if re.search(r"\b90 ?%", one.interval.heading):
            ends = np.clip(shares[:, None] + (ends - shares[:, None]) * 1.96 / 1.645, 0, 1)
            messages.append(message("tables.90-percent-intervals"))
    order = sorted(range(len(labels)), key=lambda at: position(labels[at], unit))
    table = Table(
        options.source,
        None,
        unit,
        [labels[at] for at in order],
        shares[order],
        shares,
        ends[order, 0],
        ends[order, 1],
        messages,
    )
    n = None
    if people and not one.interval and (counts is None or cumulative or options.n):
        n = people / answered if options.n or (percents is not None and percents[-1]) else people
    printed = Printed(_printed_rows(block, labels, counts, percents, ends), n, one.is_weighted)
    is_asked = bool(options.n) or options.design_effect != 1
    return with_sizes(table, people, options.design_effect, is_asked), printed


def _short_of_all(share: Field, labels: list[Label]) -> list[Message]:
    """Where rounding cannot explain it, and the last category is not an open one."""
    total = 100 * (share.values.sum() + share.missing) / share.scale
    are_whole = not (np.round(100 * share.values / share.scale, 6) % 1).any()
    rounding = (0.5 if are_whole else 0.05) * len(labels)
    if 100 - total <= max(rounding, 0.5) or any(label.high is None for label in labels):
        return []
    return [message("tables.short-of-100", total=total)]


def _against_total(
    listed: float, counted: float, one: GroupFields, size: float | None, labels: list[Label]
) -> list[Message]:
    has_open_top = any(label.high is None for label in labels)
    if one.base and one.base - listed > 0.03 * one.base:
        covers_all = has_open_top and min(label.order[0] for label in labels) <= 0
        if not covers_all or listed < (1 - MOST_UNANSWERED) * one.base:
            raise RowError(
                labels[0].row,
                "tables.category-absent",
                total=listed / one.base,
                base=one.base,
                listed=listed,
            )
        size = one.base
    if not size or min(abs(size - listed), abs(size - counted)) <= 0.5:
        return []
    # The percentages confirm each count. They, or the labels, may show that no row is lost.
    is_complete = one.base and (has_open_top or one.base in (listed, counted))
    if is_complete and 1 - MOST_UNANSWERED <= listed / size <= 1 + MISPRINT:
        return [message("tables.some-unlisted", counted=counted, size=size)]
    return [message("tables.total-differs", counted=counted, size=size)]


def _printed_rows(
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
