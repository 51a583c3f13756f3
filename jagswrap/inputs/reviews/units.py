"""The column that gives each survey's unit of time."""

import re

from jagswrap.core.errors import refusal
from jagswrap.core.units import MONTHS
from jagswrap.inputs.files.cells import Grid
from jagswrap.inputs.reviews.blanks import is_blank_text
from jagswrap.inputs.spans import unit_of
from jagswrap.inputs.vocabulary import is_only, pattern, plain

_UNIT = r"(?:time|duration)?(?:units?|unites?|unidad(?:es?)?)|uom|(?:measured|reported|given) in"
_FILLER = (
    r"of|for|the|in|or|de|du|measure(?:ment)?|reported|reporting|value|duree|temps|tiempo|tempo"
)


def is_unit_heading(heading: str) -> bool:
    """`Unit of time` is one. `Age unit` and `Unit of analysis` are about something else."""
    rest, found = re.subn(rf"\b(?:{_UNIT})\b", " ", plain(heading))
    rest = re.sub(rf"\b(?:{_FILLER}|[dwmy])\b", " ", pattern("time", *MONTHS).sub(" ", rest))
    return bool(found) and not re.search(r"\w", rest)


def unit_in(cell: str) -> str | None:
    word = plain(cell).replace("(s)", "").removeprefix("in ")
    return unit_of(word) or next((unit for unit in MONTHS if is_only(word, unit)), None)


def refuse_stray_units(grid: Grid, unused: list[int], assumed: str) -> None:
    """An unused column of units may be the figures' own, and then the assumed one is wrong."""
    for at in unused:
        filled = {row[at] for row in grid.rows if not is_blank_text(row[at])}
        # Lone letters, such as M for male, are too often something else.
        units = [unit_in(cell) for cell in sorted(filled) if len(cell) > 1]
        others = [unit for unit in units if unit not in (None, assumed)]
        if others and 2 * units.count(None) <= len(units):
            raise refusal(
                "reviews.stray-units",
                source=grid.name,
                heading=grid.header[at],
                column=at + 1,
                unit=others[0],
                assumed=assumed,
            )
