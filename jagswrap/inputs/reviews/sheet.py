"""The layout of a review's sheet: what its columns hold, and which rows are one survey's."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.files import numbers
from jagswrap.inputs.files.cells import Grid
from jagswrap.inputs.reviews.scales import split_scale
from jagswrap.inputs.tables import cells
from jagswrap.inputs.tables.headings import STATISTICS, units_in
from jagswrap.inputs.tables.labels import read_label
from jagswrap.inputs.vocabulary import (
    in_order,
    is_blank,
    is_only,
    pattern,
    plain,
    spelling,
    unit_of,
)

MOST_SURVEYS = 2000
_NUMBERS = ("n", "year", "design effect")
_IN_TABLE = ("variable", "group", "page", "table number")
_ABOUT = (*_NUMBERS, "study", "unit", "edges", "table", *_IN_TABLE)
_LONG = ("survey", "statistic", "value")
_ALIASES = {"sample size": "n", "deff": "design effect"}
FIGURES = (*STATISTICS, "interval", "error")
_UNIT = rf"{pattern('unit').pattern}|uom|(?:measured|reported|given) in"
_FILLER = (
    r"of|for|the|in|or|de|du|measure(?:ment)?|reported|reporting|value|duree|temps|tiempo|tempo"
)


class Figure(NamedTuple):
    row: int
    what: str  # a statistic, or a category's label
    value: str
    unit: str | None  # as a heading or the statistic names it
    scale: str | None = None  # of a category, as the heading of the values names it


@dataclass
class Rows:
    """One survey's rows, gathered."""

    row: int
    about: dict[str, str] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)


def _without_time(text: str) -> str:
    """`Mean duration, in years` gives `mean`."""
    words = pattern("time", *MONTHS).sub(" ", plain(text))
    return re.sub(r"\b(?:in|of|[dwmy])\b", " ", words).strip(" ,.()[]")


def _unit(text: str) -> str | None:
    # Without the statistics, since "average years" could be a recall period.
    return next(iter(units_in(pattern(*STATISTICS).sub(" ", plain(text)))), None)


def is_unit_heading(heading: str) -> bool:
    """`Unit of time` is one. `Age unit` and `Unit of analysis` are about something else."""
    words = re.sub(r"\b(time|duration)(?=un)", r"\1 ", plain(heading))  # as in TimeUnit
    rest, found = re.subn(rf"\b(?:{_UNIT})\b", " ", words)
    rest = re.sub(rf"\b(?:{_FILLER}|[dwmy])\b", " ", pattern("time", *MONTHS).sub(" ", rest))
    return bool(found) and not re.search(r"\w", rest)


def key_of(heading: str) -> str:
    if is_unit_heading(heading):
        return "unit"
    key = "value" if _without_time(split_scale(heading)[0]) == "value" else plain(heading)
    return _ALIASES.get(key, key)


def statistics_in(text: str) -> list[str]:
    """Those of `Median (IQR), years`. Any other word, as in `Mean age`, makes it none of ours."""
    names = in_order(text, FIGURES)
    is_ours = names and names[0] in STATISTICS and is_only(_without_time(text), *FIGURES)
    return names if is_ours and not cells.mixes_units(text) else []


def header_score(row: list[str]) -> float:
    return sum(key_of(cell) in (*_ABOUT, *_LONG) or bool(statistics_in(cell)) for cell in row)


def unit_of_headings(grid: Grid) -> str | None:
    """The unit of the figures' columns, if those that name one agree."""
    ours = [
        heading for heading in grid.header if statistics_in(heading) or key_of(heading) == "value"
    ]
    units = set(filter(None, map(_unit, ours)))
    return units.pop() if len(units) == 1 else None


def is_summary_row(name: str) -> bool:
    return is_only(re.sub(r"\(.*\)", "", name), "pooled", "total", "mean", "median")


def is_blank_text(cell: str) -> bool:
    """Narrower than for a figure: NS, ND and DK are places, and `Refugees` is no refusal."""
    text = plain(cell).strip("()[] ")
    is_phrase = len(text) > 3 and not text.startswith(("refus", "declin", "inconsistent"))
    return (
        numbers.is_blank(cell)
        or is_blank(cell, "unreported")
        or (is_phrase and is_only(text, "missing"))
    )


def is_blank_figure(cell: str) -> bool:
    return is_blank_text(cell) or is_blank(cell, "no_figure") or is_only(cell, "missing")


def reported_part(cell: str) -> str:
    """`3 (NR)` gives `3`, and `NR (NR)` gives nothing."""
    parts = re.fullmatch(r"(.+?) ?(?:[(\[](.+)[)\]]|± ?(.+))", cell)
    if parts and is_blank_figure(parts[2] or parts[3]):
        cell = parts[1]
    return "" if is_blank_figure(cell) else cell


def _clear_blanks(grid: Grid, at: int) -> list[Message]:
    """Empty the cells of a text column that say `NR`, and say so, since NA may be Namibia."""
    blanks = [cell for cell in dict.fromkeys(row[at] for row in grid.rows) if is_blank_text(cell)]
    for row in grid.rows:
        row[at] = "" if row[at] in blanks else row[at]
    words = [cell for cell in blanks if re.search(r"\w", cell)]
    return [message("reviews.blank", column=grid.header[at], word=word) for word in words]


def _unify_spellings(grid: Grid, at: int) -> list[Message]:
    """Make `West`, `WEST` and `West.` one name, and say so."""
    first: dict[str, str] = {}
    notes = {}
    for row in grid.rows:
        name = row[at]
        row[at] = first.setdefault(spelling(name), name)
        if row[at] != name and not is_blank_text(name):
            notes[name] = message(
                "reviews.same-name", column=grid.header[at], name=name, first=row[at]
            )
    return list(notes.values())


def _figure_columns(grid: Grid) -> list[int]:
    """Those that each hold a statistic or a category."""
    signed = {at for at, heading in enumerate(grid.header) if re.search("[<>≤≥]", heading)}
    labels = {at: read_label(split_scale(heading)[0]) for at, heading in enumerate(grid.header)}
    lowest = {at: label.order[0] for at, label in labels.items() if label}
    # Ranges that do not start from the shortest durations, such as 15-24 and 25+, may be ages.
    ranges = lowest.keys() if min(lowest.values(), default=math.inf) <= 1 else set()
    return [
        at
        for at, heading in enumerate(grid.header)
        if statistics_in(heading) or at in signed or at in ranges
    ]


def unused_columns(grid: Grid, by: str | None) -> list[int]:
    keys = list(map(key_of, grid.header))
    used = {*_ABOUT, *_LONG}
    if "table" not in keys:
        used -= set(_IN_TABLE)
    if not {"statistic", "value"} <= set(keys):
        used -= {"statistic", "value"}
    used |= {key_of(by)} if by else set()
    wide = _figure_columns(grid)
    return [
        at
        for at, key in enumerate(keys)
        if key not in used and at not in wide and (key or any(row[at] for row in grid.rows))
    ]


def _check_header(grid: Grid, keys: list[str], about: list[str], wide: list[int]) -> None:
    has_figures = wide or "table" in keys or {"statistic", "value"} <= set(keys)
    if not (has_figures and {"survey", "study"} & set(keys)):
        raise refusal("reviews.columns-needed", source=grid.name, columns=grid.header[:30])
    for key in (*about, *_LONG):
        if keys.count(key) > 1:
            both = [grid.header[at] for at, other in enumerate(keys) if other == key]
            raise refusal("reviews.column-twice", source=grid.name, key=key, headings=both)


def gather(grid: Grid, by: str | None, messages: list[Message]) -> dict[str, Rows]:
    keys = list(map(key_of, grid.header))
    category = [key_of(by)] if by else []
    about = [*_ABOUT, *category]
    wide = _figure_columns(grid)
    _check_header(grid, keys, about, wide)
    if unused := [grid.header[at] or f"column {at + 1}" for at in unused_columns(grid, by)]:
        messages.append(message("reviews.columns-unused", columns=unused))
    if not set(category) <= set(keys):
        raise refusal("reviews.no-column", source=grid.name, by=by, columns=grid.header)
    names_at = keys.index("survey" if "survey" in keys else "study")
    for at, key in enumerate(keys):
        if key in about and key not in _NUMBERS and at != names_at:
            messages += _clear_blanks(grid, at)
        if key == "unit":
            for row in grid.rows:
                row[at] = unit_of(row[at]) or row[at]
        if key in ("survey", "study", "edges", *category):
            messages += _unify_spellings(grid, at)
    is_long = {"statistic", "value"} <= set(keys)
    units = list(map(_unit, grid.header))
    surveys: dict[str, Rows] = {}
    name = ""
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        by_key = dict(zip(keys, row, strict=True))
        name = row[names_at] or (name if is_long else "")  # a merged cell names the rows below
        if is_blank_text(name):
            raise refusal("reviews.nameless", source=grid.name, row=number)
        if name in surveys and not is_long and not is_summary_row(name):
            raise refusal("reviews.repeated", source=grid.name, row=number, survey=name)
        survey = surveys.setdefault(name, Rows(number))
        if is_summary_row(name):
            continue
        for key in about:
            value = by_key.get(key, "")
            is_given = value and not (key in _NUMBERS and is_blank_figure(value))
            if is_given and survey.about.setdefault(key, value) != value:
                raise refusal(
                    "reviews.inconsistent",
                    source=grid.name,
                    row=number,
                    survey=name,
                    key=key,
                    values=[value, survey.about[key]],
                )
        figures = [
            Figure(number, grid.header[at], reported_part(row[at]), units[at]) for at in wide
        ]
        if is_long:
            at, what = keys.index("value"), by_key["statistic"]
            unit, scale = _unit(what) or units[at], split_scale(grid.header[at])[1]
            figures.append(Figure(number, what, reported_part(row[at]), unit, scale))
        survey.figures += [figure for figure in figures if figure.value]
    if len(surveys) > MOST_SURVEYS:
        raise refusal(
            "reviews.too-many-surveys", source=grid.name, count=len(surveys), most=MOST_SURVEYS
        )
    return surveys


def refuse_stray_units(grid: Grid, unused: list[int], assumed: str) -> None:
    """An unused column of units may be the figures' own, and then the assumed one is wrong."""
    for at in unused:
        filled = {row[at] for row in grid.rows if not is_blank_text(row[at])}
        # Lone letters, such as M for male, are too often something else.
        units = [unit_of(cell) for cell in sorted(filled) if len(cell) > 1]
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
