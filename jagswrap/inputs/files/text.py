"""Read and decompress a file within a size limit, and decode it however it was saved."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

import charset_normalizer

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.core.opened import note_opened

type PathLike = str | os.PathLike[str]
type Packed = Path | io.BytesIO

WORKSPACES = {".rda", ".rdata"}
R_SUFFIXES = {".rds", *WORKSPACES}
_PIECE = 1 << 20  # bytes
_OPENERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TABLE_SIGNS = set("–—―−－～〜≤≥≦≧＜＞＋％†‡§±·’\u00a0\u3000")
_LEGACY = ("cp1252", "mac_roman", "cp932", "gb18030", "cp949", "cp950")


class NamedPath(NamedTuple):
    """A file, and what messages call it. A temporary path would tell the user nothing."""

    path: Path
    name: str


def source_name(path: PathLike) -> str:
    return "standard input" if str(path) == "-" else Path(path).name or str(path)


def head_of(path: Path) -> bytes:
    """Enough to tell the format. Nothing of a pipe, which can be read only once."""
    with contextlib.suppress(OSError):  # the reader that follows says what is wrong
        if str(path) != "-" and path.is_file():
            note_opened(path)
            with path.open("rb") as file:
                return file.read(512)
    return b""


def is_other_archive(head: bytes) -> bool:
    """7z, rar or tar."""
    return head.startswith((b"7z\xbc\xaf", b"Rar!\x1a")) or head.startswith(
        (b"ustar\0", b"ustar  \0"), 257
    )


def pieces(
    file: IO[bytes] | io.BufferedIOBase, most: int, too_large: InputError
) -> Iterator[bytes]:
    """A stream of at most `most` bytes. One `read(most)` would reserve them all in memory."""
    size = 0
    while piece := file.read(_PIECE):
        size += len(piece)
        if size > most:
            raise too_large
        yield piece


def concatenated(parts: Iterable[bytes]) -> bytes:
    """Unlike `bytes.join`, this never holds the content twice."""
    content = io.BytesIO()
    content.writelines(parts)
    return content.getvalue()


def read_bytes(path: PathLike, most_megabytes: int, name: str | None = None) -> bytes:
    """The contents of a file, or of standard input for `-`."""
    name, most = name or source_name(path), most_megabytes * 1_000_000
    too_large = refusal("files.too-large", source=name, most_megabytes=most_megabytes)
    try:
        if str(path) == "-":
            content = concatenated(pieces(sys.stdin.buffer, most, too_large))
        else:
            note_opened(Path(path).expanduser())
            with Path(path).expanduser().open("rb") as file:
                if os.fstat(file.fileno()).st_size > most:
                    raise too_large
                content = concatenated(pieces(file, most, too_large))
    except FileNotFoundError:
        raise refusal("files.absent", path=str(path)) from None
    except OSError as error:
        raise refusal("files.unreadable", path=str(path), cause=error.strerror) from None
    if not content or content.isspace():
        raise refusal("files.empty", source=name)
    return content


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the encoding where it had to be guessed."""
    _refuse_packed(content, name)
    guessed = None
    encoding = encoding or _evident_encoding(content)
    if encoding is None:
        _refuse_damaged_utf8(content, name)
        encoding = guessed = _guess(content)
    require_encoding(encoding)
    try:
        text = content.decode(encoding)
    except UnicodeError:
        raise refusal("files.wrong-encoding", source=name, encoding=encoding) from None
    text = text.rstrip("\x1a\0").replace("\ufeff", "").replace("\u200b", "")
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colours
    if "\0" in text:
        raise refusal("files.not-text", source=name)
    return unicodedata.normalize("NFC", re.sub(r"\r+\n?", "\n", text)), guessed


def require_encoding(encoding: str) -> None:
    try:
        b"    ".decode(encoding, "ignore")
    except (LookupError, UnicodeError):
        raise refusal("files.unknown-encoding", encoding=encoding) from None


def _refuse_packed(content: bytes, name: str) -> None:
    """Only `read_grid` opens these. Other readers would take them for garbled text."""
    if Path(name).suffix.lower() in R_SUFFIXES:
        raise refusal("files.r-for-text", source=name)
    if is_other_archive(content) or is_compressed(content):
        raise refusal("files.packed", source=name)


def guess_note(name: str, guessed: str | None) -> list[Message]:
    return [message("files.encoding-guessed", source=name, guessed=guessed)] if guessed else []


def stream_encoding(path: Path, name: str, encoding: str | None) -> tuple[str, list[Message]]:
    """The encoding of a file too large to hold, with a note if it was guessed."""
    with path.open("rb") as file:
        head = file.read(2000)
        if encoding is not None:
            require_encoding(encoding)
            return encoding, []
        if (evident := _evident_encoding(head)) not in (None, "utf-8"):
            return str(evident), []
        file.seek(0)
        unusual = b"".join(islice((line for line in file if not line.isascii()), 2000))
    guessed = decode(unusual, name)[1]
    return guessed or "utf-8", guess_note(name, guessed)


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    with contextlib.suppress(UnicodeError):
        content.decode("utf-8")
        return "utf-8"
    return None


def _refuse_damaged_utf8(content: bytes, name: str) -> None:
    """Any other encoding would garble all the letters that are whole."""
    text = content.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f\ufffd]", text)) > 3 * damaged:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise refusal("files.mixed-encoding", source=name, line=line)


def _guess(content: bytes) -> str:
    """Detectors fail on short tables, so first try for a reading that looks like one."""
    plausible = {}
    for encoding in _LEGACY:
        with contextlib.suppress(UnicodeError):
            text = content.decode(encoding)
            words = re.sub(r"(?<=[A-Za-z])[À-ÿ]{1,2}|[À-ÿ](?=[A-Za-z])", "", text)
            if {sign for sign in words if not sign.isascii()} <= _TABLE_SIGNS:
                plausible[encoding] = len(re.findall(r"[–—～≤≥≦≧] ?\d", text))
    if plausible:
        return max(plausible, key=plausible.__getitem__)
    best = charset_normalizer.from_bytes(content).best()
    return best.encoding if best else "latin-1"


def is_compressed(head: bytes) -> bool:
    return any(re.match(mark, head) for mark in _OPENERS)


def decompressed(packed: Packed, head: bytes, name: str, most_megabytes: int) -> Iterator[bytes]:
    """The content in pieces. `head` is the start of the file."""
    opener = next(opener for mark, opener in _OPENERS.items() if re.match(mark, head))
    too_large = refusal("files.too-large-unpacked", source=name, most_megabytes=most_megabytes)
    try:
        with opener(packed) as file:
            yield from pieces(file, most_megabytes * 10**6, too_large)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise refusal("files.damaged", source=name) from None
