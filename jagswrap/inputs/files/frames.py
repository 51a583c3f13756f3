"""A table that was typed in Python, as a DataFrame."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from pandas.api.types import is_list_like

from jagswrap.errors import InputError


def as_frame(table: Any, keyword: str) -> Any:
    """A dict holds columns, or one figure for each category. Anything else stays as it is."""
    if not isinstance(table, Mapping):
        return table
    example = 'such as {"category": ["0-2", "3+"], "count": [115, 185]}'
    if not table:
        raise InputError(f"`{keyword}` is an empty dict. Give its columns, {example}.")
    lengths = {name: len(value) for name, value in table.items() if is_list_like(value)}
    if not lengths:
        return _by_category(table)
    by_label = all(isinstance(value, Mapping | pd.Series) for value in table.values())
    if len(set(lengths.values())) > 1 and not by_label:
        found = ", ".join(f'"{name}" has {length}' for name, length in lengths.items())
        raise InputError(f"The columns of `{keyword}` must be equally long, but {found}.")
    try:
        return pd.DataFrame(dict(table))
    except (ValueError, TypeError):
        raise InputError(f"Each value of `{keyword}` must be one column, {example}.") from None


def _by_category(figures: Mapping[Any, Any]) -> pd.DataFrame:
    """The figures get no heading, so arithmetic decides between counts and percentages."""
    return pd.DataFrame(list(figures.items()), dtype=object)
