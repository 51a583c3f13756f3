"""The data frame in an .rds, .rda or .RData file, with each cell as the text that R shows."""

import datetime
import functools
import math
import zoneinfo
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import message
from jagswrap.inputs.files.cells import Grid, as_text
from jagswrap.inputs.files.packages.r_objects import RFile, kind
from jagswrap.inputs.files.text import guess_note

if TYPE_CHECKING:
    from rdata.parser import RObject

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


def read_r_frame(
    content: bytes,
    name: str,
    most_megabytes: int,
    encoding: str | None,
    sheet: str | None,
    wanted: Callable[[str], bool],
) -> Grid:
    """`sheet` names a data frame of a workspace."""
    try:
        file = RFile(content, name, most_megabytes, encoding)
        if file.is_workspace:
            title, node = _choose(file, sheet)
            frame = Grid(f"{title} in {name}", [])
            frame.messages.append(message("files.frame-read", source=name, title=title))
        elif _is_frame(file, file.root):
            frame, node = Grid(name, []), file.root
        else:
            attributes = file.attributes(file.root)
            held = "matrix" if "dim" in attributes else kind(file.root)
            classes = file.strings(attributes.get("class"))
            raise refusal("files.not-a-frame", source=name, classes=classes, kind=held)
        _fill(frame, file, node, wanted)
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged file fails in many ways, in the parser and after it
        raise refusal("files.bad-r", source=name) from None
    frame.messages += guess_note(name, file.guessed)
    return frame


def _is_frame(file: RFile, node: "RObject") -> bool:
    return "data.frame" in file.strings(file.attributes(node).get("class"))


def _choose(file: RFile, sheet: str | None) -> tuple[str, "RObject"]:
    objects = dict(file.pairs(file.root))
    frames = [title for title, node in objects.items() if _is_frame(file, node)]
    if not frames:
        raise refusal("files.no-frames", source=file.name, names=list(objects)[:20])
    if sheet is None and len(frames) > 1:
        raise refusal("files.several-frames", source=file.name, frames=frames)
    if sheet is not None and sheet not in frames:
        raise refusal("files.no-frame", source=file.name, sheet=sheet, frames=frames)
    title = sheet or frames[0]
    return title, objects[title]


def _fill(frame: Grid, file: RFile, node: "RObject", wanted: Callable[[str], bool]) -> None:
    attributes = file.attributes(node)
    headings = map(as_text, file.strings(attributes.get("names")))
    columns = list(zip(headings, file.elements(node) or [], strict=True))
    if not columns:
        raise refusal("files.no-columns", source=frame.name)
    if wanted("") and file.strings(attributes.get("row.names")):
        columns.insert(0, ("", attributes["row.names"]))  # as write.csv does
    kept, frame.all_columns = [], []
    for heading, values in columns:
        if not wanted(heading):
            frame.all_columns.append(heading)
        elif (
            _is_matrix(file, values) or (cells := read_column(file, values, heading, frame)) is None
        ):
            frame.all_columns.append(f"{heading} (a list or matrix)")
            frame.messages.append(
                message("files.column-left-out", source=frame.name, heading=heading)
            )
        else:
            frame.all_columns.append(heading)
            frame.header.append(heading)
            kept.append(cells)
    if len(set(map(len, kept))) > 1:
        raise refusal("files.uneven-frame", source=frame.name)
    frame.fill(kept)


def _is_matrix(file: RFile, node: "RObject") -> bool:
    """One of a single column, as scale() gives, serves as a vector."""
    dim = file.attributes(node).get("dim")
    sizes = None if dim is None else file.vector(dim)
    return sizes is not None and math.prod(sizes.tolist()[1:]) != 1


def read_column(file: RFile, node: "RObject", heading: str, grid: Grid) -> list[str] | None:
    """None for a column that is no vector of logicals, numbers or strings.

    Its labels and messages are added to the grid.
    """
    values = file.vector(node)
    if values is None:
        return None
    attributes = file.attributes(node)
    classes = file.strings(attributes.get("class"))
    show: Callable[[Any], str] = _plain
    if "factor" in classes:
        show = dict(enumerate(map(as_text, file.strings(attributes["levels"])), 1)).__getitem__
    elif "Date" in classes:
        show = _date
    elif "POSIXct" in classes:
        zone = _zone(file.strings(attributes.get("tzone")), file.name, heading)
        show = functools.partial(_day, zone=zone)
        if zone is None:
            grid.messages.append(message("files.no-time-zone", source=file.name, column=heading))
    elif "yearmon" in classes:
        show = _month
    elif "integer64" in classes:  # its bits are kept in doubles
        values = np.ma.masked_equal(values.data.view(np.int64), np.iinfo(np.int64).min)
    elif "difftime" in classes:
        units = "".join(file.strings(attributes.get("units")))
        grid.messages.append(
            message("files.difftime", source=file.name, column=heading, units=units)
        )
    else:
        if labels := _labels(file, attributes.get("labels") or attributes.get("value.labels")):
            grid.value_labels[heading] = labels
        if label := file.strings(attributes.get("label")):
            grid.column_labels[heading] = as_text(label[0])
        values = _without_declared_missing(file, values, attributes)
    present = ~np.ma.getmaskarray(values)
    codes, distinct = pd.factorize(values.data[present])
    cells = np.full(len(values), "", dtype=object)
    cells[present] = np.array(list(map(show, distinct.tolist())), dtype=object)[codes]
    return list(cells)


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


def _zone(tzone: list[str], name: str, heading: str) -> datetime.tzinfo | None:
    if not tzone or not tzone[0]:
        return None
    try:
        return zoneinfo.ZoneInfo(tzone[0])
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise refusal(
            "files.unknown-time-zone", source=name, column=heading, zone=tzone[0]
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
