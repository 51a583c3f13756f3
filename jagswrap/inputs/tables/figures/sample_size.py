"""The sample sizes that a table prints, and those that were given: one for all, or one for each."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.names import option
from jagswrap.core.options.values import SampleSizes
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import sizes_in, weighting_in
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.vocabulary import has

# Above these, a total is taken to be the size of a population, not of a sample.
MOST_PEOPLE, MOST_WEIGHTED = 1_000_000, 50_000


def stated_size(block: Block, columns: range, alone: bool, title: str) -> tuple[float, str] | None:
    """The N printed for these columns, with the words beside it. The nearest and crudest wins."""
    stated = []
    for entry in [*block.of_kind("size"), *block.of_kind("total"), None, *block.sizes]:
        if entry is None:
            texts = [block.heading] * alone + [" ".join(block.columns[at]) for at in columns]
            stated += [(size, "n") for text in texts for size in sorted(sizes_in(text))]
            continue
        for cell in entry.cells if alone else entry.cells[columns.start : columns.stop]:
            figures = read_figures(cell)
            for number in figures.numbers if figures else []:
                size = max(number.value, number.other or 0)
                is_all = entry.kind == "total" and (abs(size - 100) <= 3 or size <= 1.03)
                if not is_all and not number.percent and (size % 1 == 0 or entry.text) and size > 1:
                    stated.append((size, entry.text))
                    break
    stated += [(size, "n") for size in sizes_in(title) if alone and len(sizes_in(title)) == 1]
    return min(stated, key=lambda pair: weighting_in(pair[1]) == "weighted", default=None)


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
