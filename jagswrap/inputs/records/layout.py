"""How a file of records is to be read, and which of its codes mean missing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from jagswrap.core.options.declare import names_in
from jagswrap.core.options.values import MissingCodes
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.records.blocks import is_of, key, parts_of, stem_of
from jagswrap.inputs.records.record_file import RecordFile

# Columns that are used under these names if they are there.
DEFAULT_COLUMNS = (
    *("id", "first_sex", "last_sex", "interview", "partner"),
    *("ongoing", "single", "first_sex_unit", "last_sex_unit"),
    *("duration", "duration_unit", "entry", "exit", "ended"),
)
DESIGN_ROLES = ("weight", "degree", "strata", "psu")
_USUAL_CODES = [base + last for base in (90, 990, 9990, 99990) for last in (7, 8, 9)]


@dataclass
class Layout:
    """Spans are in months."""

    columns: dict[str, str] = field(default_factory=dict)  # role to name, where the user gave one
    unit: str | None = None
    ago: list[str] = field(default_factory=list)
    date_order: str | None = None
    missing: list[str] = field(default_factory=list)  # "98", or "ongoing=8" for one column
    yes_no: dict[str, float] = field(default_factory=dict)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # where the file has none
    encoding: str | None = None
    sheet: str | None = None
    dictionary: PathLike | None = None
    window: float = math.inf
    hiatus: float | None = None
    to_interview: bool = False  # an ongoing partnership runs up to the interview
    clip: float | None = None  # dates up to this long after the interview are moved back to it
    episodes: str | None = None  # merge or separate; None lets the dates decide
    unit_codes: dict[str, str] = field(default_factory=dict)
    preset: str | None = None
    aliases: dict[str, str] = field(default_factory=dict)  # a preset's names for use in conditions

    @property
    def names(self) -> dict[str, str]:
        return {role: role for role in DEFAULT_COLUMNS} | self.columns

    def names_column(self, name: str, heading: str) -> bool:
        """`name` is a column, the stem of blocks, or a role such as `first_sex`."""
        listed = self.columns.get(key(name), name).split(",")
        return any(is_of(heading, one) for one in (name, self.aliases.get(name, name), *listed))

    def missing_in(self, heading: str) -> list[str]:
        entries = (entry.rpartition("=") for entry in self.missing)
        return [code for name, _, code in entries if not name or self.names_column(name, heading)]

    @property
    def partnership_columns(self) -> dict[str, str]:
        """Without those that a file of respondents supplies."""
        return {role: name for role, name in self.columns.items() if role not in DESIGN_ROLES}


def missing_codes(missing: MissingCodes | None) -> list[str]:
    """`98,ongoing=8,9` as `98`, `ongoing=8` and `ongoing=9`."""
    if isinstance(missing, Mapping):
        return [
            f"{name}={code}" for name, codes in missing.items() for code in missing_codes(codes)
        ]
    codes = []
    for entry in [] if missing is None else np.atleast_1d(missing).tolist():
        column = ""
        for code in names_in([entry]):
            named, sign, code = code.rpartition("=")
            column = f"{named.strip()}=" if sign else column
            codes.append(column + code.strip())
    return codes


def warn_of_codes(file: RecordFile, name: str, values: np.ndarray) -> None:
    """A usual missing code is suspect if it lies far from other values, or in a spike."""
    is_code = np.isin(values, _USUAL_CODES)
    others = values[~is_code & ~np.isnan(values)]
    suspects = []
    for code, count in zip(*np.unique(values[is_code], return_counts=True), strict=True):
        nearby = (abs(others - code) <= 10).sum()
        outside = not others.size or not others.min() < code < others.max()
        if (outside and (code < 0 or not nearby)) or count > 4 + nearby:
            suspects.append(f"{code:.0f}")
    if suspects:
        question = stem_of(parts_of(name)[-1]) if "," in name else name
        file.say(
            "records.likely-codes", file=file.name, column=name, codes=suspects, question=question
        )
