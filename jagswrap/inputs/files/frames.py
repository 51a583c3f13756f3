"""A table that was typed in Python, as a DataFrame."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd
from pandas.api.types import is_list_like

from jagswrap.core.errors import InputError

_NAME = "jagswrap_name"


def frame_name(frame: pd.DataFrame) -> str:
    """For messages: what the user passed."""
    return str(frame.attrs.get(_NAME, "the DataFrame"))


def as_frame(table: Any, keyword: str) -> Any:
    """A dict becomes a DataFrame. A path, a DataFrame or None stays as it is."""
    if table is None or isinstance(table, str | os.PathLike | pd.DataFrame):
        return table
    if not isinstance(table, Mapping):
        raise InputError(
            f"`{keyword}` must be a path, a DataFrame or a dict; got {type(table).__name__}."
            + " In R, give a data frame, or a named vector inside as.list()." * is_list_like(table)
        )
    frame = _from_dict(table, keyword)
    frame.attrs[_NAME] = "the dict"
    return frame


def _from_dict(table: Mapping[Any, Any], keyword: str) -> pd.DataFrame:
    """A dict holds columns, or one figure for each category."""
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
