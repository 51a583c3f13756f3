"""Undo gzip, bzip2 and xz within a size limit."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from jagswrap.core.errors import InputError
from jagswrap.inputs.files.text import pieces

type Packed = Path | io.BytesIO

_OPENERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}


def is_compressed(head: bytes) -> bool:
    return any(re.match(mark, head) for mark in _OPENERS)


def too_large_unpacked(name: str, most_megabytes: int) -> str:
    return (
        f"{name} is larger than the limit of {most_megabytes} MB once unpacked. "
        "Keep only the rows and columns needed."
    )


def decompressed(packed: Packed, head: bytes, name: str, most_megabytes: int) -> Iterator[bytes]:
    """The content in pieces. `head` is the start of the file."""
    opener = next(opener for mark, opener in _OPENERS.items() if re.match(mark, head))
    try:
        with opener(packed) as file:
            yield from pieces(
                file, most_megabytes * 10**6, too_large_unpacked(name, most_megabytes)
            )
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(f"{name} is damaged or cut short. Download or save it again.") from None
