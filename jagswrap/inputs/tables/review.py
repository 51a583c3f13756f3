"""A review's sheet of surveys: one row a published figure, or one row a survey."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from jagswrap.errors import InputError, require_choice
from jagswrap.inputs.files.grid import Grid, Source, read_grid
from jagswrap.inputs.files.numbers import is_blank, read_numbers
from jagswrap.inputs.spans import MONTHS, parse_unit
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.labels import End, Label, read_label
from jagswrap.inputs.tables.partition import READINGS
from jagswrap.inputs.tables.reader import Reading, read_evidence
from jagswrap.inputs.tables.shape import Refusal
from jagswrap.inputs.tables.shares import Table, is_cumulative, position, with_sizes
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.inputs.vocabulary import is_only, plain

MOST_MEGABYTES, MOST_SURVEYS = 5, 2000
_ABOUT = ("n", "year", "study", "unit", "edges", "design effect", "table", "variable", "group")
_STATISTICS = ("iqr", "q1", "q3", "mean", "median", "sd", "range", "extreme")
_ALIASES = {"sample size": "n", "deff": "design effect", "units": "unit"}


@dataclass(frozen=True)
class Survey:
    name: str
    evidence: Evidence
    year: float | None = None
    study: str | None = None
    category: str | None = None
    edges: str | None = None


@dataclass
class Review:
    surveys: list[Survey] = field(default_factory=list)
    set_aside: dict[str, str] = field(default_factory=dict)  # name to reason
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)  # the tables that it names


@dataclass
class _Rows:
    """One survey's rows, gathered."""

    row: int
    about: dict[str, str] = field(default_factory=dict)
    figures: list[tuple[int, str, str]] = field(default_factory=list)  # row, statistic, value


class _ContradictionError(Exception):
    pass


def _key(heading: str) -> str:
    return _ALIASES.get(plain(heading), plain(heading))


def _statistic(text: str) -> str | None:
    return next((name for name in _STATISTICS if is_only(text, name)), None)


def _gather(grid: Grid, by: str | None, review: Review) -> dict[str, _Rows]:
    keys = list(map(_key, grid.header))
    names_at = next((keys.index(own) for own in ("survey", "study") if own in keys), None)
    is_long = {"statistic", "value"} <= set(keys)
    wide = [
        at for at, own in enumerate(grid.header) if _statistic(own) or re.search(r"[<>≤≥]", own)
    ]
    if names_at is None or not (is_long or wide or "table" in keys):
        raise InputError(
            f'{grid.name} needs a column "survey", with "n", "statistic" and "value"; or with '
            'columns such as "mean", "median" or "table".'
        )
    if by is not None and _key(by) not in keys:
        raise InputError(
            f'{grid.name} has no column "{by}". Its columns: {", ".join(grid.header)}.'
        )
    about = [*_ABOUT, *([_key(by)] if by else [])]
    for key in {*about, "survey", "statistic", "value"}:
        if keys.count(key) > 1:
            raise InputError(f'{grid.name} has two columns named "{key}". Keep one.')
    known = [*about, "survey", "statistic", "value", ""]
    if unused := [
        own for at, own in enumerate(grid.header) if keys[at] not in known and at not in wide
    ]:
        review.notes.append(f"These columns were not used: {', '.join(unused)}.")
    surveys: dict[str, _Rows] = {}
    name = ""
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        cells = dict(zip(keys, row, strict=True))
        name = row[names_at] or (name if is_long else "")  # a merged cell names the rows below
        if not name or (name in surveys and not is_long):
            problem = f'repeats the survey "{name}"' if name else "names no survey"
            raise InputError(f"{grid.place(number)} {problem}. Give each survey a name of its own.")
        own = surveys.setdefault(name, _Rows(number))
        for key in about:
            if (
                not is_blank(value := cells.get(key, ""))
                and own.about.setdefault(key, value) != value
            ):
                raise InputError(
                    f'{grid.place(number)}: "{name}" has the {key} {value} here and '
                    f"{own.about[key]} above. Give each sample a name of its own."
                )
        figures = [(grid.header[at], row[at]) for at in wide]
        figures += [(cells["statistic"], cells["value"])] if is_long else []
        own.figures += [(number, text, value) for text, value in figures if not is_blank(value)]
    if len(surveys) > MOST_SURVEYS:
        raise InputError(
            f"{grid.name} has {len(surveys):,} surveys; the limit is {MOST_SURVEYS:,}."
        )
    return surveys


def _number(grid: Grid, rows: _Rows, key: str) -> float | None:
    if (text := rows.about.get(key)) is None:
        return None
    if key == "year" and (years := re.fullmatch(r"(\d{4}) ?[-/] ?(\d{4}|\d\d)", plain(text))):
        return (int(years[1]) + int(years[1][: 4 - len(years[2])] + years[2])) / 2
    (value,), _ = read_numbers([text], grid, key)
    least, most = {"year": (1900, 2200), "n": (1, 1e6)}.get(key, (0.1, 1000))
    if not least <= value <= most:
        raise InputError(
            f'{grid.place(rows.row)}: the {key} "{text}" is not a number from '
            f"{least:g} to {most:g}."
        )
    return float(value)


def _figures(grid: Grid, rows: _Rows, unit: str) -> Iterator[tuple[str | Label, End]]:
    """Each as a statistic's name or a stratum's label, with its value. Shares are as printed."""
    for number, text, value in rows.figures:
        figures, what = read_figures(value), _statistic(text) or read_label(text, number)
        if what is None:
            raise InputError(
                f'{grid.place(number)}: cannot read the statistic "{text}". Write mean, sd, '
                'median, q1, q3, or a label such as "<2".'
            )
        if what == "range":
            yield "range", End(0)
            continue
        if figures is None or figures.form != ("r" if what == "iqr" else "n"):
            raise InputError(
                f'{grid.place(number)}: cannot read the {text} "{value}". Write one number, '
                'or "2-8" for an IQR.'
            )
        parts = dict(zip(("q1", "q3"), figures.ranges[0], strict=True)) if what == "iqr" else {}
        for name, part in parts.items() or [
            (plain(text)[:3] if what == "extreme" else what, figures.numbers[0])
        ]:
            own_unit = (
                ("%" if part.percent else None) if isinstance(name, Label) else figures.unit or unit
            )
            yield name, End(part.value, False, own_unit, 2 * part.rounding)


def _table(
    shares: list[tuple[Label, End]], source: str, unit: str, size: float, effect: float
) -> Table:
    shares.sort(key=lambda pair: position(pair[0], unit))
    labels, values = [label for label, _ in shares], np.array([end.value for _, end in shares])
    signed = any(end.unit for _, end in shares)
    are_counts = not signed and (values.max() > 100 or values.sum() == size)
    values = values / (size if are_counts else 100 if signed or values.max() > 1 else 1)
    if not is_cumulative(labels):
        if (top := labels[-1].high) and values.sum() < 0.97 and labels[0].order[0] <= 0:
            rest = Label(
                f"above {top.value:g}",
                labels[-1].row,
                replace(top, excluded=not top.excluded),
                None,
            )
            labels, values = [*labels, rest], np.append(values, 1 - values.sum())
        if abs(values.sum() - 1) > 0.03:
            raise _ContradictionError(f"its shares sum to {values.sum():.0%}")
    unknown = np.full(len(labels), np.nan)
    table = Table(source, None, unit, labels, values, values, unknown, unknown)
    try:
        return with_sizes(table, size, effect, False).rescaled()
    except Refusal as refusal:
        raise _ContradictionError(refusal.cause) from None


def _check(named: dict[str, End], table: Table | None, unit: str) -> Summaries:
    summaries = Summaries.from_named(named)
    mean, most = summaries.mean, named.get("max")
    if not summaries.in_order:
        raise _ContradictionError("its quartiles and median are out of order")
    for level, figure in summaries.quantiles.items():
        least = (figure.value - figure.step) * MONTHS[figure.unit or unit] * (1 - level)
        if mean and least > mean.size * 1.02:
            raise _ContradictionError(f"its mean is too small for its {level:.0%} quantile")
    reached = [figure.size for figure in (mean, *summaries.quantiles.values()) if figure]
    if table:
        starts = zip(table.labels, table.shares, strict=True)
        reached += [position(label, unit)[0] for label, share in starts if share > 0]
    if most and max(reached, default=0) > most.size:
        raise _ContradictionError("a figure lies above its maximum")
    if (
        most
        and mean
        and summaries.sd
        and summaries.sd.size**2 > 1.1 * mean.size * (most.size - mean.size)
    ):
        raise _ContradictionError("its SD is too large for its mean and maximum")
    if mean and not mean.value:
        raise _ContradictionError("its mean is zero")
    return summaries


def _printed(
    source: Source, rows: _Rows, size: float | None, effect: float, review: Review
) -> Reading:
    beside = Path(source).expanduser().parent if isinstance(source, str | Path) else Path()
    review.files.append(beside / rows.about["table"])
    unit = parse_unit(rows.about["unit"], "unit") if "unit" in rows.about else None
    groups = [rows.about["group"]] if "group" in rows.about else []
    reading = read_evidence(
        review.files[-1],
        variable=rows.about.get("variable"),
        groups=groups,
        n=size,
        design_effect=effect,
        unit=unit,
        to_fit=True,
    )
    if len(reading.evidence) > 1:
        names = ", ".join(str(one.group) for one in reading.evidence)
        raise InputError(
            f'{review.files[-1].name} has the groups {names}. Name one in a column "group".'
        )
    return reading


def _evidence(
    source: Source, grid: Grid, name: str, rows: _Rows, unit: str, review: Review
) -> Evidence:
    size, effect = _number(grid, rows, "n"), _number(grid, rows, "design effect") or 1
    printed = None
    if "table" in rows.about:
        reading = _printed(source, rows, size, effect, review)
        (printed,) = reading.evidence
        review.warnings += [
            f"{name}: {text}"
            for text in reading.warnings + (printed.table.warnings if printed.table else [])
        ]
        unit = printed.unit or unit
    elif size is None:
        raise _ContradictionError("it has no sample size")
    unit = parse_unit(rows.about.get("unit", unit), f"{grid.place(rows.row)}: the unit")
    named: dict[str, End] = {}
    shares = []
    for what, figure in _figures(grid, rows, unit):
        if isinstance(what, Label):
            shares.append((what, figure))
        elif named.setdefault(what, figure) != figure:
            raise _ContradictionError(f"it has two values of the {what}")
    table = printed.table if printed else None
    if table is not None:
        table = replace(table.rescaled(), unit=unit)
    elif shares and size:
        table = _table(shares, grid.name, unit, size, effect)
    if printed:
        named = {
            k: replace(v, unit=v.unit or unit) for k, v in printed.summaries.named().items() if v
        } | named
    summaries = _check(named, table, unit)
    usable = [
        key for key, own in summaries.named().items() if own and (key != "sd" or summaries.mean)
    ]
    if unused := [key for key in named if key not in usable]:
        review.notes.append(f"{name}: the {' and '.join(unused)} was not used.")
    if table is None and not summaries:
        raise _ContradictionError("it has no mean, quantile or shares")
    return Evidence(
        name, printed.size if printed else (size or 0) / effect, table, summaries, None, unit
    )


def read_review(
    source: Source, by: str | None, unit: str | None, encoding: str | None, sheet: str | None
) -> Review:
    def score(row: list[str]) -> float:
        return sum(
            _key(cell) in (*_ABOUT, "survey", "statistic", "value", *_STATISTICS) for cell in row
        )

    grid = read_grid(source, score, MOST_MEGABYTES, encoding, sheet)
    review = Review(notes=grid.notes)
    gathered = _gather(grid, by, review)
    if unit is None and any(
        "unit" not in r.about and "table" not in r.about for r in gathered.values()
    ):
        review.notes.append(
            'Figures with no unit were taken as years. Give --unit, or a column "unit".'
        )
    for name, rows in gathered.items():
        if (edges := rows.about.get("edges")) is not None:
            require_choice(f"{grid.place(rows.row)}: edges", edges.lower(), READINGS)
        try:
            evidence = _evidence(source, grid, name, rows, unit or "years", review)
        except _ContradictionError as reason:
            review.set_aside[name] = str(reason)
            continue
        year, category = _number(grid, rows, "year"), rows.about.get(_key(by or ""))
        review.surveys.append(
            Survey(name, evidence, year, rows.about.get("study"), category, edges and edges.lower())
        )
    return review
