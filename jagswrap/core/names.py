"""The options, commands and files that a message names, and how each front end writes them."""

import json
import re
import string
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from jagswrap.core.processes import command_line

# Python cannot have the keyword `for`, and has `table` for the file itself.
_FLAGS = {"target": "--for", "table_number": "--table"}


def flag_of(keyword: str) -> str:
    return _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))


@dataclass(frozen=True)
class Name:
    """An option with any value, a command with any arguments, or a file with any row.

    The kind "remedy" has no words, and marks the start of a caution's advice.
    """

    kind: Literal["option", "aside", "command", "place", "remedy"]
    name: str
    value: Any = field(default=None, hash=False)

    def __call__(self, *values: Any, **keywords: Any) -> "Name":
        """As in `option.edges("paper")`, or `command.duration("years.csv", edges="paper")`."""
        if self.kind != "command":
            return replace(self, value=values[0])
        return replace(self, value=(tuple(map(str, values)), tuple(keywords.items())))


@dataclass(frozen=True)
class _Names:
    _kind: Literal["option", "aside", "command"]

    def __getattr__(self, name: str) -> Name:
        if name.startswith("_"):
            raise AttributeError(name)
        return Name(self._kind, name)

    def __getitem__(self, name: str) -> Name:
        return Name(self._kind, name)


# An aside is an option in brackets after what it governs, which a front end may leave out.
option, aside, command = _Names("option"), _Names("aside"), _Names("command")


def place(file: object, row: int | None = None) -> Name:
    return Name("place", str(file), None if row is None else int(row))


class Voice:
    """The names as the command line has them. Other front ends change what they must."""

    def name(self, name: Name) -> str:
        return getattr(self, name.kind)(name.name, name.value)

    def filled(self, text: str) -> str:
        """An option's help, in which `{option.stopped}` or `{command.pool}` stands for a name."""
        return "".join(
            words + (self.name(Name(*named.split("."))) if named else "")  # type: ignore[arg-type]
            for words, named, *_ in string.Formatter().parse(text)
        )

    def option(self, keyword: str, value: Any) -> str:
        if value is None or value is True:
            return flag_of(keyword)
        text = _typed(value) if re.fullmatch(r"[\w%.,/=-]+", _typed(value)) else _literal(value)
        return f"{flag_of(keyword)}{'=' if text.startswith('-') else ' '}{text}"

    def aside(self, keyword: str, value: Any) -> str:
        return f" ({self.option(keyword, value)})"

    def command(self, name: str, call: Any) -> str:
        arguments, keywords = call or ((), ())
        words = ["jagswrap", name, *arguments]
        for keyword, value in keywords:
            words += [flag_of(keyword)] if value is True else [flag_of(keyword), _typed(value)]
        return f"`{command_line(words)}`"

    def place(self, file: str, row: int | None) -> str:
        return file if row is None else f"{file}, row {row}"

    def remedy(self, *_: object) -> str:
        return ""


class _Python(Voice):
    def option(self, keyword: str, value: Any) -> str:
        return f"`{keyword}`" if value is None else f"`{keyword}={_literal(value)}`"

    def command(self, name: str, call: Any) -> str:
        from jagswrap.core.analysis import commands

        if name not in commands() or "draft" in dict(call[1] if call else ()):
            return super().command(name, call)  # Python has no such function
        function = f"jagswrap.{commands()[name].function}"
        if call is None:
            return f"`{function}`"
        files = ("table" if one == "TABLE" else _literal(one) for one in call[0])  # a placeholder
        passed = [*files, *(f"{key}={_literal(value)}" for key, value in call[1])]
        return f"`{function}({', '.join(passed)})`"


class StudyVoice(Voice):
    def option(self, keyword: str, value: Any) -> str:
        if value is None:
            return f"`{keyword}`"
        return f"`{keyword} = {'true' if value is True else _literal(value)}`"

    def command(self, name: str, call: Any) -> str:
        from jagswrap.core.analysis import steps

        return (
            f"the {name} step" if call is None and name in steps() else super().command(name, call)
        )


class _Plain(StudyVoice):
    """For a figure, which may go into a paper."""

    def aside(self, keyword: str, value: Any) -> str:
        return ""


def _typed(value: Any) -> str:
    """As it is typed on the command line."""
    if isinstance(value, dict):
        value = [f"{key}={one}" for key, one in value.items()]
    if isinstance(value, list | tuple):
        return ",".join(map(_typed, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _literal(value: Any) -> str:
    if isinstance(value, int | float):
        return _typed(value)
    return json.dumps(value, ensure_ascii=False, default=str)


COMMAND_LINE, PYTHON, STUDY, PLAIN = Voice(), _Python(), StudyVoice(), _Plain()
