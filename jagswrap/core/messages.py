"""Everything that a run says. Code gives a message's id and values, and a catalogue has its words.

The id `duration.open-top` is the entry `open-top` of the `messages.toml` in a folder `duration`.
The entry is a Jinja template, and the heading above it is its level. In a caution, an arrow divides
what is at risk from what to do about it, because a paper's footnote has only the first. Under
`[scope]`, a catalogue may say that a caution bears on only some rows of an answer.
"""

import enum
import functools
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jagswrap.core import names
from jagswrap.core.names import COMMAND_LINE, Name, Voice
from jagswrap.core.wording import FILTERS

REMEDY = Name("remedy", "")


class Level(enum.StrEnum):
    CAUTION = "caution"  # it could change the number that users quote, and they can act on it
    ASSUMPTION = "assumption"  # a reviewer would ask about it
    LOG = "log"  # it records what was done
    FAILURE = "failure"  # a caution that a check has failed, so a command exits with status 1
    ERROR = "error"  # there is no result
    PHRASE = "phrase"  # a part of another message, or a sentence of a report


@dataclass(frozen=True)
class Message:
    id: str
    level: Level
    # The words are kept, so that a saved message outlives its entry in the catalogue.
    parts: tuple[str | Name, ...] = field(repr=False)
    values: dict[str, Any] = field(default_factory=dict, compare=False)
    about: tuple[str, ...] = ()  # the step and the group, where a result has several

    @property
    def is_caution(self) -> bool:
        return self.level in (Level.CAUTION, Level.FAILURE)

    def text(self, voice: Voice = COMMAND_LINE) -> str:
        words = (_written(part, voice) for part in self.parts)
        return ": ".join([*self.about, "".join(words).strip()])

    def __str__(self) -> str:
        return self.text()

    def in_voice(self, voice: Voice) -> "Message":
        """With its names fixed, as a study's are, whichever front end shows it."""
        parts = (one if one == REMEDY else _written(one, voice) for one in self.parts)
        return replace(self, parts=tuple(parts))

    def without_remedy(self) -> "Message":
        end = self.parts.index(REMEDY) if REMEDY in self.parts else None
        return replace(self, parts=self.parts[:end])

    def risk_and_remedy(self, voice: Voice) -> tuple[str, str]:
        """The two halves of a caution, without what it is about."""
        risk = replace(self, about=()).without_remedy()
        return risk.text(voice), replace(risk, parts=self.parts[len(risk.parts) :]).text(voice)

    def named(self, kind: str = "option") -> list[Name]:
        return [part for part in self.parts if isinstance(part, Name) and part.kind == kind]


type Text = str | Message


def message(id: str, /, **values: Any) -> Message:
    level, template = _entry(id)
    parts = tuple(_flattened(template.generate(values)))
    topic, _, key = id.partition(".")
    return Message(id, level, parts, _catalogue(topic).get("scope", {}).get(key, {}) | values)


def verbatim(text: str, level: Level = Level.ERROR) -> Message:
    """For words from elsewhere: a caller's own error, or a result saved by an earlier release."""
    return Message("core.verbatim", level, (text,))


def several(faults: list[Message], most: int = 10) -> Message:
    return message("core.several", faults=faults, most=most)


def worded(text: Text, voice: Voice) -> str:
    return text if isinstance(text, str) else text.text(voice)


def about(label: str | None, messages: Iterable[Message]) -> list[Message]:
    return [replace(one, about=(label, *one.about)) if label else one for one in messages]


def _written(part: str | Name, voice: Voice) -> str:
    return part if isinstance(part, str) else voice.name(part)


def _flattened(pieces: Iterable[Any]) -> Iterator[str | Name]:
    for piece in pieces:
        if isinstance(piece, Message):
            yield from (*(f"{label}: " for label in piece.about), *piece.parts)
        elif isinstance(piece, list):
            yield from _flattened(piece)
        else:
            yield piece if isinstance(piece, Name) else str(piece)


@functools.cache
def catalogues() -> dict[str, Path]:
    return {path.parent.name: path for path in Path(__file__).parents[1].rglob("messages.toml")}


@functools.cache
def _catalogue(topic: str) -> dict[str, Any]:
    return tomllib.loads(catalogues()[topic].read_text(encoding="utf-8"))


def entries(topic: str) -> dict[str, tuple[Level, str]]:
    return {
        f"{topic}.{key}": (Level(level), " ".join(text.split()))
        for level, texts in _catalogue(topic).items()
        if level != "scope"
        for key, text in texts.items()
    }


@functools.cache
def environment() -> Any:
    """A native one gives each piece of a text as it is, so a Name stays a Name."""
    from jinja2 import StrictUndefined  # here, so that `--help` and workers start without it
    from jinja2.nativetypes import NativeEnvironment

    made = NativeEnvironment(undefined=StrictUndefined)
    made.filters |= FILTERS
    made.globals |= {name: getattr(names, name) for name in ("option", "aside", "command", "place")}
    made.globals |= {"newline": "\n", "remedy": REMEDY}
    return made


@functools.cache
def _entry(id: str) -> tuple[Level, Any]:
    level, text = entries(id.partition(".")[0])[id]
    return level, environment().from_string(text.replace("→ ", "{{ remedy }}"))
