"""The usual messages, with the page's names for its fields in place of flags and keys."""

import re
from dataclasses import dataclass
from typing import Self

from jagswrap.app.questions import FIGURES, QUESTIONS, READING
from jagswrap.errors import JagswrapError
from jagswrap.options.keywords import in_study

_NAMES = FIGURES | READING | {key: question.name for key, question in QUESTIONS.items()}
_PIECES = re.compile(
    r" \(`\w+(?: = [^`]*)?`\)"  # an aside that only names an option
    r"|`(?P<key>\w+)(?: = (?P<value>[^`]*))?`"
    r'|"[^"\n]*"'  # a user's own text, which stays as it is
)
_STUDY_KEYS = ("delay", "growth", "stopped", "iterations")
_IN_THE_STUDY = " This page has no field for that, but you can add it to the downloaded study."
_PLACE_IN_STUDY = re.compile(r"(?m)^study\.toml(?:, line \d+)?: (?:In \[[^\]]*\]: )?")


@dataclass(frozen=True)
class Fault:
    text: str
    field: str | None = None

    @classmethod
    def of(cls, error: JagswrapError) -> Self:
        message = _PLACE_IN_STUDY.sub("", in_study(error.for_command_line))
        keys = (piece["key"] for piece in _PIECES.finditer(message))
        return cls(in_page(message), next((key for key in keys if key in _NAMES), None))


def about_the_heading(warning: str) -> bool:
    """The page judges these from the grid, whose heading and kind may since have changed."""
    return "No unit of time is printed" in warning or "These are ages" in warning


def in_page(message: str) -> str:
    def reworded(piece: re.Match[str]) -> str:
        key, value = piece["key"], (piece["value"] or "").strip('"')
        if key not in _NAMES:
            return "" if piece[0].startswith(" ") else piece[0]
        if key in QUESTIONS:
            value = QUESTIONS[key].choices.get(value, value)
        return f"“{value}” under “{_NAMES[key]}”" if value else f"“{_NAMES[key]}”"

    message = _PIECES.sub(reworded, in_study(message))
    keys = (piece["key"] for piece in _PIECES.finditer(message))
    return message + _IN_THE_STUDY * any(key in _STUDY_KEYS for key in keys)
