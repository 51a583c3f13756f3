"""How a file of records is to be read."""

import math
from dataclasses import dataclass, field

from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.records.blocks import is_of, key

# Columns that are used under these names if they are there.
DEFAULT_COLUMNS = (
    *("id", "first_sex", "last_sex", "interview", "partner"),
    *("ongoing", "single", "first_sex_unit", "last_sex_unit"),
    *("duration", "duration_unit", "entry", "exit", "ended"),
)
DESIGN_ROLES = ("weight", "degree", "strata", "psu")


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

    def missing_in(self, heading: str, alone: bool = False) -> list[str]:
        """With `alone`, not those that were given for every column."""
        entries = (entry.rpartition("=") for entry in self.missing)
        return [
            code
            for name, _, code in entries
            if (self.names_column(name, heading) if name else not alone)
        ]

    @property
    def partnership_columns(self) -> dict[str, str]:
        """Without those that a file of respondents supplies."""
        return {role: name for role, name in self.columns.items() if role not in DESIGN_ROLES}
