"""A TOML file's values, and the line of each. Python's parser gives lines only in its errors."""

import contextlib
import re
import tomllib
from dataclasses import dataclass
from typing import Any

from jagswrap.errors import InputError
from jagswrap.inputs.files.text import PathLike, decode, guess_note, read_bytes, source_name

MOST_MEGABYTES, MOST_LINES, MOST_LINES_A_VALUE = 1, 10_000, 200

type Keys = tuple[str, ...]

_HINTS = (
    (r"[“”‘’]", 'Use straight quotes ("), which a word processor may have curled.'),
    (r'"[^"]*\\', 'In a path, write / in place of \\, as in "data/report.pdf".'),
    (r"=\s*(?:TRUE|FALSE|True|False)\b", "Write true or false in small letters."),
    (r"=\s*c\(", 'Write a list in square brackets, as in ["a", "b"].'),
    (r"^\s*\[", "Write a section's heading as in [partners.non-paying], with no spaces."),
    (r"", 'Write each line as key = value, with text in quotes, as in recall = "30 days".'),
)


@dataclass(frozen=True)
class Document:
    name: str
    text: str
    values: dict[str, Any]
    lines: dict[Keys, int]
    notes: list[str]

    def line(self, *keys: str) -> int:
        """Where the key stands, or else the nearest thing that holds it."""
        known = (keys[:length] for length in range(len(keys), 0, -1))
        return next((self.lines[part] for part in known if part in self.lines), 1)

    def error(self, keys: Keys, message: str) -> InputError:
        return InputError(f"{self.name}, line {self.line(*keys)}: {message}")


def read_document(path: PathLike) -> Document:
    name, content = source_name(path), read_bytes(path, MOST_MEGABYTES)
    text, guessed = decode(content, name)
    # A manual that was copied from a web page may be indented with these.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda start: start[0].replace("\xa0", " "), text)
    if text.count("\n") > MOST_LINES:
        raise InputError(f"{name} has more than {MOST_LINES:,} lines. Split the study.")
    try:
        values = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise _explained(name, text, str(error)) from None
    return Document(name, text, values, _lines(text), guess_note(name, guessed))


def _explained(name: str, text: str, message: str) -> InputError:
    lines = text.rstrip("\n").split("\n")
    place = re.search(r"\(at line (\d+)", message)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line, cause = lines[number - 1], message.partition(" (at ")[0]
    hint = next(hint for pattern, hint in _HINTS if re.search(pattern, line))
    if re.match("Cannot (?:overwrite|declare)", cause):
        cause, hint = "This was given already", "Give each key once, and each step its own name."
    return InputError(f"{name}, line {number}: {cause}. {hint}\n  {line.strip()[:200]}")


def _lines(text: str) -> dict[Keys, int]:
    """Each heading and each key with its value is valid TOML by itself."""
    found: dict[Keys, int] = {}
    section: Keys = ()
    pending: list[str] = []
    for number, line in enumerate(text.split("\n"), start=1):
        pending.append(line)
        if (
            len(pending) > MOST_LINES_A_VALUE
        ):  # later errors give their section's line, or the first
            break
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
