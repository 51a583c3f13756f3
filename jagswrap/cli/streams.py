"""Standard streams that stop no command, whatever their encoding and whoever stops reading them."""

import codecs
import errno
import io
import os
import unicodedata
from typing import Any, TextIO

# Windows reports a closed pipe as EINVAL, and a closed terminal is EIO.
_NOBODY_READS = (errno.EPIPE, errno.EINVAL, errno.EIO, errno.EBADF, errno.ECONNRESET)
# A question mark in place of one of these would change a number's meaning.
_PLAIN = {
    **dict.fromkeys("–—−‐‑─", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    "≥": ">=",
    "≤": "<=",
    "×": "x",
    "±": "+/-",
    "≈": "~",
    "→": "->",
    "·": ".",
    "⁄": "/",
}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    parts = unicodedata.normalize("NFKD", letter)
    plain = "".join(_PLAIN.get(part, part) for part in parts).encode("ascii", "ignore").decode()
    is_figure = letter.isnumeric()  # a raised 2 or a half would join the digits before it
    return f"({plain})" if is_figure and plain else plain or "?", error.start + 1


codecs.register_error("jagswrap-plainly", _plainly)


class _Forgiving(io.RawIOBase):
    """Once its reader has gone, as `head` does, it discards what it is given."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self._raw.fileno())

    def isatty(self) -> bool:
        return bool(self._raw.isatty())

    def write(self, content: Any) -> int | None:
        try:
            return self._raw.write(content)
        except OSError as error:
            if error.errno not in _NOBODY_READS:
                raise
            return len(content)


def forgiving(stream: TextIO | None, number: int) -> TextIO:
    """`number` is the stream's file descriptor."""
    if stream is None:  # closed from the start; the next file to open must not take its number
        nothing = os.open(os.devnull, os.O_WRONLY)
        if nothing != number:
            os.dup2(nothing, number)
        return open(number, "w", encoding="utf-8", errors="replace", closefd=False)
    raw = _Forgiving(getattr(stream.buffer, "raw", stream.buffer))
    return io.TextIOWrapper(
        io.BufferedWriter(raw), stream.encoding, "jagswrap-plainly", line_buffering=True
    )
