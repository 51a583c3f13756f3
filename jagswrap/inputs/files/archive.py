"""Choose the data file in a zip archive, and give its content within a size limit."""

import contextlib
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from jagswrap.core.errors import InputError
from jagswrap.core.wording import quoted
from jagswrap.inputs.files.compressed import Packed, too_large_unpacked
from jagswrap.inputs.files.packages.statistical import STATISTICAL
from jagswrap.inputs.files.text import R_SUFFIXES, WORKSPACES, pieces
from jagswrap.inputs.files.workbook import WORKBOOK_SUFFIXES, has_workbook_parts

_FIXED_WIDTH = {".dat", ".raw"}
_TEXT = {".csv", ".tsv", ".tab", ".txt", *_FIXED_WIDTH}
_WITH_SHEETS = WORKBOOK_SUFFIXES | WORKSPACES
_ARCHIVES = {".zip", ".gz", ".bz2", ".xz", ".tar", ".tgz", ".7z", ".rar"}
_DATA = _TEXT | STATISTICAL | R_SUFFIXES | WORKBOOK_SUFFIXES
_DOCUMENT = re.compile(r"(?i)(?:read.?me|licen[cs]e|code.?book|(?:data.?)?dictionary)(?![a-z])")
_METHODS = {9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard"}
_MOST_LISTED = 20
# zipfile reports a damaged archive in all these ways.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


class Member(NamedTuple):
    path: PurePosixPath  # for choosing and for messages, never for writing
    entry: zipfile.ZipInfo

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()


def _is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"))


def is_archive(packed: Packed, head: bytes, suffix: str) -> bool:
    """Workbooks are zip files too. Where a file is too damaged to tell, its suffix decides."""
    if not _is_zip(head):
        return suffix == ".zip" and bool(head)  # a failed download, such as a login page
    try:
        with zipfile.ZipFile(packed) as file:
            return not has_workbook_parts(file)
    except _DAMAGE:
        return suffix not in WORKBOOK_SUFFIXES


def nested(name: str) -> InputError:
    return InputError(f"{name} is itself an archive. Unpack it, and name the data file inside.")


class Archive:
    def __init__(self, packed: Packed, name: str) -> None:
        self._packed, self._name = packed, name
        with self._open() as file:
            members = [Member(_path_of(entry), entry) for entry in file.infolist()]
        self._members = [member for member in members if _is_ordinary(member)]

    @contextlib.contextmanager
    def _open(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._packed) as file:
                yield file
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(
                f"{self._name} is damaged or cut short. Download or save it again."
            ) from None

    def name_of(self, member: Member) -> str:
        return f"{member.path} in {self._name}"

    def choose(self, sheet: str | None) -> tuple[Member, str | None]:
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
            raise InputError(
                f'{self._name} has no file "{sheet}". It holds {_listed(data or self._members)}. '
                "Name one with --sheet."
            )
        if not data:
            raise InputError(
                f"{self._name} has no data file of a known kind. It holds "
                f"{_listed(self._members)}. Check that it is the right archive, or name the data "
                "file with --sheet."
            )
        return self._only(data), sheet

    def _named(self, name: str) -> list[Member]:
        name = name.replace("\\", "/")
        return [member for member in self._members if str(member.path) == name] or [
            member
            for member in self._members
            if name.casefold() in (str(member.path).casefold(), member.path.name.casefold())
        ]

    def _only(self, members: list[Member]) -> Member:
        if len(members) > 1:
            raise InputError(
                f"{self._name} has {len(members)} files that could be the data: "
                f"{_listed(members)}. Name one with --sheet, or unpack the archive."
            )
        if members[0].suffix in _ARCHIVES:
            raise nested(self.name_of(members[0]))
        return members[0]

    def dictionary_of(self, data: Member) -> Member | None:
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
            raise InputError(
                f"{self.name_of(data)} has no dictionary that is clearly its own among "
                f"{_listed(dictionaries)}. Unpack the right one, and name it with --dictionary."
            )
        return None

    def content(self, member: Member, most_megabytes: int) -> Iterator[bytes]:
        name, entry, most = self.name_of(member), member.entry, most_megabytes * 10**6
        if entry.flag_bits & 1:
            raise InputError(
                f"{name} is encrypted. Unpack it with its password, and name the file."
            )
        # zipfile puts no bound on the memory that its other methods take.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            method = _METHODS.get(entry.compress_type, f"method {entry.compress_type}")
            raise InputError(
                f"{name} is compressed with {method}, which is not supported. Unpack it, and name "
                "the file."
            )
        too_large = too_large_unpacked(name, most_megabytes)
        if entry.file_size > most:
            raise InputError(too_large)
        with self._open() as archive, archive.open(entry) as file:
            yield from pieces(file, most, too_large)


def _path_of(entry: zipfile.ZipInfo) -> PurePosixPath:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # Macs write UTF-8 without saying so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    printable = "".join(sign if sign.isprintable() else "?" for sign in name)
    return PurePosixPath(printable.replace("\\", "/"))


def _is_ordinary(member: Member) -> bool:
    """Not a folder, nor what macOS and Excel leave beside a file."""
    return not (
        member.entry.filename.endswith(("/", "\\"))
        or "__MACOSX" in member.path.parts
        or member.path.name.startswith(("._", "~$", ".DS_Store"))
    )


def _listed(members: list[Member]) -> str:
    return quoted((str(member.path) for member in members), _MOST_LISTED) or "no files"
