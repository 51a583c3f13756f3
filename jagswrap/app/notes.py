"""What the page knows of a study beyond its file. None of it changes a number."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from jagswrap.core.errors import refusal

FORMAT = 1


@dataclass
class SourceNotes:
    """A report, a paste or a picture that the user gave."""

    name: str  # as the user knows it
    citation: str
    options: dict[str, Any] = field(default_factory=dict)  # for reading it
    pages: int = 0  # of a PDF
    picture: str = ""  # of a photograph, as a browser can show it
    was_opened: bool = False
    answers: dict[str, dict[str, str]] = field(default_factory=dict)  # by words of the variable


@dataclass
class StepNotes:
    is_kind_known: bool = True
    is_named: bool = True  # until then, its name follows its label
    rows_shown: int = 0
    # So that a change can be taken back
    set_aside: dict[str, Any] = field(default_factory=dict)  # answers for another kind or a model
    with_its_file: dict[str, Any] = field(default_factory=dict)  # keys that its grid replaced
    removed_row: list[Any] = field(default_factory=list)  # its place, and its cells
    source: str = ""  # the path of the file that it came from
    page: int = 1
    excerpts: list[dict[str, Any]] = field(default_factory=list)  # of a PDF
    cells: list[list[Any]] = field(default_factory=list)  # of any other source: text, is marked
    as_read: list[list[str]] | None = None  # the grid's numbers
    # These hold until the user has compared the grid with its source.
    is_checked: bool = False
    doubts: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)  # counts, size or summaries
    refusal: str = ""  # why it could not be read
    odd_row: int | None = None
    log: list[str] = field(default_factory=list)

    @property
    def needs_a_check(self) -> bool:
        return bool(self.doubts or self.unconfirmed or self.refusal) and not self.is_checked

    def is_in_doubt_as_read(self, numbers: list[list[str]]) -> bool:
        """Then what the reader said against it still holds for the grid."""
        return self.needs_a_check and numbers == self.as_read


@dataclass
class Removed:
    name: str
    label: str
    section: list[str]
    at: int
    notes: dict[str, Any]
    files: dict[str, str]  # its grid's


@dataclass
class Notes:
    sources: dict[str, SourceNotes] = field(default_factory=dict)  # by path
    steps: dict[str, StepNotes] = field(default_factory=dict)
    removed: list[Removed] = field(default_factory=list)
    reported: str = ""  # the study's stamp when its report was made

    @classmethod
    def of_json(cls, text: str) -> Self:
        try:
            saved = json.loads(text)
            if saved["format"] <= FORMAT:
                return cls(
                    {path: SourceNotes(**one) for path, one in saved["sources"].items()},
                    {name: StepNotes(**one) for name, one in saved["steps"].items()},
                    [Removed(**one) for one in saved["removed"]],
                    saved["reported"],
                )
        except (ValueError, TypeError, KeyError, AttributeError):
            pass
        raise refusal("app.notes-unreadable")

    def as_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, ensure_ascii=False)
