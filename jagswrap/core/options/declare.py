"""How an option is declared, checked and described."""

import copy
import dataclasses
import enum
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Self, get_args, overload

from jagswrap.core.errors import refusal, require_between, require_choice, require_whole
from jagswrap.core.names import Name, Voice, flag_of, option


class Purpose(enum.StrEnum):
    """The headings under which help lists options, in this order."""

    MAIN = "Main options"
    SUMMARIES = "Published summaries, for the calibrated method"
    CALIBRATED = "Assumptions of the calibrated method"
    FOLLOW_UP = "A follow-up of who left, for the calibrated method"
    PAPER = "Settings of the paper's method"
    DATE_ERROR = "Sensitivity to errors in dates"
    TARGET = "Settings for one transmission model"
    MODEL_CHECKS = "Labelling and comparing models"
    TABLE = "Reading a printed table"
    DESIGN = "Individual records: groups and survey design"
    COLUMNS = "Individual records: the names of columns"
    CODES = "Individual records: units and codes"
    FILE = "Reading the file"
    COMPUTING = "Sampling and computing"
    OUTPUT = "Output"


@dataclass(eq=False)
class Option[T]:
    """A field of `Options`. It takes a T or None, and reads as its default where it got None."""

    purpose: Purpose
    metavar: str  # what stands for the value in the command's help; empty for a switch
    help: str  # whole sentences, which name another option as in {option.stopped}
    _: KW_ONLY
    default: Any = None
    shown: str | None = None  # the default in words, where the input decides it
    in_signature: bool = False  # released signatures show None for every other default
    required: bool = False
    choices: Collection[str] = ()
    words: Collection[str] = ()  # words that it takes, among other values
    limits: tuple[float, float] | None = None
    reads: Literal["table", "file", None] = None  # no output may replace what it names
    repeatable: bool = False  # on the command line
    python_only: bool = False
    study_only: bool = False  # it names other steps
    from_command_line: Callable[[Any], Any] | None = None  # where its text is not the value itself

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, options: None, owner: type) -> Self: ...
    @overload
    def __get__(self, options: "Options", owner: type) -> T: ...
    def __get__(self, options: "Options | None", owner: type) -> Self | T:
        return self if options is None else vars(options).get(self.name, self.default)

    def __set__(self, options: "Options", value: T | None) -> None:
        if value is None or value is self:  # a dataclass passes a field itself as its default
            return
        if not self.metavar and isinstance(value, str):  # any text would count as True
            raise refusal("core.text-for-a-switch", name=self.label, value=value)
        if self.choices:
            require_choice(self.label, value, self.choices)
        if self.limits and isinstance(self.limits[0], int):
            vars(options)[self.name] = require_whole(self.label, value, *map(int, self.limits))
            return
        if self.limits:
            require_between(self.label, value, *self.limits)
        vars(options)[self.name] = value

    def but(self, **changes: Any) -> Self:
        """The same option, with another default or help for one command."""
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed

    @property
    def flag(self) -> str:
        return flag_of(self.name)

    @property
    def label(self) -> Name | str:
        """Its name in an error. A positional argument has no flag."""
        return self.name if self.metavar.startswith("[") else option[self.name]

    def description(self, voice: Voice) -> str:
        text = self.help
        if self.shown is not None or not (self.default is None or self.default is False):
            default = (
                f"{self.default:,g}" if isinstance(self.default, int | float) else self.default
            )
            text += f" Default: {str(self.shown or default).removesuffix('.')}."
        return voice.filled(text)


def switch(purpose: Purpose, help: str, **more: Any) -> Option[bool]:
    return Option(purpose, "", help, default=False, in_signature=True, **more)


@dataclass(frozen=True)
class Declared:
    option: Option[Any]
    type: Any
    positional: bool


@dataclass
class Options:
    """A group of options. Those of a command inherit from the groups that it takes."""

    @classmethod
    def declared(cls, in_study: bool = False) -> list[Declared]:
        """Positional arguments first, and then by purpose."""
        found = [
            Declared(getattr(cls, field.name), get_args(field.type)[0], not field.kw_only)
            for field in dataclasses.fields(cls)
            if in_study or not getattr(cls, field.name).study_only
        ]
        order = list(Purpose)
        return sorted(
            found, key=lambda one: -1 if one.positional else order.index(one.option.purpose)
        )

    def given(self, group: "type[Options] | None" = None) -> dict[str, Any]:
        """The values that the caller gave, for all options or those of one group."""
        names = [field.name for field in dataclasses.fields(group or self)]
        return {name: vars(self)[name] for name in names if name in vars(self)}

    def given_for(self, *purposes: Purpose) -> list[Option[Any]]:
        """The options with these purposes that the caller gave."""
        options = (getattr(type(self), name) for name in self.given())
        return [option for option in options if option.purpose in purposes]

    def inputs(self) -> list[Any]:
        """The values that may name files to read."""
        return [value for name, value in self.given().items() if getattr(type(self), name).reads]


def names_in(listed: str | Sequence[str] | None) -> list[str]:
    """Names from a list or from `a,b`. A comma inside brackets separates nothing."""
    texts = [listed] if isinstance(listed, str) else listed or []
    names = (name.strip() for text in texts for name in re.split(r",(?![^\[]*\])", str(text)))
    return list(dict.fromkeys(filter(None, names)))
