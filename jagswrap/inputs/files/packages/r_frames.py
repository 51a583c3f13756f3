"""The data frame in an .rds, .rda or .RData file."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from jagswrap.core.errors import InputError
from jagswrap.core.wording import quoted
from jagswrap.inputs.files.cells import as_text
from jagswrap.inputs.files.packages.r_columns import read_column
from jagswrap.inputs.files.packages.r_objects import RFile, kind
from jagswrap.inputs.files.text import guess_note

if TYPE_CHECKING:
    from rdata.parser import RObject

_KINDS = {"VEC": "a list", "CLO": "a function", "ENV": "an environment", "NILVALUE": "NULL"}
_SAVE = "In R, save the data frame alone with saveRDS(), or write it as CSV."


@dataclass
class RFrame:
    name: str
    header: list[str] = field(default_factory=list)  # R allows two columns of one name
    columns: list[list[str]] = field(default_factory=list)
    all_columns: list[str] = field(default_factory=list)
    value_labels: dict[str, dict[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_r_frame(
    content: bytes,
    name: str,
    most_megabytes: int,
    encoding: str | None,
    sheet: str | None,
    wanted: Callable[[str], bool],
) -> RFrame:
    """`sheet` names a data frame of a workspace."""
    try:
        file = RFile(content, name, most_megabytes, encoding)
        if file.is_workspace:
            title, node = _choose(file, sheet)
            frame = RFrame(f"{title} in {name}", notes=[f'{name}: "{title}" was read.'])
        elif _is_frame(file, file.root):
            frame, node = RFrame(name), file.root
        else:
            raise InputError(f"{name} holds {_what(file, file.root)}, not a data frame. {_SAVE}")
        _fill(frame, file, node, wanted)
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged file fails in many ways, in the parser and after it
        raise InputError(
            f"{name} is damaged, or holds something that cannot be read, such as a raw vector. "
            f"{_SAVE}"
        ) from None
    frame.notes += guess_note(name, file.guessed)
    return frame


def _is_frame(file: RFile, node: "RObject") -> bool:
    return "data.frame" in file.strings(file.attributes(node).get("class"))


def _what(file: RFile, node: "RObject") -> str:
    attributes = file.attributes(node)
    if classes := file.strings(attributes.get("class")):
        return f'an object of class "{classes[0]}"'
    return "a matrix" if "dim" in attributes else _KINDS.get(kind(node), "a vector")


def _choose(file: RFile, sheet: str | None) -> tuple[str, "RObject"]:
    objects = dict(file.pairs(file.root))
    frames = [title for title, node in objects.items() if _is_frame(file, node)]
    if not frames:
        held = quoted(list(objects)[:20]) or "nothing"
        raise InputError(f"{file.name} has no data frame. It holds {held}. {_SAVE}")
    if sheet is None and len(frames) > 1:
        raise InputError(
            f"{file.name} has {len(frames)} data frames: {quoted(frames)}. Name one with --sheet, "
            "or save it alone with saveRDS()."
        )
    if sheet is not None and sheet not in frames:
        raise InputError(
            f'{file.name} has no data frame "{sheet}". It has {quoted(frames)}. Name one with '
            "--sheet."
        )
    title = sheet or frames[0]
    return title, objects[title]


def _fill(frame: RFrame, file: RFile, node: "RObject", wanted: Callable[[str], bool]) -> None:
    attributes = file.attributes(node)
    headings = map(as_text, file.strings(attributes.get("names")))
    columns = list(zip(headings, file.elements(node) or [], strict=True))
    if not columns:
        raise InputError(f"{frame.name} has no columns. Check that it is the right file.")
    if wanted("") and file.strings(attributes.get("row.names")):
        columns.insert(0, ("", attributes["row.names"]))  # as write.csv does
    for heading, values in columns:
        if not wanted(heading):
            frame.all_columns.append(heading)
        elif _is_matrix(file, values) or not (column := read_column(file, values, heading)):
            frame.all_columns.append(f"{heading} (a list or matrix)")
            frame.notes.append(
                f'{frame.name}: column "{heading}" is a list, a matrix or the like, and was left '
                "out. To use it, make a plain vector of it in R."
            )
        else:
            frame.all_columns.append(heading)
            frame.header.append(heading)
            frame.columns.append(column.cells)
            frame.notes += column.notes
            if column.labels:
                frame.value_labels[heading] = column.labels
    if len(set(map(len, frame.columns))) > 1:
        raise InputError(f"{frame.name} has columns of unequal length. Make it again in R.")


def _is_matrix(file: RFile, node: "RObject") -> bool:
    """One of a single column, as scale() gives, serves as a vector."""
    dim = file.attributes(node).get("dim")
    sizes = None if dim is None else file.vector(dim)
    return sizes is not None and math.prod(sizes.tolist()[1:]) != 1
