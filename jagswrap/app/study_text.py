"""Edit a study file one section at a time, so that its comments and its order are kept."""

import contextlib
import re
import tomllib
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from jagswrap.core.analysis import analyses, steps
from jagswrap.core.errors import refusal
from jagswrap.core.options.declare import Declared
from jagswrap.studies.file.keys import keys_of
from jagswrap.studies.options import PARAMETERS


@dataclass
class Section:
    above: str = ""  # the comments and blank lines before its heading
    heading: str = ""
    body: str = ""

    @property
    def keys(self) -> tuple[str, ...]:
        keys, inner = [], tomllib.loads(self.heading)
        while isinstance(inner, dict) and inner:
            [(key, inner)] = inner.items()
            keys.append(key)
        return tuple(keys)

    def __str__(self) -> str:
        return self.above + self.heading + self.body


@dataclass(frozen=True)
class Written:
    """A step, the section [parameters], or with no name what stands before the first section."""

    kind: str
    name: str
    values: dict[str, Any]
    section: Section | None = field(default=None, compare=False)  # if one holds all of it

    @property
    def declared(self) -> dict[str, Declared]:
        """The options of its kind."""
        return keys_of(analyses()[self.kind].options)

    @property
    def text(self) -> str:
        nested = self.values if self.kind == PARAMETERS else {self.name: self.values}
        return str(self.section or tomlkit.dumps({self.kind: nested})).strip()


def _is_toml(text: str) -> bool:
    with contextlib.suppress(tomllib.TOMLDecodeError):
        tomllib.loads(text)
        return True
    return False


def _split(text: str) -> list[Section]:
    sections = [Section()]
    for line in text.removesuffix("\n").split("\n"):
        last = sections[-1]
        if line.lstrip().startswith("[") and _is_toml(last.body):  # and not within a long value
            lines = last.body.splitlines(keepends=True)
            while lines and re.match(r"\s*(#|$)", lines[-1]) and _is_toml("".join(lines[:-1])):
                lines.pop()
            kept = "".join(lines)
            sections.append(Section(last.body.removeprefix(kept), line + "\n"))
            last.body = kept
        else:
            last.body += line + "\n"
    return sections


def on_one_line(value: Any) -> Any:
    """tomlkit would otherwise give a table a heading of its own."""
    if not isinstance(value, dict):
        return value
    (inline := tomlkit.inline_table()).update(value)
    return inline


def heading_of(kind: str, name: str) -> str:
    return f"[{kind}]\n" if kind == PARAMETERS else f"[{kind}.{tomlkit.key(name).as_string()}]\n"


class StudyText:
    def __init__(self, text: str) -> None:
        """It must be valid TOML."""
        self.sections = _split(text)
        self._read()

    def __str__(self) -> str:
        return "".join(map(str, self.sections))

    def _read(self) -> None:
        try:
            whole = tomllib.loads(str(self))
        except tomllib.TOMLDecodeError:
            raise refusal("app.cannot-edit") from None
        found: list[tuple[str, str, Any]] = [(PARAMETERS, PARAMETERS, whole.get(PARAMETERS))]
        for kind in (kind for kind in whole if kind in steps() and isinstance(whole[kind], dict)):
            found += [(kind, name, values) for name, values in whole[kind].items()]
        places = {one.keys: at for at, one in enumerate(self.sections)}
        placed = []
        for kind, name, values in (one for one in found if isinstance(one[2], dict)):
            at = places.get((kind,) if kind == PARAMETERS else (kind, name), 0)
            is_whole = at and tomllib.loads(self.sections[at].body) == values
            placed.append(
                (at, Written(kind, name, values, self.sections[at] if is_whole else None))
            )
        self.steps = {one.name: one for _, one in sorted(placed, key=lambda pair: pair[0])}
        self.top = Written("", "", whole, self.sections[0])

    def _section(self, name: str) -> Section:
        if name == PARAMETERS and name not in self.steps:
            self.insert(Section("\n", heading_of(name, name)), len(self.sections))
        if section := (self.steps[name] if name else self.top).section:
            return section
        raise refusal("app.cannot-edit")

    def set(self, name: str, key: str, value: Any) -> None:
        """With None, the key is removed."""
        section = self._section(name)
        body = tomlkit.parse(section.body)
        if value is None:
            body.pop(key, None)
        else:
            body[key] = on_one_line(value)
        section.body = tomlkit.dumps(body)
        if name == PARAMETERS and not body:  # an empty one would ask for a model
            self.sections.remove(section)
        self._read()

    def retitle(self, name: str, kind: str, new_name: str) -> None:
        self._section(name).heading = heading_of(kind, new_name)
        self._read()

    def insert(self, section: Section, at: int | None = None) -> None:
        """By default, after the other steps."""
        last = len(self.sections) - (self.sections[-1].keys == (PARAMETERS,))
        self.sections.insert(last if at is None else min(at, len(self.sections)), section)
        self._read()

    def remove(self, name: str) -> tuple[Section, int]:
        """It returns the section, and where it stood."""
        at = self.sections.index(self._section(name))
        section = self.sections.pop(at)
        self._read()
        return section, at
