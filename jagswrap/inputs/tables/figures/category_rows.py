"""Which rows of a block are its categories, and whether the other rows can be ignored."""

import dataclasses
import itertools

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.labels import Label, read_labels, why_unreadable
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.shares import is_cumulative

MOST_CATEGORIES = 60


def without_subtotals(block: Block, source: str, messages: list[Message]) -> Block:
    """`1 or more` above `1` and `2+` adds nothing to them."""
    strata = block.of_kind("stratum")
    labels = read_labels([e.text for e in strata], [e.row for e in strata], block.heading)
    spans = [label.order if label else (np.nan, np.nan) for label in labels]
    for entry, (low, high) in zip(strata, spans, strict=True):
        inside = [
            span for span in spans if low <= span[0] and span[1] <= high and span != (low, high)
        ]
        ends_meet = (
            len(inside) > 1 and min(inside)[0] == low and max(span[1] for span in inside) == high
        )
        if (
            ends_meet
            and len(spans) > len(inside) + 1
            and not is_cumulative(list(filter(None, labels)))
        ):
            messages.append(
                message("tables.subtotal", source=source, row=entry.row, label=entry.text)
            )
            return dataclasses.replace(block, entries=[e for e in block.entries if e is not entry])
    return block


def without_parts(block: Block, source: str, messages: list[Message]) -> Block:
    """The rows below a category that add up to it are its parts, as DHS prints them."""
    kept, entries = [], list(block.entries)
    while entries:
        kept.append(entry := entries.pop(0))
        parts = list(itertools.takewhile(lambda one: one.kind == "other", entries))
        if entry.kind == "stratum" and parts[1:] and _adds_up(entry, parts):
            del entries[: len(parts)]
            messages += [
                message(
                    "tables.row-unused", source=source, row=one.row, label=one.text[:60], shares={}
                )
                for one in parts
            ]
    return dataclasses.replace(block, entries=kept)


def _adds_up(whole: Entry, parts: list[Entry]) -> bool:
    """In some column of counts, but for the rounding of weighted ones."""
    for cells in zip(whole.cells, *(one.cells for one in parts), strict=True):
        numbers = [one.numbers[0] for one in map(read_figures, cells) if one and one.numbers]
        total, *rest = [one.value for one in numbers] or [0]
        if len(numbers) == len(cells) and total >= 20 and abs(sum(rest) - total) <= 1:
            return True
    return False


def category_labels(block: Block) -> list[Label]:
    strata = block.of_kind("stratum")
    if len(strata) > MOST_CATEGORIES:
        row = strata[MOST_CATEGORIES].row
        raise RowError(row, "tables.too-many-categories", most=MOST_CATEGORIES)
    labels = read_labels([e.text for e in strata], [e.row for e in strata], block.heading)
    unread = [entry for entry, label in zip(strata, labels, strict=True) if label is None]
    for entry in unread + (block.of_kind("other") if len(strata) < 2 else []):
        raise RowError(entry.row, why_unreadable(entry.text))
    if len(strata) < 2:
        raise RowError(block.entries[0].row, "tables.too-few-categories", count=len(strata))
    return list(filter(None, labels))


def check_other_rows(others: list[Entry], one: GroupFields, size: float | None) -> None:
    """Any other row may be excluded only if the categories hold everyone without it."""
    if one.count is not None and one.count.values.sum() + one.count.missing == size:
        return
    for entry in others:
        cells = [figures for at in one.columns if (figures := read_figures(entry.cells[at]))]
        if not cells:
            continue
        smallest = min((number.value for figures in cells for number in figures.numbers), default=0)
        share = one.share
        if not share or not share.sums_to_all(0) or smallest <= 2 * share.rounding.sum() + 0.1:
            raise RowError(entry.row, why_unreadable(entry.text))
