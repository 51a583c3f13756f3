"""Find the model and data files, in a checkout or inside an installed wheel."""

import re
import textwrap
from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "models").is_dir() else _PACKAGE.parent


class ModelFile(NamedTuple):
    name: str
    text: str


def example_files() -> list[Path]:
    return sorted((_ROOT / "data" / "examples").iterdir())


def model_path(name: str) -> Path:
    return _ROOT / "models" / f"{name}.jags"


def read_model(name: str, **choices: str) -> ModelFile:
    """A whole JAGS model. JAGS has no include, so each `#include PART` line is filled in here.

    `choices` picks among parts: `#include survey-{population}`.
    """

    def filled(text: str) -> str:
        return re.sub(r"(?m)^( *)#include (\S+)\n", part, text)

    def part(line: re.Match[str]) -> str:
        path = model_path(f"parts/{line[2].format_map(choices)}")
        return textwrap.indent(filled(path.read_text(encoding="utf-8")), line[1])

    path = model_path(name)
    family = f"-{choices['family']}" if "family" in choices else ""
    return ModelFile(f"{path.stem}{family}.jags", filled(path.read_text(encoding="utf-8")))


def data_path(name: str) -> Path:
    return _ROOT / "data" / f"{name}.csv"
