"""Any tabular source as a header and rows of text: the one reader behind tables and records."""

import io
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import message
from jagswrap.inputs.files.archive import DataFile, is_packed, unpacked
from jagswrap.inputs.files.cells import FULL_WIDTH, Grid, as_text
from jagswrap.inputs.files.delimited import split, stream_columns
from jagswrap.inputs.files.frames import frame_name, with_index
from jagswrap.inputs.files.header import HEADER_WITHIN, HeaderScore, find_header
from jagswrap.inputs.files.packages.fixed_width import dictionary_beside, read_fixed_width
from jagswrap.inputs.files.packages.r_frames import read_r_frame
from jagswrap.inputs.files.packages.r_objects import MOST_R_MEGABYTES, is_r_data
from jagswrap.inputs.files.packages.statistical import STATISTICAL, read_statistical
from jagswrap.inputs.files.text import (
    R_SUFFIXES,
    NamedPath,
    Packed,
    PathLike,
    decode,
    guess_note,
    head_of,
    is_other_archive,
    read_bytes,
    source_name,
    stream_encoding,
)
from jagswrap.inputs.files.workbook import is_workbook, read_workbook

type Source = PathLike | pd.DataFrame

LARGE = 8_000_000  # bytes
_SEPARATORS = (",", ";", "\t", "|", "  ", " ")


class _Request(NamedTuple):
    score: HeaderScore
    most_megabytes: int
    encoding: str | None
    wanted: Callable[[str], bool]
    keep_codes: bool


def read_grid(
    source: Source,
    score: HeaderScore,
    most_megabytes: int,
    encoding: str | None = None,
    sheet: str | None = None,
    wanted: Callable[[str], bool] = lambda _: True,
    dictionary: PathLike | None = None,
    keep_codes: bool = False,
) -> Grid:
    """Read a source. `score` says how much a row looks like the header; 0 means not at all.

    Of a large file, or one from R, Stata, SPSS or SAS, only the `wanted` columns are read.
    `sheet` names a workbook's sheet, an archive's file or a workspace's data frame.
    `dictionary` is the Stata dictionary of a fixed-width file.
    With `keep_codes`, the caller applies the grid's `declared_missing` itself.
    """
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, frame_name(source), wanted)
    if not isinstance(source, str) and not hasattr(source, "__fspath__"):
        raise refusal("files.not-a-source", kind=type(source).__name__)
    name, path = source_name(source), Path(source).expanduser()
    dictionary = dictionary or dictionary_beside(path)
    named = NamedPath(Path(dictionary), source_name(dictionary)) if dictionary else None
    file = DataFile(path, name, path.suffix.lower(), sheet, named)
    request = _Request(score, most_megabytes, encoding, wanted, keep_codes)
    try:
        return _from_source(file, request)
    except MemoryError:
        raise refusal("files.no-memory", source=name) from None


def _from_source(file: DataFile, request: _Request) -> Grid:
    packed: Packed = file.path
    head, content = head_of(file.path), None
    if not head and not file.dictionary:  # a pipe, or a file that read_bytes will refuse
        head = content = read_bytes(file.path, request.most_megabytes, file.name)
        packed = io.BytesIO(content)
    if not is_packed(packed, head, file.suffix):
        return _from_content(content, file, request) if content else _from_file(file, request)
    with unpacked(packed, head, file, request.most_megabytes) as inner:
        grid = _from_file(inner, request)
    grid.messages[:0] = inner.messages
    return grid


def _from_file(file: DataFile, request: _Request) -> Grid:
    path, name, head = file.path, file.name, head_of(file.path)
    if file.dictionary:
        return read_fixed_width(path, name, file.dictionary, request.wanted)
    if file.suffix in STATISTICAL:
        return read_statistical(
            path, name, file.suffix, request.encoding, request.wanted, request.keep_codes
        )
    most = request.most_megabytes
    if file.suffix in R_SUFFIXES or is_r_data(head):
        most = min(most, MOST_R_MEGABYTES)
    elif LARGE < path.stat().st_size <= most * 1e6 and not (
        is_workbook(head) or is_other_archive(head)
    ):
        return _from_large_text(path, name, request)
    return _from_content(read_bytes(path, most, name), file, request)


def _from_content(content: bytes, file: DataFile, request: _Request) -> Grid:
    if file.suffix in R_SUFFIXES or is_r_data(content):
        most = min(request.most_megabytes, MOST_R_MEGABYTES)
        return read_r_frame(content, file.name, most, request.encoding, file.sheet, request.wanted)
    if is_workbook(content):
        return _from_workbook(content, file.name, request.score, file.sheet, request.most_megabytes)
    text, guessed = decode(content, file.name, request.encoding)
    grid = _from_text(text, file.name, request.score)
    grid.messages += guess_note(file.name, guessed)
    return grid


def _below_header(
    rows: list[list[str]], numbers: list[int], name: str, score: HeaderScore, separator: str | None
) -> Grid:
    filled = [index for index, row in enumerate(rows) if any(row)]
    if not filled:
        raise refusal("files.no-rows", source=name)
    at = max(find_header(rows, score)[1], filled[0])
    header = rows[at]
    grid = Grid(name, header, [], [], separator)
    for index in filled:
        row = rows[index]
        if index <= at or row == header or row[0].startswith("# "):
            continue
        if any(row[len(header) :]):
            if not any(cell[:1].isdigit() for cell in (row[0], *row[len(header) :])):
                row = [", ".join(row)]  # a footnote with commas in it
            elif score(header):
                raise refusal(
                    "files.unquoted-cell",
                    source=grid.name,
                    row=numbers[index],
                    cells=len(row),
                    width=len(header),
                    separator=separator,
                )
        grid.rows.append(row[: len(header)] + [""] * (len(header) - len(row)))
        grid.numbers.append(numbers[index])
    return grid


def _from_text(text: str, name: str, score: HeaderScore) -> Grid:
    text = re.sub(r"(?m)^```\w*$", "", text).translate(FULL_WIDTH)
    head = "\n".join(text.split("\n", HEADER_WITHIN)[:HEADER_WITHIN])

    def fit(separator: str) -> tuple[float, int]:
        try:
            rows = split(head, separator, name)[0]
        except InputError:
            return 0, separator == ","
        points, at = find_header(rows, score)
        width = len(rows[at]) if at >= 0 else max(map(len, rows))
        alike = sum(len(row) == width for row in rows) if width > 1 else 0
        # Spaces separate cells only where nothing else does.
        return (min(points, 0.5), 0) if separator == " " else (points, alike)

    separator = max(_SEPARATORS, key=fit)
    return _below_header(*split(text, separator, name), name, score, separator)


def _as_texts(values: pd.Series) -> list[str]:
    if values.dtype.kind not in "iuf":
        return list(map(as_text, values))
    codes, distinct = pd.factorize(values)  # so that equal cells share one text
    return np.array([*map(as_text, distinct), ""], dtype=object)[codes].tolist()


def _from_frame(frame: pd.DataFrame, name: str, wanted: Callable[[str], bool]) -> Grid:
    frame = with_index(frame)
    filled = np.flatnonzero(frame.notna().any(axis=1))
    header = [as_text(column) for column in frame.columns]
    frame = frame.iloc[filled, [at for at, heading in enumerate(header) if wanted(heading)]]
    columns = [_as_texts(values) for _, values in frame.items()]
    rows = list(map(list, zip(*columns, strict=True)))
    kept = list(filter(wanted, header))
    return Grid(name, kept, rows, (filled + 1).tolist(), all_columns=header)


def _from_workbook(
    content: bytes, name: str, score: HeaderScore, sheet: str | None, most_megabytes: int
) -> Grid:
    sheets = {
        cells.title: cells.rows for cells in read_workbook(content, name, sheet, most_megabytes)
    }
    fitting = [title for title, rows in sheets.items() if find_header(rows, score)[0]]
    title = fitting[0] if fitting else next(iter(sheets))
    rows = sheets[title]
    grid = _below_header(rows, list(range(1, len(rows) + 1)), name, score, None)
    if len(fitting) > 1:
        grid.messages.append(message("files.sheet-read", source=name, title=title))
    return grid


def _from_large_text(path: Path, name: str, request: _Request) -> Grid:
    """The start of the file gives its layout, and the rest passes through a row at a time."""
    encoding, guessed = stream_encoding(path, name, request.encoding)
    with path.open(encoding=encoding, errors="replace") as file:
        head = "".join(islice(file, HEADER_WITHIN))
    grid = _from_text(head.rpartition("\n")[0].replace("\ufeff", ""), name, request.score)
    if grid.separator not in (",", ";", "\t", "|") or not grid.rows:
        return _from_text(decode(path.read_bytes(), name, encoding)[0], name, request.score)
    kept = [at for at, heading in enumerate(grid.header) if request.wanted(heading)]
    rows, numbers = stream_columns(
        path, name, encoding, grid.separator, grid.numbers[0], len(grid.header), kept
    )
    header = [grid.header[at] for at in kept]
    return Grid(name, header, rows, numbers, grid.separator, guessed, {}, grid.header)
