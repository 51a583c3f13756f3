"""The layout of a review's sheet: what its columns hold, and which rows are one survey's."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Grid
from jagswrap.inputs.files.numbers import is_blank
from jagswrap.inputs.files.text import quoted
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.tables import cells
from jagswrap.inputs.tables.headings import STATISTICS, units_in
from jagswrap.inputs.vocabulary import in_order, is_only, pattern, plain, spelling

MOST_SURVEYS = 2000
_NUMBERS = ("n", "year", "design effect")
_ABOUT = (*_NUMBERS, "study", "unit", "edges", "table", "variable", "group")
_LONG = ("survey", "statistic", "value")
_ALIASES = {"sample size": "n", "deff": "design effect", "units": "unit"}
FIGURES = (*STATISTICS, "interval", "error")


class Figure(NamedTuple):
    row: int
    what: str  # a statistic, or a category's label
    value: str
    unit: str | None  # as a heading or the statistic names it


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


def key_of(heading: str) -> str:
    key = "value" if _without_time(heading) == "value" else plain(heading)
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


def _is_unreported(cell: str) -> bool:
    return is_blank(cell) or cells.is_blank(cell) or is_only(cell, "missing")


def _unify_spellings(grid: Grid, at: int) -> list[str]:
    """Make `West`, `WEST` and `West.` one name, and say so."""
    first: dict[str, str] = {}
    notes = {}
    for row in grid.rows:
        name = row[at]
        row[at] = first.setdefault(spelling(name), name)
        if row[at] != name and not is_blank(name):
            notes[name] = f'In {grid.header[at]}, "{name}" was taken to be "{row[at]}".'
    return list(notes.values())


def _figure_columns(grid: Grid, keys: list[str], about: list[str], notes: list[str]) -> list[int]:
    """Check the header, and find the columns that each hold a statistic or a category."""
    wide = [
        at
        for at, heading in enumerate(grid.header)
        if statistics_in(heading) or re.search("[<>≤≥]", heading)
    ]
    has_figures = wide or "table" in keys or {"statistic", "value"} <= set(keys)
    if not (has_figures and {"survey", "study"} & set(keys)):
        raise InputError(
            f'{grid.name} needs a column "survey", with "n", "statistic" and "value"; or with '
            'columns such as "mean", "median (IQR)" or "table". Rename some of its columns: '
            f"{quoted(grid.header[:30])}."
        )
    known = [*about, *_LONG]
    for key in known:
        if keys.count(key) > 1:
            raise InputError(f'{grid.name} has two columns named "{key}". Keep one.')
    if unused := [
        heading
        for at, heading in enumerate(grid.header)
        if keys[at] not in (*known, "") and at not in wide
    ]:
        notes.append(f"These columns were not used: {', '.join(unused)}.")
    return wide


def gather(grid: Grid, by: str | None, notes: list[str]) -> dict[str, Rows]:
    keys = list(map(key_of, grid.header))
    category = [key_of(by)] if by else []
    about = [*_ABOUT, *category]
    wide = _figure_columns(grid, keys, about, notes)
    if not set(category) <= set(keys):
        raise InputError(
            f'{grid.name} has no column "{by}". Its columns are {quoted(grid.header)}. Name one '
            "with --by."
        )
    for at, key in enumerate(keys):
        if key in ("survey", "study", "unit", "edges", *category):
            notes += _unify_spellings(grid, at)
    names_at = keys.index("survey" if "survey" in keys else "study")
    is_long = {"statistic", "value"} <= set(keys)
    units = list(map(_unit, grid.header))
    surveys: dict[str, Rows] = {}
    name = ""
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        by_key = dict(zip(keys, row, strict=True))
        name = row[names_at] or (name if is_long else "")  # a merged cell names the rows below
        if not name or (name in surveys and not is_long and not is_summary_row(name)):
            problem = f'repeats the survey "{name}"' if name else "names no survey"
            raise InputError(f"{grid.place(number)} {problem}. Give each survey a unique name.")
        survey = surveys.setdefault(name, Rows(number))
        if is_summary_row(name):
            continue
        for key in about:
            value = by_key.get(key, "")
            is_given = not (_is_unreported(value) if key in _NUMBERS else is_blank(value))
            if is_given and survey.about.setdefault(key, value) != value:
                raise InputError(
                    f'{grid.place(number)}: "{name}" has the {key} {value} here and '
                    f"{survey.about[key]} above. Give each sample a unique name."
                )
        figures = [Figure(number, grid.header[at], row[at], units[at]) for at in wide]
        if is_long:
            unit = _unit(by_key["statistic"]) or units[keys.index("value")]
            figures.append(Figure(number, by_key["statistic"], by_key["value"], unit))
        survey.figures += [figure for figure in figures if not _is_unreported(figure.value)]
    if len(surveys) > MOST_SURVEYS:
        raise InputError(
            f"{grid.name} has {len(surveys):,} surveys; the limit is {MOST_SURVEYS:,}. Split the "
            "file."
        )
    return surveys
