"""The options that a proportion and a mean share."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from jagswrap.core.errors import refusal
from jagswrap.core.options.computing import SeedOptions
from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.reading import AnswerOptions, FileOptions, PrintedTableOptions
from jagswrap.core.options.records import RecordOptions
from jagswrap.core.options.values import Names, SampleSizes, Table, stem_of

MAIN = Purpose.MAIN

type Values = str | float | Sequence[str | float] | Mapping[str, str | float]
type Years = int | str | Sequence[int | str]


def _named_values(entries: list[str]) -> str | list[str] | dict[str, str]:
    """As in `2011=278 of 328`. An `n = 328` is no name."""
    pairs = [re.fullmatch(r"(?![nN] ?=)([^=(%,;]+)=(.+)", entry) for entry in entries]
    named = {pair[1].strip(): pair[2] for pair in pairs if pair}
    if named and len(named) < len(entries):
        raise refusal("core.unnamed-values")
    return named or (entries if entries[1:] else entries[0])


@dataclass
class EstimateOptions(AnswerOptions, FileOptions):
    table: Option[Table | None] = Option(
        MAIN,
        "FILE",
        "A report or a table, or with {option.column} a file of individual records. A "
        "published value may stand in its place.",
        reads="table",
    )
    _: KW_ONLY
    value: Option[Values | None] = Option(
        MAIN, "TEXT", "", repeatable=True, from_command_line=_named_values
    )
    year: Option[Years | None] = Option(
        MAIN, "YEAR", 'The year of the survey, or one for each value, such as "2011,2014".'
    )
    among: Option[str | None] = Option(
        MAIN, "TEXT", 'Who is in the denominator, such as "sex workers with a new client".'
    )
    n: Option[SampleSizes | None] = PrintedTableOptions.n.but(
        purpose=MAIN,
        help='The number of people, where none is printed; or one for each group, as in "328,781".',
    )
    design_effect: Option[float] = PrintedTableOptions.design_effect.but(
        purpose=MAIN,
        help="A factor on the variance, for clustering that nothing else describes. A printed "
        "interval is kept as it is.",
    )
    variable: Option[str | None] = PrintedTableOptions.variable.but()
    group: Option[Names | None] = PrintedTableOptions.group.but()
    page: Option[str | int | None] = PrintedTableOptions.page.but()
    table_number: Option[str | int | None] = PrintedTableOptions.table_number.but()
    preset: Option[str | None] = RecordOptions.preset.but(
        purpose=Purpose.DESIGN, help="With dhs, use the design and codes of a DHS recode."
    )
    progress: Option[bool] = SeedOptions.progress.but()


def file_and_column(keywords: dict[str, Any]) -> str:
    """So that one question's results do not replace another's."""
    file = keywords.get("table")
    parts = [stem_of(file) if file and os.path.isfile(file) else "", keywords.get("column", "")]
    return re.sub(r"[^\w.-]+", "-", "-".join(filter(None, parts)))
