"""Fixed-width files with a Stata dictionary, as the NSFG and DHS's flat files are published."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.cells import Grid
from jagswrap.inputs.files.text import NamedPath, decode, read_bytes

_TYPE = r"(?:(?:byte|int|long|float|double|str\d*)\s+)?"
_INFILE = re.compile(
    rf"_column\(\s*(\d+)\s*\)\s*{_TYPE}(\w+)\s*(?::\s*\w+\s+)?%(\d+)(?:\.(\d+))?[fgesS]"
)
_INFIX = re.compile(rf"{_TYPE}([A-Za-z_]\w*)\s+(?:1\s*:\s*)?(\d+)(?:\s*-\s*(\d+))?\s*(?:$|/?\*|//)")
_NO_FIELD = re.compile(
    r"in(?:file|fix)\b|dictionary\b|[*{}]|//|/\*|1 lines$|_lrecl|_lines?\(1\)$|$"
)


class _Field(NamedTuple):
    place: slice
    decimals: int = 0  # implied, where the file has no point


def dictionary_beside(path: Path) -> Path | None:
    stem, found = re.subn(r"(?i)\.(?:dat|raw)(?:\.gz)?$", "", path.name)
    candidates = (path.with_name(stem + suffix) for suffix in (".dct", ".DCT")) if found else ()
    return next((candidate for candidate in candidates if candidate.is_file()), None)


def _fields(dictionary: NamedPath) -> dict[str, _Field]:
    name, fields = dictionary.name, {}
    text = decode(read_bytes(dictionary.path, 20, name), name)[0]
    for number, line in enumerate(text.split("\n"), start=1):
        if match := _INFILE.match(line.strip()):
            start = int(match[1]) - 1
            fields[match[2]] = _Field(slice(start, start + int(match[3])), int(match[4] or 0))
        elif match := _INFIX.match(line.strip()):
            fields[match[1]] = _Field(slice(int(match[2]) - 1, int(match[3] or match[2])))
        elif not _NO_FIELD.match(line.strip()):
            raise refusal("files.dictionary-line", source=name, line=number)
    return fields


def read_fixed_width(
    path: Path, file_name: str, dictionary: NamedPath, wanted: Callable[[str], bool]
) -> Grid:
    fields = _fields(dictionary)
    width = max((field.place.stop for field in fields.values()), default=0)
    columns: dict[str, list[str]] = {name: [] for name in fields if wanted(name)}
    try:
        with path.open("rb") as file:
            for number, line in enumerate(file, start=1):
                line = line.rstrip(b"\r\n\x1a ")
                if len(line) > width + 20:
                    raise refusal(
                        "files.record-too-long",
                        source=file_name,
                        row=number,
                        length=len(line),
                        width=width,
                    )
                for name, cells in columns.items() if line else ():
                    cell = line[fields[name].place].decode("latin-1").strip()
                    if fields[name].decimals and re.fullmatch(r"-?\d+", cell):
                        cell = str(int(cell) / 10 ** fields[name].decimals)
                    cells.append(cell)
    except OSError as error:
        raise refusal("files.unreadable", path=str(path), cause=str(error)) from None
    return Grid(file_name, list(columns), all_columns=list(fields)).fill(columns.values())
