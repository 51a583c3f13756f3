"""A TOML file's values, and the line of each. Python's parser gives lines only in its errors."""

import contextlib
import re
import tomllib
from dataclasses import dataclass
from typing import Any

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.core.names import STUDY
from jagswrap.inputs.files.text import PathLike, decode, guess_note, read_bytes, source_name

MOST_MEGABYTES, MOST_LINES, MOST_LINES_A_VALUE = 1, 10_000, 200

type Keys = tuple[str, ...]

_HINTS = {
    "studies.hint-quotes": r"[“”‘’]",
    "studies.hint-path": r'"[^"]*\\',
    "studies.hint-case": r"=\s*(?:TRUE|FALSE|True|False)\b",
    "studies.hint-list": r"=\s*c\(",
    "studies.hint-heading": r"^\s*\[",
    "studies.hint-line": r"",
}


@dataclass(frozen=True)
class Document:
    name: str
    text: str
    values: dict[str, Any]
    lines: dict[Keys, int]
    messages: list[Message]

    def line(self, *keys: str) -> int:
        """Where the key stands, or else the nearest thing that holds it."""
        known = (keys[:length] for length in range(len(keys), 0, -1))
        return next((self.lines[part] for part in known if part in self.lines), 1)

    def at(self, keys: Keys, fault: Message, section: str = "") -> Message:
        where = {"file": self.name, "line": self.line(*keys), "section": section}
        return message("studies.at-line", **where, keys=keys, words=fault.text(STUDY), fault=fault)


def read_document(path: PathLike) -> Document:
    name, content = source_name(path), read_bytes(path, MOST_MEGABYTES)
    text, guessed = decode(content, name)
    # A manual that was copied from a web page may be indented with these.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda start: start[0].replace("\xa0", " "), text)
    if text.count("\n") > MOST_LINES:
        raise refusal("studies.too-many-lines", file=name, most=MOST_LINES)
    try:
        values = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise _explained(name, text, str(error)) from None
    return Document(name, text, values, _lines(text), guess_note(name, guessed))


def _explained(name: str, text: str, said: str) -> InputError:
    lines = text.rstrip("\n").split("\n")
    place = re.search(r"\(at line (\d+)", said)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line, cause = lines[number - 1], said.partition(" (at ")[0]
    where = {"file": name, "line": number, "text": line.strip()[:200]}
    if re.match("Cannot (?:overwrite|declare)", cause):
        return refusal("studies.given-twice", **where)
    hint = next(id for id, pattern in _HINTS.items() if re.search(pattern, line))
    return refusal("studies.not-toml", **where, cause=cause, hint=message(hint))


def _lines(text: str) -> dict[Keys, int]:
    """Each heading and each key with its value is valid TOML by itself."""
    found: dict[Keys, int] = {}
    section: Keys = ()
    pending: list[str] = []
    for number, line in enumerate(text.split("\n"), start=1):
        pending.append(line)
        if len(pending) > MOST_LINES_A_VALUE:
            break  # later errors give their section's line, or the first
        with contextlib.suppress(tomllib.TOMLDecodeError):
            keys = _first_keys(tomllib.loads("\n".join(pending)))
            if pending[0].lstrip().startswith("["):
                section, keys = keys, ()
            whole = (*section, *keys)
            for length in range(1, len(whole) + 1):
                found.setdefault(whole[:length], number - len(pending) + 1)
            pending = []
    return found


def _first_keys(value: Any) -> Keys:
    keys = []
    while isinstance(value, dict) and value:
        key, value = next(iter(value.items()))
        keys.append(key)
    return tuple(keys)
