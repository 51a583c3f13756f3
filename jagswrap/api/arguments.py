"""Take arguments in the types that R's reticulate, NumPy and pandas give them."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any, get_args

import numpy as np
import pandas as pd

from jagswrap.errors import abridged, as_whole
from jagswrap.inputs.files.frames import as_frame
from jagswrap.options.declare import Declared

R_INTEGER_NA = -(2**31)  # reticulate passes it on as this number
_MODEL_VALUES = ("data", "inits")
_NULLABLE = "options(reticulate.pandas_use_nullable_dtypes = TRUE)"


def is_called_from_r() -> bool:
    return "rpycall" in sys.modules  # reticulate's own module


def taken(value: Any, declared: Declared) -> Any:
    option = declared.option
    if option.reads == "table":
        return as_frame(_with_missing(value), option.name)
    if option.name == "inits" and callable(value):
        return lambda chain: _with_missing(value(chain))
    if option.name in _MODEL_VALUES:
        return _with_missing(value)
    value = _plain(value)
    return as_whole(value) if int in get_args(declared.type) else value


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic | pd.Index):
        return value.tolist()
    if isinstance(value, dict):
        return {name: _plain(one) for name, one in value.items()}
    return value


def _with_missing(value: Any) -> Any:
    """With NaN for R's missing whole numbers. The caller's objects are left as they are."""
    if isinstance(value, pd.DataFrame):
        columns = [at for at in range(value.shape[1]) if _has_r_missing(value.iloc[:, at])]
        value = value.copy() if columns else value
        for at in columns:
            column = value.iloc[:, at]
            value.isetitem(at, column.astype("Int64").mask(column == R_INTEGER_NA))
    elif isinstance(value, np.ndarray) and _has_r_missing(value):
        return np.where(value == R_INTEGER_NA, np.nan, value)
    elif type(value) is dict:
        return {name: _with_missing(one) for name, one in value.items()}
    elif type(value) is list:
        return [one if type(one) is float else _with_missing(one) for one in value]
    elif type(value) is int and value == R_INTEGER_NA:
        return np.nan
    return value


def _has_r_missing(values: pd.Series | np.ndarray) -> bool:
    return values.dtype == np.int32 and bool((values == R_INTEGER_NA).any())


def lost_on_the_way(given: Mapping[str, Any]) -> list[str]:
    """Warnings about what reticulate changes before jagswrap can see it."""
    if not is_called_from_r():
        return []
    columns = [column for value in given.values() for column in _columns(value)]
    logical = [f'"{name}"' for name, values in columns if _may_have_lost_na(values)]
    shifted = [f'"{name}"' for name, values in columns if _has_time_of_day(values)]
    warnings = []
    if logical:
        warnings.append(
            f"reticulate turns a logical NA into TRUE or FALSE, so any NA in "
            f"{abridged(logical, 5)} was lost. Convert it with as.integer(), or for a data frame "
            f"run {_NULLABLE}."
        )
    if shifted:
        warnings.append(
            f"reticulate gives times in UTC, which may have moved {abridged(shifted, 5)} to "
            'another day. Convert it with format(x, "%Y-%m-%d").'
        )
    return warnings


def _columns(value: Any) -> Iterator[tuple[str, Any]]:
    for part in value if isinstance(value, list) else [value]:
        if isinstance(part, dict | pd.DataFrame):
            yield from ((str(name), values) for name, values in part.items())


def _may_have_lost_na(values: Any) -> bool:
    """In a plain vector NA becomes TRUE, and in a matrix or a data frame, FALSE."""
    if isinstance(values, list):
        return any(one is True for one in values)
    return isinstance(values, pd.Series | np.ndarray) and values.dtype == bool and not values.all()


def _has_time_of_day(values: Any) -> bool:
    is_time = isinstance(values, pd.Series) and values.dtype.kind == "M"
    return is_time and bool((values.dropna() != values.dropna().dt.normalize()).any())
