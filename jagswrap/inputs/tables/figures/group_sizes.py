"""The sample sizes of `--n`: one for all groups, or one for each."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.names import option
from jagswrap.core.options.values import SampleSizes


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
