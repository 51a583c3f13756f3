"""Put the data file of an archive or a compressed file where the readers can open it."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from jagswrap.core.errors import InputError
from jagswrap.inputs.files.archive import Archive, is_archive, nested
from jagswrap.inputs.files.compressed import Packed, decompressed, is_compressed
from jagswrap.inputs.files.text import R_SUFFIXES, NamedPath, head_of, is_other_archive


@dataclass
class DataFile:
    path: Path
    name: str  # for messages
    suffix: str  # in lower case; a temporary path has none
    sheet: str | None
    dictionary: NamedPath | None
    notes: list[str] = field(default_factory=list)


def is_packed(packed: Packed, head: bytes, suffix: str) -> bool:
    """R's files are compressed too, but their reader has its own, lower limit."""
    return is_archive(packed, head, suffix) or (is_compressed(head) and suffix not in R_SUFFIXES)


@contextlib.contextmanager
def unpacked(
    packed: Packed, head: bytes, outer: DataFile, most_megabytes: int
) -> Iterator[DataFile]:
    """The data file, in a temporary folder that lasts as long as the context."""
    with _writing(outer.name):
        temporary = tempfile.TemporaryDirectory(prefix="jagswrap-", ignore_cleanup_errors=True)
    with temporary as folder:
        file = replace(outer, path=Path(folder, "data"))
        if is_compressed(head):
            file.suffix = Path(outer.path.stem).suffix.lower()
            _write(file.path, decompressed(packed, head, file.name, most_megabytes), file.name)
        else:
            _extract(Archive(packed, outer.name), file, most_megabytes)
        inner = head_of(file.path)
        if is_packed(file.path, inner, file.suffix) or is_other_archive(inner):
            raise nested(f"The content of {file.name}")
        yield file


def _extract(archive: Archive, file: DataFile, most_megabytes: int) -> None:
    member, file.sheet = archive.choose(file.sheet)
    file.name, file.suffix = archive.name_of(member), member.suffix
    file.notes = [f"{file.name} was read."]
    if not file.dictionary and (dictionary := archive.dictionary_of(member)):
        file.dictionary = NamedPath(file.path.with_name("dictionary"), archive.name_of(dictionary))
        file.notes = [f"{file.name} was read, with the dictionary {dictionary.path}."]
        _write(file.dictionary.path, archive.content(dictionary, most_megabytes), file.name)
    _write(file.path, archive.content(member, most_megabytes), file.name)


def _write(path: Path, content: Iterable[bytes], name: str) -> None:
    with _writing(name), path.open("wb") as file:
        file.writelines(content)


@contextlib.contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{name} could not be unpacked into the temporary folder ({error.strerror}). Unpack "
            "it yourself, or set the variable TMPDIR to a folder with room."
        ) from None
