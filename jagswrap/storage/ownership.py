"""Which files in a folder are jagswrap's to replace. It never replaces any other, or an input."""

import contextlib
import fnmatch
import hashlib
import itertools
import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.schema import SHEETS
from jagswrap.storage.writing import refuse_open, staged

RECORD = ".jagswrap-files.json"
_EXPORTED = r"(?:[a-z0-9-]+/)?(?:model\.jags|data\.R|settings\.R|inits-\d+\.R|jagswrap-draws\.rds)"
_DRAWN = "durations|partners|fit|traces|sensitivity|curves|groups|prevalence|figure-a?[1-5]"

type Record = dict[str, dict[str, str]]  # for "report", "export" or "partial": path to SHA-256


def files_among(values: Iterable[Any]) -> list[Path]:
    """The arguments that name files, or folders with a saved result."""
    found = []
    for value in values:
        if isinstance(value, list | tuple | dict):
            parts = value.values() if isinstance(value, dict) else value
            found += files_among(itertools.islice(parts, 1000))
        elif isinstance(value, str | os.PathLike):
            path = os.path.expanduser(value)
            path = os.path.join(path, "result.nc") if os.path.isdir(path) else path
            found += [Path(path).resolve()] if os.path.isfile(path) else []
    return found


def name_from(path: Path, folder: Path = Path()) -> str:
    """A file's path from a folder, as it is written on any system."""
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def refuse_input(path: Path, inputs: Sequence[Path]) -> None:
    if _is_among(path, inputs):
        raise refusal("storage.is-input", path=str(path))


def _is_among(path: Path, others: Sequence[Path]) -> bool:
    return os.path.exists(path) and any(one.exists() and path.samefile(one) for one in others)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _start_of(path: Path) -> str:
    return path.read_bytes()[:4000].decode("latin-1") if path.is_file() else ""


def _saved_tables(path: Path) -> dict[str, list[str]] | None:
    """The columns of each table in a saved result; None for any other file."""
    if not _start_of(path).startswith("\x89HDF"):
        return None
    from jagswrap.storage import netcdf

    try:
        findings = netcdf.load(path)
    except InputError:
        return None
    tables = {"estimates": findings.estimates, **findings.tables}
    return {name: list(table) for name, table in tables.items()} | {"draws": ["case", "chain"]}


def _unrecorded(folder: Path) -> Record:
    """The first release kept no record, so its files are known by their contents."""
    names: dict[str, list[str]] = {"report": [], "export": [], "partial": []}
    page = _start_of(folder / "report.html")
    if "<!doctype html>" in page and (tables := _saved_tables(folder / "result.nc")):
        names["report"] = ["result.nc", "report.html"]
        for path in filter(Path.is_file, folder.iterdir()):
            # Loading the result has loaded every analysis's record, and so its sheets.
            columns = tables.get(path.stem) or getattr(SHEETS.get(path.stem), "columns", None)
            is_table = (
                path.suffix == ".csv"
                and columns
                and set(columns[:2]) <= set(re.split("[,\r\n]", _start_of(path)))
            )
            is_figure = (
                re.fullmatch(rf"(?:{_DRAWN})\.(?:png|pdf)", path.name)
                and b"atplotlib" in path.read_bytes()
            )
            is_methods = path.name == "methods.txt" and re.search(
                r"(?:with|used) jagswrap \d", _start_of(path)
            )
            names["report"] += [path.name] if is_table or is_figure or is_methods else []
    if _saved_tables(folder / "partial.nc"):
        names["partial"] = ["partial.nc"]
    if "Repeats a jagswrap fit" in _start_of(folder / "run.R") and (folder / "fits.txt").is_file():
        places = (folder / "fits.txt").read_text().split()
        found = (
            p.relative_to(folder).as_posix() for place in places for p in (folder / place).glob("*")
        )
        names["export"] = ["run.R", "fits.txt", *(n for n in found if re.fullmatch(_EXPORTED, n))]
    return {role: {name: digest(folder / name) for name in files} for role, files in names.items()}


def _read_record(folder: Path) -> Record:
    with contextlib.suppress(OSError, ValueError, AttributeError, TypeError):
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        return {
            role: {
                name: sha256
                for name, sha256 in files.items()
                if re.fullmatch(r"(?:[\w-]+/)?\w[\w.-]*", name)
            }
            for role, files in record.items()
        }
    return _unrecorded(folder)


def _is_untouched(folder: Path, name: str, record: Record) -> bool:
    digests = {files[name] for files in record.values() if name in files}
    return bool(digests) and (folder / name).is_file() and digest(folder / name) in digests


def _refuse_foreign(
    folder: Path, names: Iterable[str], inputs: Sequence[Path], record: Record
) -> None:
    for name in filter(lambda name: os.path.lexists(folder / name), names):
        refuse_input(folder / name, inputs)
        if not _is_untouched(folder, name, record):
            was_edited = any(name in files for files in record.values())
            raise refusal("storage.not-ours", path=str(folder / name), was_edited=was_edited)


def check_replaceable(folder: Path, patterns: Iterable[str], inputs: Sequence[Path]) -> None:
    """Find out before a long run."""
    present = os.listdir(folder) if folder.is_dir() else []
    if names := sorted(name for pattern in patterns for name in fnmatch.filter(present, pattern)):
        for name in names:
            refuse_input(folder / name, inputs)
        refuse_open(folder / name for name in names)
        _refuse_foreign(folder, names, inputs, _read_record(folder))


@contextlib.contextmanager
def replacing(folder: Path, role: str, inputs: Sequence[Path]) -> Iterator[Path]:
    """As `staged`. It also removes the files of this role that only the last run wrote."""
    with staged(folder) as scratch:
        yield scratch
        files = sorted(path for path in scratch.rglob("*") if path.is_file())
        written = {path.relative_to(scratch).as_posix(): digest(path) for path in files}
        record = _read_record(folder)
        _refuse_foreign(folder, written, inputs, record)
        stale = [
            n for n in record.get(role, {}) if n not in written and _is_untouched(folder, n, record)
        ]
        kept = {name: record[role][name] for name in stale if _is_among(folder / name, inputs)}
        refuse_open(folder / name for name in stale if name not in kept)
        (scratch / RECORD).write_text(json.dumps(record | {role: written | kept}, indent=1))
    for name in set(stale) - set(kept):
        (folder / name).unlink(missing_ok=True)
        if "/" in name:
            with contextlib.suppress(OSError):
                (folder / name).parent.rmdir()


def copy_report(folder: Path, place: Path) -> None:
    """Only the report's own files. The next report in `folder` then replaces or removes them."""
    files = _read_record(folder).get("report", {})
    with staged(place) as scratch:
        for name in filter(lambda name: (folder / name).is_file(), files):
            (scratch / name).parent.mkdir(exist_ok=True)
            shutil.copy2(folder / name, scratch / name)
        (scratch / RECORD).write_text(json.dumps({"report": files}, indent=1))


def note_replaced(path: Path) -> None:
    """A user named one of a report's files to save to, and it is still jagswrap's."""
    if (path.parent / RECORD).is_file():
        record = _read_record(path.parent)
        for files in filter(lambda files: path.name in files, record.values()):
            files[path.name] = digest(path)
            with staged(path.parent) as scratch:
                (scratch / RECORD).write_text(json.dumps(record, indent=1))
