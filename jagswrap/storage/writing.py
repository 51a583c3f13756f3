"""Write files so that a failure leaves the earlier ones whole, and text stays text."""

import contextlib
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from jagswrap.core.errors import InputError, refusal

# Windows takes these for devices, in any folder and with any extension.
_PORTS = [f"{port}{number}" for port in ("com", "lpt") for number in range(10)]
DEVICES = ("con", "prn", "aux", "nul", *_PORTS)


def _unwritable(folder: Path, error: OSError) -> InputError:
    reason, is_file = error.strerror or str(error), isinstance(error, FileExistsError)
    return refusal("storage.unwritable", folder=str(folder), reason=reason, is_file=is_file)


def refuse_impossible_name(path: Path) -> None:
    """Windows would write such a file to nowhere, or under another name."""
    if sys.platform != "win32":
        return
    for name in path.parts[bool(path.anchor) :]:
        if name.partition(".")[0].strip().lower() in DEVICES:
            raise refusal("storage.device-name", name=name)
        if odd := re.search(r'[<>:"|?*]', name):
            raise refusal("storage.sign-in-name", name=name, sign=odd[0])


def refuse_open(paths: Iterable[Path]) -> None:
    """Windows cannot replace a file that a program holds open. Renaming it to itself finds out."""
    for path in filter(os.path.isfile, paths):
        try:
            os.rename(path, path)
        except PermissionError:
            raise refusal("storage.held-open", path=str(path)) from None


@contextlib.contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    """On Windows, tempfile hangs in a read-only folder, and hides its files from colleagues."""
    scratch = folder / f".writing-{secrets.token_hex(4)}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def check_writable(folder: Path) -> None:
    """Find out before a long run, and without leaving an empty folder behind."""
    refuse_impossible_name(folder)
    places = (folder, *folder.absolute().parents)
    try:
        with _scratch_in(next(filter(os.path.exists, places), folder)):
            pass
    except OSError as error:
        raise _unwritable(folder, error) from None


@contextlib.contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only once all of them are written."""
    refuse_impossible_name(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _scratch_in(folder) as scratch:
            yield scratch
            files = filter(Path.is_file, scratch.rglob("*"))
            targets = {file: folder / file.relative_to(scratch) for file in files}
            refuse_open(targets.values())
            for file, target in targets.items():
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


def inert(cell: object) -> object:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe stops it."""
    is_formula = isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell)
    return f"'{cell}" if is_formula and not re.fullmatch(r"[-+]?[\d.]+", str(cell)) else cell


def write_csv(frame: pd.DataFrame, path: Path, float_format: str | None = None) -> None:
    frame = frame.copy()
    for name in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            frame[name] = frame[name].map({cell: inert(cell) for cell in frame[name].unique()})
    frame.rename(columns=inert).to_csv(path, index=False, float_format=float_format)
