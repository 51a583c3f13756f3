"""The sample sizes that a table prints, and those that were given: one for all, or one for each."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.names import option
from jagswrap.core.options.values import SampleSizes
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import sizes_in, weighting_in
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.proof import Standing, assumed, stated
from jagswrap.inputs.vocabulary import has

# Above these, a total is taken to be the size of a population, not of a sample.
MOST_PEOPLE, MOST_WEIGHTED = 1_000_000, 50_000
_IN_A_HEADING = stated("heading")


class PrintedSize(NamedTuple):
    people: float
    words: str  # beside it
    standing: Standing


def stated_size(block: Block, columns: range, alone: bool, title: str) -> PrintedSize | None:
    """The N printed for these columns, with the words beside it. The nearest and crudest wins."""
    found = []
    for entry in [*block.of_kind("size"), *block.of_kind("total"), None, *block.sizes]:
        if entry is None:
            found += [
                PrintedSize(size, "n", stated("label"))
                for size in sorted(sizes_in(block.heading))
                if alone
            ]
            texts = [" ".join(block.columns[at]) for at in columns]
            found += [
                _unless_footnoted(size, block, alone)
                for text in texts
                for size in sorted(sizes_in(text))
            ]
            continue
        for cell in entry.cells if alone else entry.cells[columns.start : columns.stop]:
            figures = read_figures(cell)
            for number in figures.numbers if figures else []:
                size = max(number.value, number.other or 0)
                is_all = entry.kind == "total" and (abs(size - 100) <= 3 or size <= 1.03)
                if not is_all and not number.percent and (size % 1 == 0 or entry.text) and size > 1:
                    found.append(PrintedSize(size, entry.text, stated("row")))
                    break
    if alone and len(sizes_in(title)) == 1:
        found.append(_unless_footnoted(sizes_in(title)[0], block, alone, assumed("caption")))
    return min(found, key=lambda one: weighting_in(one.words) == "weighted", default=None)


def _unless_footnoted(
    size: float, block: Block, alone: bool, standing: Standing = _IN_A_HEADING
) -> PrintedSize:
    """A variable's label, or a footnote on it, often says that only some were asked."""
    if not sizes_in(block.footnote) and not has(f"{block.heading} {block.footnote}", "among"):
        return PrintedSize(size, "n", standing)
    own = sizes_in(block.footnote) if alone else []
    return PrintedSize(own[0] if len(own) == 1 else size, "n", assumed("footnote"))


def refuse_population(people: float, words: str, row: int) -> None:
    most = MOST_WEIGHTED if weighting_in(words) == "weighted" else MOST_PEOPLE
    if people > most or has(words, "thousands"):
        raise RowError(row, "tables.population", people=people, heading=words.strip() or "n")


def _size(value: Any) -> float:
    try:
        size = float(value)
    except (TypeError, ValueError):
        raise refusal("tables.not-sizes", value=str(value)) from None
    require_positive(option.n, size)
    return size


def read_sizes(n: SampleSizes | None) -> float | list[float] | dict[str, float] | None:
    if n is None:
        return None
    if isinstance(n, Mapping):
        return {str(name): _size(size) for name, size in n.items()}
    if isinstance(n, str) and "=" in n:
        pairs = (entry.rpartition("=") for entry in re.split(r"(?<=\d),(?=[^=]*=)", n))
        return {name.strip(): _size(size) for name, _, size in pairs}
    if isinstance(n, str) and re.fullmatch(r"\d,\d{3}|\d\d,0\d\d", n):  # no group is so small
        return _size(n.replace(",", ""))
    sizes = list(map(_size, n.split(",") if isinstance(n, str) else np.atleast_1d(n).tolist()))
    return sizes[0] if len(sizes) == 1 else sizes


def one_size(n: SampleSizes | None) -> float | None:
    if not isinstance(size := read_sizes(n), float | None):
        raise refusal("tables.one-size-needed")
    return size


def sizes_by_group(
    sizes: list[float] | Mapping[str, float],
    groups: list[str | None],
    named: Callable[[str], str | None],
) -> dict[str | None, float]:
    by_group = (
        {named(text): size for text, size in sizes.items()}
        if isinstance(sizes, Mapping)
        else dict(zip(groups, sizes, strict=False))
    )
    if not len(sizes) == len(by_group) == len(groups):
        raise refusal("tables.sizes-unmatched", count=len(sizes), groups=groups)
    return by_group
