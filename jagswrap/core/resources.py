"""Find the model and data files, in a checkout or inside an installed wheel."""

import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from jagswrap.core.opened import note_opened

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "models").is_dir() else _PACKAGE.parent
MODELS, DATA = _ROOT / "models", _ROOT / "data"


class ModelFile(NamedTuple):
    name: str
    text: str


def example_files() -> list[Path]:
    return sorted((DATA / "examples").iterdir())


def model_path(name: str) -> Path:
    return MODELS / f"{name}.jags"


def read_model(name: str, **choices: str | bool) -> ModelFile:
    """A whole JAGS model. JAGS has no include, so each `#include PART` line is filled in here.

    `choices` picks among parts, as in `#include survey-{population}`, and leaves some out, as in
    `#include delay if gradual` or `unless gradual`.
    """

    def filled(text: str) -> str:
        return re.sub(r"(?m)^( *)#include (\S+)(?: (if|unless) (\w+))?\n", part, text)

    def part(line: re.Match[str]) -> str:
        indent, name, test, choice = line.groups()
        if test and bool(choices[choice]) != (test == "if"):
            return ""
        path = model_path(f"parts/{name.format_map(choices)}")
        return textwrap.indent(filled(_text_of(path)), indent)

    path = model_path(name)
    return ModelFile(path.name, filled(_text_of(path)))


def _text_of(path: Path) -> str:
    note_opened(path)
    return path.read_text(encoding="utf-8")


def respondents_forms(names: Iterable[str]) -> dict[str, str]:
    """For each of the paper's models in its counts form, the readable file's name and text."""
    stems = [name.removesuffix("-counts.jags") for name in names if name.endswith("-counts.jags")]
    return dict(read_model(f"{stem}-respondents") for stem in dict.fromkeys(stems))


def data_path(name: str) -> Path:
    return DATA / f"{name}.csv"
