"""Write files so that a failure leaves the earlier ones whole, and text stays text."""

import contextlib
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from jagswrap.errors import InputError


def _unwritable(folder: Path, error: OSError) -> InputError:
    reason = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
    return InputError(f"Cannot write to {folder}: {reason or error}. Choose another place.")


def check_writable(folder: Path) -> None:
    """Find out before a long run, and without leaving an empty folder behind."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise _unwritable(folder, error) from None


@contextlib.contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only once all of them are written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as name:
            yield Path(name)
            for file in [path for path in Path(name).rglob("*") if path.is_file()]:
                target = folder / file.relative_to(name)
                target.parent.mkdir(parents=True, exist_ok=True)
                file.replace(target)
    except OSError as error:
        raise _unwritable(folder, error) from None


def safe_names(names: Iterable[str], reserved: Iterable[str] = ()) -> dict[str, str]:
    """A distinct name of plain letters for each, fit for a file or a NetCDF group."""
    taken, safe = set(reserved), {}
    for name in names:
        stem = candidate = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[-80:] or "fit"
        copy = 1
        while candidate in taken:
            copy += 1
            candidate = f"{stem}-{copy}"
        taken.add(candidate)
        safe[name] = candidate
    return safe


def _inert(cell: object) -> object:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe stops it."""
    is_formula = isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell)
    return f"'{cell}" if is_formula and not re.fullmatch(r"[-+]?[\d.]+", str(cell)) else cell


def write_csv(frame: pd.DataFrame, path: Path, float_format: str | None = None) -> None:
    frame = frame.copy()
    for name in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            frame[name] = frame[name].map({cell: _inert(cell) for cell in frame[name].unique()})
    frame.rename(columns=_inert).to_csv(path, index=False, float_format=float_format)
