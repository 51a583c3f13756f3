"""A study comes in as its file or a zip, and goes out as a zip."""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from jagswrap.app.desk import RUNNING
from jagswrap.app.kept import PICTURES, RESULTS, STUDY, Kept, base_name, is_inside, write
from jagswrap.core.errors import refusal
from jagswrap.studies.file.document import read_document

MOST_FILES, MOST_MEGABYTES = 2000, 1000


def _members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """Without what a Mac adds, or any that would be written outside the folder."""
    return {
        path: one
        for one in archive.infolist()
        if not one.is_dir() and is_inside(one.filename)
        if "__MACOSX" not in (path := PurePosixPath(one.filename.replace("\\", "/"))).parts
    }


def is_study(path: Path, name: str) -> bool:
    """A workbook and a Word file are zip files too."""
    if name.lower().endswith(".toml"):
        return True
    try:
        with zipfile.ZipFile(path) as archive:
            return any(one.suffix.lower() == ".toml" for one in _members(archive))
    except (zipfile.BadZipFile, NotImplementedError):
        if name.lower().endswith(".zip"):
            raise refusal("app.bad-archive", name=name) from None
        return False


def open_study(upload: Path, name: str, folder: Path) -> None:
    """Make `folder`, but only if the study can be read."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        if name.lower().endswith(".toml"):
            file = root / re.sub(r"[^\w. -]", "_", name[-100:])
            shutil.copyfile(upload, file)
        else:
            file = root / _unpack(upload, name, root)
        text = read_document(file).text
        file.unlink()
        write(file.with_name(STUDY), text)
        kept = Kept(file.parent)
        if not kept.steps:
            raise refusal("app.no-study", name=file.name)
        for step in list(kept.steps.values()):
            for _, path in kept.missing(step):
                beside = Path(os.path.normpath(file.parent / path.replace("\\", "/")))
                if beside.is_relative_to(root) and os.path.isfile(beside):  # as with ../data
                    supply(kept, beside, base_name(path))
        kept.notes.reported = ""
        kept.save()
        shutil.copytree(file.parent, folder)


def _unpack(upload: Path, name: str, root: Path) -> PurePosixPath:
    """It returns the path of the study file."""
    try:
        with zipfile.ZipFile(upload) as archive:
            members = _members(archive)
            megabytes = sum(one.file_size for one in members.values()) / 1e6
            if len(members) > MOST_FILES or megabytes > MOST_MEGABYTES:
                limits = {"files": MOST_FILES, "megabytes": MOST_MEGABYTES}
                raise refusal("app.archive-too-large", name=name, **limits)
            studies = [one for one in members if one.suffix.lower() == ".toml"]
            studies = [one for one in studies if one.name == STUDY] or studies
            if studies[1:]:
                raise refusal("app.which-study", name=name, studies=studies)
            for path, member in members.items():
                (root / path).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as packed, (root / path).open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise refusal("app.bad-archive", name=name) from None
    return studies[0]


def supply(kept: Kept, file: Path, name: str) -> bool:
    """Give the file to every step that lacks one of its name. It returns whether any did."""
    wanted = [
        (step, key, path)
        for step in kept.steps.values()
        for key, path in kept.missing(step)
        if base_name(path).casefold() == name.casefold()
    ]
    # Files of one name in two folders are two files.
    for step, key, path in (one for one in wanted if one[2] == wanted[0][2]):
        place = path.replace("\\", "/") if is_inside(path) else kept.free_path(name, "data")
        write(kept.folder / place, file.read_bytes())
        if not is_inside(path):
            value = step.values[key]
            others = [place if one == path else one for one in value] if value != path else place
            kept.text.set(step.name, key, others)
    return bool(wanted)


def write_archive(kept: Kept, to: Path) -> None:
    """With its results, if they are those of the study as it stands."""
    without = [RUNNING, f"{RESULTS}/.finished-steps", *([] if kept.has_report else [RESULTS])]
    with zipfile.ZipFile(to, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in kept.files(*without):
            if not path.startswith(f"{PICTURES}/fit-"):
                archive.write(kept.folder / path, path)
