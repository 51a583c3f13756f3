"""A column of an R data frame as the text that R shows, with any value labels."""

import datetime
import functools
import math
import zoneinfo
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jagswrap.core.errors import InputError
from jagswrap.inputs.files.cells import as_text
from jagswrap.inputs.files.packages.r_objects import RFile

if TYPE_CHECKING:
    from rdata.parser import RObject

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


@dataclass
class Column:
    cells: list[str]
    labels: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_column(file: RFile, node: "RObject", heading: str) -> Column | None:
    """None for a column that is no vector of logicals, numbers or strings."""
    values = file.vector(node)
    if values is None:
        return None
    attributes, place = file.attributes(node), f'{file.name}, column "{heading}"'
    classes, column = file.strings(attributes.get("class")), Column([])
    show: Callable[[Any], str] = _plain
    if "factor" in classes:
        show = dict(enumerate(map(as_text, file.strings(attributes["levels"])), 1)).__getitem__
    elif "Date" in classes:
        show = _date
    elif "POSIXct" in classes:
        zone = _zone(file.strings(attributes.get("tzone")), place)
        show = functools.partial(_day, zone=zone)
        if zone is None:
            column.notes.append(f"{place} has no time zone. As in R, this computer's was used.")
    elif "yearmon" in classes:
        show = _month
    elif "integer64" in classes:  # its bits are kept in doubles
        values = np.ma.masked_equal(values.data.view(np.int64), np.iinfo(np.int64).min)
    elif "difftime" in classes:
        units = "".join(file.strings(attributes.get("units")))
        column.notes.append(f"{place} counts {units}. Check that --unit agrees.")
    else:
        column.labels = _labels(file, attributes.get("labels") or attributes.get("value.labels"))
        values = _without_declared_missing(file, values, attributes)
    present = ~np.ma.getmaskarray(values)
    codes, distinct = pd.factorize(values.data[present])
    cells = np.full(len(values), "", dtype=object)
    cells[present] = np.array(list(map(show, distinct.tolist())), dtype=object)[codes]
    column.cells = cells.tolist()
    return column


def _plain(value: object) -> str:
    if isinstance(value, float) and not value.is_integer():
        value = float(f"{value:.15g}")  # R shows 0.1 * 3 * 10 as 3
    return str(value).upper() if isinstance(value, bool) else as_text(value)


def _labels(file: RFile, node: "RObject | None") -> dict[str, str]:
    """haven keeps the codes as a vector, whose names are the labels."""
    if node is None or (codes := file.vector(node)) is None:
        return {}
    pairs = zip(codes.tolist(), file.strings(file.attributes(node).get("names")), strict=False)
    return {_plain(code): as_text(label) for code, label in pairs if code is not None}


def _without_declared_missing(
    file: RFile, values: np.ma.MaskedArray, attributes: dict[str, "RObject"]
) -> np.ma.MaskedArray:
    """SPSS's own missing values, which haven keeps beside the codes, and is.na() finds."""
    for name in attributes.keys() & {"na_values", "na_range"}:
        if (declared := file.vector(attributes[name])) is None:
            continue
        if name == "na_values":
            missing = np.isin(values.data, declared.compressed())
        else:
            missing = (declared[0] <= values.data) & (values.data <= declared[1])
        values = np.ma.masked_where(missing, values)
    return values


def _zone(tzone: list[str], place: str) -> datetime.tzinfo | None:
    if not tzone or not tzone[0]:
        return None
    try:
        return zoneinfo.ZoneInfo(tzone[0])
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f'{place}: the time zone "{tzone[0]}" is not known. In R, make dates of the column '
            "with as.Date(format(x))."
        ) from None


def _day(seconds: float, zone: datetime.tzinfo | None) -> str:
    try:
        moment = _EPOCH + datetime.timedelta(seconds=math.floor(seconds))
        return moment.astimezone(zone).date().isoformat()
    except (OverflowError, ValueError, OSError):
        return "out of range"  # as a number, it could pass for another form of date


def _date(days: float) -> str:
    return _day(days * 86_400, datetime.UTC)


def _month(years: float) -> str:
    """zoo counts years, with a twelfth for each month."""
    year, month = divmod(round(years * 12), 12)
    return f"{year}-{month + 1:02}"
