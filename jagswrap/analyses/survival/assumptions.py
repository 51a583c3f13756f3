"""The spans and columns of `survival`, parsed once, and what its files turned out to hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from jagswrap.methods.records.assumptions import RecordAssumptions


@dataclass(frozen=True, kw_only=True)
class Assumptions(RecordAssumptions):
    hiatus_months: float | None
    horizon_months: float | None
    whole_months: bool
    total: str | None
    cox: tuple[str, ...]
    cox_strata: tuple[str, ...]
    entry: str | None = None
    by_design: bool  # variances follow the strata or sampling units, and not the respondents
    # With a file of respondents
    groups_of: Literal["people", "partnerships", "unknown", None] = None
    most_partners: int | None = None  # that anyone described
    partners_in_year_from: str | None = None  # the column, where they were not counted

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Self:
        notes = (re.match(r"Nobody described more than (\d+) ", note) for note in settings["notes"])
        most = next((int(note[1]) for note in notes if note), None)
        return super().of_settings({"most_partners": most, **settings})
