"""The usual messages, with the page's names for its fields in place of flags and keys."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from jagswrap.app.questions import FIGURES, QUESTIONS, READING
from jagswrap.core.analysis import analyses, from_tables
from jagswrap.core.errors import JagswrapError
from jagswrap.core.messages import Message, Text, message, worded
from jagswrap.core.names import StudyVoice

_NAMES = FIGURES | READING | {key: question.name for key, question in QUESTIONS.items()}
_ONLY_IN_A_STUDY = {
    one.option.name for kind in from_tables() for one in analyses()[kind].options.declared()
} - _NAMES.keys()
# The page judges these from the grid, whose heading and kind may since have changed.
ABOUT_THE_HEADING = ("read.unit-assumed", "read.ages")


@dataclass(frozen=True)
class PageVoice(StudyVoice):
    file: str | None = None  # what the user calls it; None for the grid, whose file nobody sees

    def option(self, keyword: str, value: Any) -> str:
        if keyword not in _NAMES:
            return super().option(keyword, value)
        if keyword in QUESTIONS:
            value = QUESTIONS[keyword].choices.get(value, value)
        name = f"“{_NAMES[keyword]}”"
        return name if value in (None, True) else f"“{value}” under {name}"

    def aside(self, keyword: str, value: Any) -> str:
        return ""

    def place(self, file: str, row: int | None) -> str:
        if self.file:
            return super().place(self.file, row)
        return "The table" if row is None else f"Row {row}"

    def say(self, said: Text) -> str:
        if isinstance(said, Message) and any(one.name in _ONLY_IN_A_STUDY for one in said.named()):
            said = message("app.only-in-a-study", said=said)
        return worded(said, self)


GRID = PageVoice()


@dataclass(frozen=True)
class Messages:
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, said: Iterable[Message], voice: PageVoice = GRID) -> Self:
        messages = cls()
        for one in said:
            (messages.warnings if one.is_caution else messages.notes).append(voice.say(one))
        return messages


@dataclass(frozen=True)
class Fault:
    text: str
    field: str | None = None

    @classmethod
    def of(cls, error: JagswrapError, voice: PageVoice = GRID) -> Self:
        """The user has seen neither the study's lines nor how the grid's rows were split."""
        unseen = ("studies.at-line", *(() if voice.file else ("tables.unreadable",)))
        faults = []
        for fault in error.message.values.get("faults", [error.message]):
            while fault.id in unseen:
                fault = fault.values["fault"]
            faults.append(fault)
        keys = (name.name for fault in faults for name in fault.named())
        return cls("\n".join(map(voice.say, faults)), next((k for k in keys if k in _NAMES), None))
