"""The usual messages, with the page's names for its fields in place of flags and keys."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from jagswrap.app.form import FIGURES, FIRST_ROW
from jagswrap.core.analysis import Question, analyses, on_page, steps
from jagswrap.core.messages import Message, Text, message, worded
from jagswrap.core.names import StudyVoice
from jagswrap.core.wording import capitalised, in_words
from jagswrap.inputs.tables.offers import OF_ONE_ROW

READING = {
    "page": "Pages",
    "layout": "Direction",
    "denominators": "Denominators",
    "encoding": "Encoding",
}
_REWORDED = {
    "studies.key-needed": "app.answer-needed",
    "studies.wrong-type": "app.wrong-type",
    "parameters.other-model": "app.other-model",
    "parameters.emod-needs-partnerships": "app.needs-records",
    "tables.no-counts": "app.empty-grid",
    "tables.not-a-distribution": "app.not-100",
    "tables.percentages-contradict": "app.contradict",
    "tables.prevalence": "app.outcome",
    "tables.events": "app.outcome",
}
_ABSENT = "\0"  # stands for a name that the page does not have


def question_for(key: str, kind: str = "") -> Question | None:
    """The kind's own, or else that of any other."""
    pages = [on_page().get(kind), *on_page().values()]
    return next((page.questions[key] for page in pages if page and key in page.questions), None)


def name_of(key: str, kind: str = "") -> str:
    question = question_for(key, kind)
    return question.name if question else (FIGURES | READING).get(key, capitalised(in_words(key)))


@dataclass(frozen=True)
class PageVoice(StudyVoice):
    """A sentence is left out if it names an option or a command that the page lacks."""

    fields: Collection[str] | None = None  # the options that it has here; by default, all
    kind: str = ""
    files: Mapping[str, str] = field(
        default_factory=dict
    )  # what the user calls each; "" for a grid

    def option(self, keyword: str, value: Any) -> str:
        if self.fields is not None and keyword not in self.fields:
            return _ABSENT
        if isinstance(value, list | tuple):
            value = ", ".join(map(str, value))
        if (question := question_for(keyword, self.kind)) and isinstance(value, str):
            value = question.choices.get(value, value)
        name = f"“{name_of(keyword, self.kind)}”"
        return name if value is None or value is True else f"“{value}” under {name}"

    def aside(self, keyword: str, value: Any) -> str:
        return ""

    def command(self, name: str, call: Any) -> str:
        if call is None and name in steps():
            page = analyses()[name].on_page
            return f"“{page.title}”" if page else f"a {name} step"
        return _ABSENT

    def place(self, file: str, row: int | None) -> str:
        if called := self.files.get(file, file):
            return super().place(called, row)
        return "the table" if row is None else f"Row {row}"

    def say(self, said: Text) -> str:
        return without_the_absent(worded(said, self))


def without_the_absent(text: str) -> str:
    sentences = re.split(r"(?<=[.?])\s+(?=[A-Z“\0])", text)
    # Advice may have a second clause that can go by itself.
    sentences = [re.sub(r"[;,] (?:or|and) [^;,]*\0.*", ".", one) for one in sentences]
    kept = " ".join(one for one in sentences if _ABSENT not in one)
    return capitalised(kept or text.replace(_ABSENT, "an option of the study file"))


@dataclass(frozen=True)
class Fault:
    text: str
    field: str | None = None
    row: int | None = None  # of a grid
    is_to_do: bool = False  # the step is only unfinished

    @classmethod
    def said(cls, id: str, field: str | None = None, is_to_do: bool = False, **values: Any) -> Self:
        return cls(PageVoice().say(message(id, **values)), field, None, is_to_do)

    @classmethod
    def of(cls, fault: Message, voice: PageVoice) -> Self:
        """The user has seen neither the study's lines nor how the grid's rows were split."""
        keys = list(fault.values.get("keys", ())[-1:])
        while fault.id in ("studies.at-line", "tables.unreadable"):
            fault = fault.values["fault"]
        row, cause = fault.values.get("row"), fault.values.get("cause")
        is_of_grid = voice.files.get(fault.values.get("source", "")) == ""
        if is_of_grid and row == FIRST_ROW and cause and cause.id not in OF_ONE_ROW:
            fault, row = cause, None
        fault = for_the_page(fault)
        keys += [name.name for name in fault.named()]
        field = next((key for key in keys if key and key in (voice.fields or ())), None)
        is_to_do = fault.id in ("app.answer-needed", "app.empty-grid")
        return cls(voice.say(fault), field, row if is_of_grid else None, is_to_do)


def for_the_page(said: Message) -> Message:
    """In place of one that speaks of a file's keys or columns."""
    return message(_REWORDED[said.id], **said.values) if said.id in _REWORDED else said
