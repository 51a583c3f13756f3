"""Take arguments in the types that R's reticulate, NumPy and pandas give them."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_args

import numpy as np
import pandas as pd

from jagswrap.core.errors import as_whole, refusal
from jagswrap.core.messages import Message, message
from jagswrap.core.options.declare import Declared, Option
from jagswrap.core.processes import is_called_from_r
from jagswrap.inputs.files.frames import as_frame

R_INTEGER_NA = -(2**31)  # reticulate passes it on as this number
_MODEL_VALUES = ("data", "inits")
_LISTS_OF_COLUMNS = ("by", "cox", "cox_strata")
_MOST_NAMES = 100
_RENAMED_BY_R = re.compile(r"X\.|X\d+\.|.*\.\.N\.+\d")  # once "%", "<2", "3-5" or "Port (N=100)"


def taken(value: Any, declared: Declared) -> Any:
    option = declared.option
    if option.required and value is None:
        raise refusal("api.required", name=option.name)
    if option.reads == "table":
        return as_frame(_with_missing(value), option.name)
    if option.name == "inits" and callable(value):
        function = functools.partial(_from_r_function, value) if is_called_from_r() else value
        return lambda chain: _with_missing(function(chain))
    if option.name in _MODEL_VALUES:
        return _with_missing(value)
    if option.metavar == "COLUMN" or option.name in _LISTS_OF_COLUMNS:
        _require_names(value, option)
    value = _plain(value)
    return as_whole(value) if int in get_args(declared.type) else value


def _require_names(value: Any, option: Option[Any]) -> None:
    """R's functions take a column itself, as in `weights = survey$w`."""
    parts = [] if value is None else list(value) if pd.api.types.is_list_like(value) else [value]
    is_text = option.metavar != "COLUMN" or all(isinstance(part, str) for part in parts)
    if len(parts) > _MOST_NAMES or not is_text:
        raise refusal("api.values-for-a-column", name=option.name)


def _from_r_function(function: Callable[..., Any], chain: int) -> Any:
    """rjags numbers chains from 1, and lets the function take no number at all."""
    advice = message("api.chains-from-zero")
    try:
        values = function(chain)
    except RuntimeError as error:  # reticulate shows no R function's signature
        if str(error).startswith("unused argument"):
            return function()
        raise refusal("api.inits-failed", chain=chain, cause=str(error), advice=advice) from None
    if isinstance(values, dict) and not chain and not all(map(np.size, values.values())):
        raise refusal("api.inits-empty", advice=advice)
    return values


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


def lost_on_the_way(given: Mapping[str, Any]) -> list[Message]:
    """Cautions about what reticulate changes before jagswrap can see it."""
    if not is_called_from_r():
        return []
    columns = [column for value in given.values() for column in _columns(value)]
    printed = _columns([given.get("table"), given.get("surveys")])
    found = {
        "api.renamed-by-r": [name for name, _ in printed if _RENAMED_BY_R.match(name)],
        "api.logical-na": [name for name, values in columns if _may_have_lost_na(values)],
        "api.times-in-utc": [name for name, values in columns if _has_time_of_day(values)],
    }
    return [message(id, columns=names) for id, names in found.items() if names]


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
