"""A table that was typed in Python, as a DataFrame."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd
from pandas.api.types import is_list_like

from jagswrap.core.errors import refusal

_NAME = "jagswrap_name"


def frame_name(frame: pd.DataFrame) -> str:
    """For messages: what the user passed."""
    return str(frame.attrs.get(_NAME, "the DataFrame"))


def as_frame(table: Any, keyword: str) -> Any:
    """A dict becomes a DataFrame. A path, a DataFrame or None stays as it is."""
    if table is None or isinstance(table, str | os.PathLike | pd.DataFrame):
        return table
    if not isinstance(table, Mapping):
        kind, is_list = type(table).__name__, is_list_like(table)
        raise refusal("files.not-a-table", keyword=keyword, kind=kind, is_list=is_list)
    frame = _from_dict(table, keyword)
    frame.attrs[_NAME] = "the dict"
    return frame


def _from_dict(table: Mapping[Any, Any], keyword: str) -> pd.DataFrame:
    """A dict holds columns, or one figure for each category."""
    if not table:
        raise refusal("files.empty-dict", keyword=keyword)
    lengths = {str(name): len(value) for name, value in table.items() if is_list_like(value)}
    if not lengths:  # with no heading, so that arithmetic decides between counts and percentages
        return pd.DataFrame(list(table.items()), dtype=object)
    by_label = all(isinstance(value, Mapping | pd.Series) for value in table.values())
    if len(set(lengths.values())) > 1 and not by_label:
        raise refusal("files.uneven-dict", keyword=keyword, lengths=lengths)
    try:
        return pd.DataFrame(dict(table))
    except (ValueError, TypeError):
        raise refusal("files.nested-dict", keyword=keyword) from None


def with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """An index that says more than the rows' numbers becomes columns."""
    named = any(level is not None and level not in frame.columns for level in frame.index.names)
    if named or not pd.api.types.is_integer_dtype(frame.index):
        return frame.reset_index(allow_duplicates=True)
    return frame
