"""The objects in one of R's files, within limits on size, and their attributes and vectors.

Only rdata's parser is used. Its conversion would convert every column, and fail at any odd one.
"""

import codecs
import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.text import concatenated, decompressed, is_compressed, require_encoding

if TYPE_CHECKING:
    from rdata.parser import RObject

MOST_R_MEGABYTES = 1000  # unpacked; parsing takes three times as much memory
MOST_STRINGS = 5_000_000  # the parser makes an object of each, in columns that are not used too
MOST_ASCII_MEGABYTES = 20  # of a file saved with ascii = TRUE, which is parsed a line at a time
_START = re.compile(
    rb"(RD[XAB][23]\r?\n)?(X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n)"
)
# What precedes a string in ASCII, UTF-8 or latin1, and a missing one
_STRING_MARKS = (b"\0\4\0\t\0\0", b"\0\0\x80\t\0\0", b"\0\0\x40\t\0\0", b"\0\0\0\t\xff\xff\xff\xff")


def is_r_data(head: bytes) -> bool:
    return bool(_START.match(head))


class RFile:
    def __init__(
        self, content: bytes, name: str, most_megabytes: int, encoding: str | None
    ) -> None:
        from rdata.parser import parse_data

        if is_compressed(content):
            content = concatenated(decompressed(io.BytesIO(content), content, name, most_megabytes))
        if not (start := _START.match(content)):
            raise refusal("files.not-r", source=name)
        if start[2].startswith(b"A") and len(content) > MOST_ASCII_MEGABYTES * 1e6:
            raise refusal("files.r-ascii-too-large", source=name, most=MOST_ASCII_MEGABYTES)
        if sum(map(content.count, _STRING_MARKS)) > MOST_STRINGS:
            raise refusal("files.r-too-much-text", source=name, most=MOST_STRINGS)
        if encoding:
            require_encoding(encoding)
        with warnings.catch_warnings(action="ignore"):
            # rdata's own expansion cuts 5:1 short, makes text of NA, and has no bound.
            parsed = parse_data(content, expand_altrep=False)
        self.name, self.root, self.is_workspace = name, parsed.object, bool(start[1])
        self.guessed: str | None = None  # the encoding, if any string needed a guess
        self._native = encoding or _known(parsed.extra.encoding) or "utf-8"
        self._most_length = most_megabytes * 10**6 // 100  # a cell of text takes about 100 bytes

    def pairs(self, node: "RObject | None") -> Iterator[tuple[str, "RObject"]]:
        """The names and values of a pairlist, in which R keeps attributes and workspaces."""
        while node is not None and kind(node) == "LIST":
            if node.tag is not None:
                yield self._string(_target(node.tag).value) or "", _target(node.value[0])
            node = node.value[1]

    def attributes(self, node: "RObject") -> dict[str, "RObject"]:
        return dict(self.pairs(node.value[2] if kind(node) == "ALTREP" else node.attributes))

    def strings(self, node: "RObject | None") -> list[str]:
        """Those of an attribute, which may be absent."""
        values = None if node is None else self.vector(node)
        if values is None or values.dtype != object:
            return []
        return values.filled("").tolist()

    def elements(self, node: "RObject") -> list["RObject"] | None:
        """Those of a list."""
        if kind(node) == "ALTREP" and self._form(node) == "wrap_list":
            return self.elements(node.value[1].value[0])
        return list(map(_target, node.value)) if kind(node) == "VEC" else None

    def vector(self, node: "RObject") -> np.ma.MaskedArray | None:
        """Logicals, numbers or strings, with NA masked. None for any other object."""
        if kind(node) == "ALTREP":
            return self._expanded(self._form(node), node.value[1])
        if kind(node) == "STR":
            strings = np.array(list(map(self._string, node.value)), dtype=object)
            return np.ma.array(strings, mask=[text is None for text in strings])
        if kind(node) == "REAL":
            return np.ma.array(node.value, mask=np.isnan(node.value))
        return np.ma.array(node.value) if kind(node) in ("LGL", "INT") else None

    def _form(self, altrep: "RObject") -> str:
        return self._string(_target(altrep.value[0].value[0]).value) or ""

    def _expanded(self, form: str, state: "RObject") -> np.ma.MaskedArray | None:
        """R saves a sequence as its ends, and as.character(x) or sort(x) as x with a tag."""
        if form in ("compact_intseq", "compact_realseq"):
            length, first, step = state.value
            if length > self._most_length:
                raise refusal("files.r-too-long", source=self.name, most=self._most_length)
            sequence = first + step * np.arange(int(length))
            return np.ma.array(sequence.astype(int) if form == "compact_intseq" else sequence)
        if form.startswith("wrap_"):
            return self.vector(state.value[0])
        if form == "deferred_string" and (numbers := self.vector(state.value[0])) is not None:
            texts = np.array([f"{number:.15g}" for number in numbers.data.tolist()], dtype=object)
            return np.ma.array(texts, mask=numbers.mask)
        return None

    def _string(self, node: "RObject") -> str | None:
        if node.value is None:
            return None
        is_latin1, is_utf8 = node.info.gp & 4, node.info.gp & 8  # rdata's CharFlags
        if not is_latin1:
            with contextlib.suppress(UnicodeError):
                return str(node.value.decode("utf-8" if is_utf8 else self._native))
            with contextlib.suppress(UnicodeError):
                return str(node.value.decode("utf-8"))
            self.guessed = "cp1252"
        try:
            return str(node.value.decode("cp1252"))  # which is what R means by latin1
        except UnicodeError:
            return str(node.value.decode("latin-1"))


def kind(node: "RObject") -> str:
    return node.info.type.name


def _target(node: Any) -> "RObject":
    return node.referenced_object if kind(node) == "REF" else node


def _known(encoding: str | None) -> str | None:
    try:
        return encoding and codecs.lookup(encoding).name
    except LookupError:
        return None
