"""Choose the data file in an archive, and unpack it within a size limit for the readers."""

import contextlib
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.packages.statistical import STATISTICAL
from jagswrap.inputs.files.text import (
    R_SUFFIXES,
    WORKSPACES,
    NamedPath,
    Packed,
    decompressed,
    head_of,
    is_compressed,
    is_other_archive,
    pieces,
)
from jagswrap.inputs.files.workbook import WORKBOOK_SUFFIXES, has_workbook_parts

_FIXED_WIDTH = {".dat", ".raw"}
_TEXT = {".csv", ".tsv", ".tab", ".txt", *_FIXED_WIDTH}
_WITH_SHEETS = WORKBOOK_SUFFIXES | WORKSPACES
_ARCHIVES = {".zip", ".gz", ".bz2", ".xz", ".tar", ".tgz", ".7z", ".rar"}
_DATA = _TEXT | STATISTICAL | R_SUFFIXES | WORKBOOK_SUFFIXES
_DOCUMENT = re.compile(r"(?i)(?:read.?me|licen[cs]e|code.?book|(?:data.?)?dictionary)(?![a-z])")
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_METHODS = {9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard"}
# zipfile reports a damaged archive in all these ways.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


class ZipMember(NamedTuple):
    path: PurePosixPath  # for choosing and for messages, never for writing
    entry: zipfile.ZipInfo

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()


def is_archive(packed: Packed, head: bytes, suffix: str) -> bool:
    """Workbooks are zip files too. Where a file is too damaged to tell, its suffix decides."""
    if not head.startswith(_ZIP_STARTS):
        return suffix == ".zip" and bool(head)  # a failed download, such as a login page
    try:
        with zipfile.ZipFile(packed) as file:
            return not has_workbook_parts(file)
    except _DAMAGE:
        return suffix not in WORKBOOK_SUFFIXES


class Archive:
    def __init__(self, packed: Packed, name: str) -> None:
        self._packed, self._name = packed, name
        with self._open() as file:
            members = [ZipMember(_path_of(entry), entry) for entry in file.infolist()]
        self._members = [member for member in members if _is_ordinary(member)]

    @contextlib.contextmanager
    def _open(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._packed) as file:
                yield file
        except InputError:
            raise
        except _DAMAGE:
            raise refusal("files.damaged", source=self._name) from None

    def name_of(self, member: ZipMember) -> str:
        return f"{member.path} in {self._name}"

    def choose(self, sheet: str | None) -> tuple[ZipMember, str | None]:
        """The data file, and what is left of `sheet` to choose a sheet inside that file."""
        if sheet is not None:
            if named := self._named(sheet):
                return self._only(named), None
            outer, _, inner = sheet.rpartition("/")
            if named := [member for member in self._named(outer) if member.suffix in _WITH_SHEETS]:
                return self._only(named), inner
        data = [member for member in self._members if member.suffix in _DATA | _ARCHIVES]
        data = [member for member in data if not _DOCUMENT.match(member.path.stem)] or data
        if sheet is not None and not (len(data) == 1 and data[0].suffix in _WITH_SHEETS):
            raise refusal(
                "files.no-member",
                source=self._name,
                sheet=sheet,
                names=_names(data or self._members),
            )
        if not data:
            raise refusal("files.no-data-file", source=self._name, names=_names(self._members))
        return self._only(data), sheet

    def _named(self, name: str) -> list[ZipMember]:
        name = name.replace("\\", "/")
        return [member for member in self._members if str(member.path) == name] or [
            member
            for member in self._members
            if name.casefold() in (str(member.path).casefold(), member.path.name.casefold())
        ]

    def _only(self, members: list[ZipMember]) -> ZipMember:
        if len(members) > 1:
            raise refusal("files.several-members", source=self._name, names=_names(members))
        if members[0].suffix in _ARCHIVES:
            raise refusal("files.nested", source=self.name_of(members[0]), is_content=False)
        return members[0]

    def dictionary_of(self, data: ZipMember) -> ZipMember | None:
        """The Stata dictionary of a fixed-width file: the one of its name, or the only one."""
        if data.suffix not in _FIXED_WIDTH:
            return None
        dictionaries = [member for member in self._members if member.suffix == ".dct"]
        alike = [one for one in dictionaries if one.path.stem.lower() == data.path.stem.lower()]
        found = [one for one in alike if one.path.parent == data.path.parent] or alike
        if not found and sum(member.suffix in _FIXED_WIDTH for member in self._members) == 1:
            found = dictionaries  # the NSFG pairs "...Data.dat" with "...Setup.dct"
        if len(found) == 1:
            return found[0]
        if dictionaries:
            raise refusal(
                "files.which-dictionary", source=self.name_of(data), names=_names(dictionaries)
            )
        return None

    def content(self, member: ZipMember, most_megabytes: int) -> Iterator[bytes]:
        name, entry, most = self.name_of(member), member.entry, most_megabytes * 10**6
        if entry.flag_bits & 1:
            raise refusal("files.encrypted", source=name)
        # zipfile puts no bound on the memory that its other methods take.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            method = _METHODS.get(entry.compress_type, f"method {entry.compress_type}")
            raise refusal("files.zip-method", source=name, method=method)
        too_large = refusal("files.too-large-unpacked", source=name, most_megabytes=most_megabytes)
        if entry.file_size > most:
            raise too_large
        with self._open() as archive, archive.open(entry) as file:
            yield from pieces(file, most, too_large)


def _path_of(entry: zipfile.ZipInfo) -> PurePosixPath:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # Macs write UTF-8 without saying so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    printable = "".join(sign if sign.isprintable() else "?" for sign in name)
    return PurePosixPath(printable.replace("\\", "/"))


def _is_ordinary(member: ZipMember) -> bool:
    """Not a folder, nor what macOS and Excel leave beside a file."""
    return not (
        member.entry.filename.endswith(("/", "\\"))
        or "__MACOSX" in member.path.parts
        or member.path.name.startswith(("._", "~$", ".DS_Store"))
    )


def _names(members: list[ZipMember]) -> list[str]:
    return [str(member.path) for member in members]


@dataclass
class DataFile:
    path: Path
    name: str  # for messages
    suffix: str  # in lower case; a temporary path has none
    sheet: str | None
    dictionary: NamedPath | None
    messages: list[Message] = field(default_factory=list)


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
            raise refusal("files.nested", source=file.name, is_content=True)
        yield file


def _extract(archive: Archive, file: DataFile, most_megabytes: int) -> None:
    member, file.sheet = archive.choose(file.sheet)
    file.name, file.suffix = archive.name_of(member), member.suffix
    if dictionary := None if file.dictionary else archive.dictionary_of(member):
        file.dictionary = NamedPath(file.path.with_name("dictionary"), archive.name_of(dictionary))
        _write(file.dictionary.path, archive.content(dictionary, most_megabytes), file.name)
    _write(file.path, archive.content(member, most_megabytes), file.name)
    beside = dictionary and str(dictionary.path)
    file.messages = [message("files.member-read", source=file.name, dictionary=beside)]


def _write(path: Path, content: Iterable[bytes], name: str) -> None:
    with _writing(name), path.open("wb") as file:
        file.writelines(content)


@contextlib.contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refusal("files.cannot-unpack", source=name, cause=error.strerror) from None
