"""The folder of one study, and the folder of them all."""

import contextlib
import functools
import hashlib
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath

from jagswrap import __version__
from jagswrap.app.form import Form
from jagswrap.app.notes import Notes, StepNotes
from jagswrap.app.study_text import StudyText, Written
from jagswrap.core.analysis import analyses, makers
from jagswrap.core.errors import InputError
from jagswrap.storage.writing import DEVICES, safe_names, staged
from jagswrap.studies.file.document import read_document

STUDY, RESULTS, SOURCES = "study.toml", "results/study", "sources"
OWN, NOTES, PICTURES = ".page", ".page/notes.json", ".page/pictures"
LARGEST_GRID = 200_000  # bytes
_NEW = f"""\
# To repeat it, run: jagswrap study {STUDY}
title = ""

[parameters]
target = "compartments"
"""


def is_inside(path: str) -> bool:
    """A study may come from anyone, so the page reads nothing outside its folder."""
    read = PureWindowsPath(path)  # which takes either kind of slash
    return not (read.anchor or ".." in read.parts or path.startswith("~")) and path.isprintable()


def base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def write(path: Path, content: str | bytes) -> None:
    """A new file replaces the old, so a run that has linked to that one keeps it."""
    with staged(path.parent) as scratch:
        encoded = content.encode("utf-8", "replace") if isinstance(content, str) else content
        (scratch / path.name).write_bytes(encoded)


class Kept:
    """A study as it stood when this was made. Nothing is written until it is saved."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        has_study, has_notes = ((folder / name).exists() for name in (STUDY, NOTES))
        self._saved = read_document(folder / STUDY).text if has_study else _NEW
        self.text = StudyText(self._saved)
        self.notes = Notes.of_json((folder / NOTES).read_text("utf-8")) if has_notes else Notes()

    def save(self) -> None:
        write(self.folder / NOTES, self.notes.as_json())
        if str(self.text) != self._saved or not (self.folder / STUDY).exists():
            write(self.folder / STUDY, str(self.text))

    @property
    def steps(self) -> dict[str, Written]:
        return self.text.steps

    def notes_on(self, name: str) -> StepNotes:
        return self.notes.steps.setdefault(name, StepNotes())

    def place(self, path: str) -> Path:
        """A study that was written on Windows has backslashes."""
        return self.folder / path.replace("\\", "/")

    def file(self, path: str) -> Path | None:
        place = self.place(path)
        return place if is_inside(path) and os.path.exists(place) else None

    def paths_of(self, step: Written) -> Iterator[tuple[str, str]]:
        """Each key that names a file, with its path."""
        declared = step.declared
        for key, value in step.values.items():
            texts = value if isinstance(value, list) else [value]
            for text in texts if key in declared and declared[key].option.reads else []:
                if isinstance(text, str) and text.strip() and not (makers(key) and _is_step(text)):
                    yield key, text

    def missing(self, step: Written) -> list[tuple[str, str]]:
        paths = (pair for pair in self.paths_of(step) if not self.file(pair[1]))
        sections = [f"{one.kind}.{name}" for name, one in self.steps.items()]
        return [(key, path) for key, path in paths if not (makers(key) and path in sections)]

    def users_of(self, path: str) -> list[str]:
        return [
            name for name, one in self.steps.items() if path in dict(self.paths_of(one)).values()
        ]

    def form_of(self, step: Written) -> Form | None:
        """Its grid, if its table is in the page's own layout."""
        page, table = analyses()[step.kind].on_page, step.values.get("table")
        path = self.file(table) if page and page.takes_grid and isinstance(table, str) else None
        if path and path.is_file() and path.stat().st_size <= LARGEST_GRID:
            return _form_in(path.read_bytes())
        return None

    def write_form(self, path: str, form: Form) -> None:
        write(self.place(path), form.as_csv().encode("utf-8-sig", "replace"))

    def free_path(self, name: str, within: str = "") -> str:
        """Of the user's name for a file, only plain letters reach the disk."""
        stem, suffix = re.fullmatch(r"(?s)(.*?)(\.[A-Za-z0-9]{1,8})?", name).groups("")  # type: ignore[union-attr]
        taken = [path.stem.lower() for path in (self.folder / within).glob("*")]
        taken += [Path(path).stem for one in self.notes.removed for path in one.files]
        return str(PurePosixPath(within, safe_names([stem], [*taken, *DEVICES])[stem] + suffix))

    def files(self, *without: str) -> list[str]:
        """Every file's path, but for those in the folders that are named."""
        found = []
        for place, folders, names in self.folder.walk():
            within = PurePosixPath(place.relative_to(self.folder).as_posix())
            kept = (one for one in folders if not one.startswith(".writing-"))
            folders[:] = [one for one in kept if str(within / one) not in without]
            found += [str(within / name) for name in names]
        return sorted(found)

    def inputs(self) -> list[str]:
        """The files that a run may read."""
        named = {path for step in self.steps.values() for _, path in self.paths_of(step)}
        unused = self.notes.sources.keys() - named
        return [path for path in self.files(OWN, RESULTS) if path not in unused]

    @functools.cached_property
    def stamp(self) -> str:
        """It changes with anything that could change the parameter table."""
        held = [
            (name, one.is_kind_known, one.needs_a_check)
            for name, one in self.notes.steps.items()
            if one.needs_a_check or not one.is_kind_known
        ]
        files = [(path, _state(self.folder / path)) for path in self.inputs() if path != STUDY]
        grids = list(map(self.form_of, self.steps.values()))  # some disks keep coarse times
        parts = [__version__, self._saved, held, files, grids]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    @property
    def has_report(self) -> bool:
        return self.notes.reported == self.stamp and (self.folder / RESULTS).is_dir()


def _is_step(text: str) -> bool:
    """Where a key takes a step or a saved result, the study itself refuses an unknown name."""
    return not re.search(r"[/\\]|\.nc$|^[.~]", text)


@functools.lru_cache(256)
def _form_in(content: bytes) -> Form | None:
    return Form.of_csv(content.decode("utf-8-sig", "replace").replace("\r\n", "\n"))


def _state(path: Path) -> tuple[int, int] | None:
    with contextlib.suppress(OSError):
        found = path.stat()
        return found.st_size, found.st_mtime_ns
    return None


class Shelf:
    """It lists and deletes only the folders that the page made."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def names(self) -> list[str]:
        """The latest first."""
        notes = sorted(self.folder.glob(f"study-*/{NOTES}"), key=os.path.getmtime, reverse=True)
        return [path.parents[1].name for path in notes]

    def may_open(self, name: str) -> bool:
        is_free = re.fullmatch(r"study-\d{1,6}", name) and not (self.folder / name).exists()
        return bool(is_free) or name in self.names()

    def new_name(self, in_use: list[str]) -> str:
        taken = [*in_use, *(path.name for path in self.folder.glob("study-*"))]
        numbers = (int(found[1]) for name in taken if (found := re.match(r"study-(\d{1,5})", name)))
        return f"study-{max(numbers, default=0) + 1}"

    def title(self, name: str) -> str:
        with contextlib.suppress(InputError):
            return str(read_document(self.folder / name / STUDY).values.get("title", ""))
        return ""

    def forget(self, name: str) -> None:
        if name in self.names():
            shutil.rmtree(self.folder / name)
