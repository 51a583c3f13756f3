"""The data of each survey in a review, or the reason why the survey is excluded."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message, about, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.files.cells import Grid
from jagswrap.inputs.files.grid import Source, read_grid
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.reviews.scales import (
    PERCENTAGES,
    SLACK,
    Sample,
    Share,
    bare_scale,
    proportion,
    split_scale,
)
from jagswrap.inputs.reviews.sheet import (
    FIGURES,
    Figure,
    Rows,
    gather,
    header_score,
    is_summary_row,
    key_of,
    refuse_stray_units,
    statistics_in,
    unit_of_headings,
    unused_columns,
)
from jagswrap.inputs.spans import parse_unit
from jagswrap.inputs.tables.cells import Figures, Number, Range, mixes_units, read_figures
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.headings import PAIRS
from jagswrap.inputs.tables.labels import End, Label, read_label
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.partition import READINGS
from jagswrap.inputs.tables.reader import Reading, read_evidence
from jagswrap.inputs.tables.shares import Table, is_cumulative, position, with_sizes
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.inputs.vocabulary import in_order, pattern, plain

MOST_MEGABYTES = 5
_CENTRES = {"sd": "mean", "q1": "median", "q3": "median"}
FIRST_YEAR, LAST_YEAR = 1900, 2200
LONGEST_SHORTENED = 30  # years; beyond it, `2010-03` is a month and not the year 2103
_PERIOD = re.compile(rf"(\d{{4}}) *(?:[-/&]|{pattern('to').pattern}) *'?(\d{{4}}|\d\d?)")


@dataclass(frozen=True)
class ReviewedSurvey:
    name: str
    evidence: Evidence
    year: float | None = None
    study: str | None = None
    category: str | None = None
    edges: str | None = None


@dataclass
class Review:
    surveys: list[ReviewedSurvey] = field(default_factory=list)
    excluded: dict[str, Message] = field(default_factory=dict)  # name to reason
    messages: list[Message] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)  # the tables that it names
    assumes_unit: bool = False  # some figure came with none
    bare_scale: str = PERCENTAGES  # of the categories' figures that name none


class _ExcludedError(InputError):
    """Why one survey cannot be used, though the others can."""


def _number(grid: Grid, rows: Rows, key: str) -> float | None:
    if (text := rows.about.get(key)) is None:
        return None
    (value,), _ = read_numbers([text], grid, key)
    least, most = {"year": (FIRST_YEAR, LAST_YEAR), "n": (1, 1e6)}.get(key, (0.1, 1000))
    if not least <= value <= most:
        raise refusal(
            "reviews.out-of-range",
            source=grid.name,
            row=rows.row,
            key=key,
            text=text,
            least=least,
            most=most,
        )
    return float(value)


def _year(grid: Grid, rows: Rows, periods: dict[str, list[int]]) -> float | None:
    """A period such as `1999-00` gives its middle. Those that could be months go in `periods`."""
    text = rows.about.get("year", "")
    if not (match := _PERIOD.fullmatch(plain(text))):
        return _number(grid, rows, "year")
    first, end, is_short = int(match[1]), int(match[2]), len(match[2]) < 4
    # A shortened end is the next year with those digits.
    last = first + (end - first) % 10 ** len(match[2]) if is_short else end
    if not FIRST_YEAR <= first <= last <= (first + LONGEST_SHORTENED if is_short else LAST_YEAR):
        raise refusal("reviews.bad-period", source=grid.name, row=rows.row, text=text)
    if is_short and 1 <= end <= 12:
        periods[text] = [first, last]
    return (first + last) / 2


def _unreadable(grid: Grid, figure: Figure) -> InputError:
    return refusal(
        "reviews.unreadable-cell",
        source=grid.name,
        row=figure.row,
        what=figure.what,
        text=figure.value,
    )


def _share(grid: Grid, figure: Figure) -> Share:
    what, scale = split_scale(figure.what)
    label, printed = read_label(what, figure.row), read_figures(figure.value)
    if label is None:
        raise refusal(
            "reviews.unreadable-statistic", source=grid.name, row=figure.row, text=figure.what
        )
    if printed is None or printed.form != "n":
        raise _unreadable(grid, figure)
    (share,) = printed.numbers
    return Share(label, share.value, PERCENTAGES if share.percent else scale or figure.scale)


def _shares(grid: Grid, rows: Rows) -> list[Share]:
    return [_share(grid, figure) for figure in rows.figures if not statistics_in(figure.what)]


def _fits_heading(cell: str, printed: Figures, names: list[str]) -> bool:
    """`Mean/median` over one number has two readings; `Mean (SD)` over one number has not."""
    centres = [name for name in names if name in ("mean", "median")]
    is_centre_alone = len(printed.parts) == 1 and centres == names[:1]
    return (
        (len(printed.parts) == len(names) or is_centre_alone)
        and not printed.denominator
        and set(in_order(cell, FIGURES)) <= set(names)
        and not mixes_units(cell)
    )


def _statistics(grid: Grid, figure: Figure, row_unit: str | None) -> dict[str, End]:
    """Match `median (IQR)` to `3 (1-5)`. Each has only the unit of its own cell or heading."""
    names, printed = statistics_in(figure.what), read_figures(figure.value)
    if names == ["range"]:
        return {"range": End(0)}
    if printed is None or not _fits_heading(figure.value, printed, names):
        raise _unreadable(grid, figure)
    if not printed.unit and figure.unit and row_unit not in (None, figure.unit):
        raise refusal(
            "reviews.two-units",
            source=grid.name,
            row=figure.row,
            row_unit=row_unit,
            what=figure.what,
            headed=figure.unit,
        )
    numbers: dict[str, Number] = {}
    for name, part in zip(names, printed.parts, strict=False):
        if isinstance(part, Range) != (name in PAIRS):
            raise _unreadable(grid, figure)
        if isinstance(part, Range):
            numbers |= {"q1": part.low, "q3": part.high} if name == "iqr" else {name: part.high}
        elif name == "extreme":
            word = pattern(name).findall(plain(figure.what))[0]
            numbers[word.removesuffix("imum")] = part
        else:
            numbers[name] = part
    unit = printed.unit or figure.unit
    return {
        name: End(number.value, False, unit, 2 * number.rounding)
        for name, number in numbers.items()
    }


def _named(grid: Grid, rows: Rows, row_unit: str | None) -> dict[str, End]:
    named: dict[str, End] = {}
    for figure in rows.figures:
        statistics = _statistics(grid, figure, row_unit) if statistics_in(figure.what) else {}
        for name, end in statistics.items():
            if named.setdefault(name, end) != end:
                raise _ExcludedError(message("reviews.two-values", statistic=name))
    # Beside a mean of "18 months", an SD of 12 is in months too.
    for name, centre in _CENTRES.items():
        if name in named and centre in named and not named[name].unit:
            named[name] = replace(named[name], unit=named[centre].unit)
    return named


def _table(
    shares: list[Share], scale: str, source: str, unit: str, size: float, effect: float
) -> Table:
    shares.sort(key=lambda share: position(share.label, unit))
    labels = [share.label for share in shares]
    values = np.array([proportion(share, scale, size) for share in shares])
    if values.max() > 1:
        raise _ExcludedError(message("reviews.above-100", share=values.max()))
    if not is_cumulative(labels):
        if (top := labels[-1].high) and values.sum() < 1 - SLACK and labels[0].order[0] <= 0:
            rest = Label(f"above {top.value:g}", labels[-1].row, top.flipped(), None)
            labels, values = [*labels, rest], np.append(values, 1 - values.sum())
        if abs(values.sum() - 1) > SLACK:
            raise _ExcludedError(message("reviews.wrong-sum", total=values.sum()))
    unknown = np.full(len(labels), np.nan)
    table = Table(source, None, unit, labels, values, values, unknown, unknown)
    try:
        return with_sizes(table, size, effect, False).rescaled()
    except RowError as error:
        raise _ExcludedError(error.message) from None


def _check(named: dict[str, End], table: Table | None, unit: str) -> Summaries:
    summaries = Summaries.from_named(named)
    mean, most = summaries.mean, named.get("max")
    if not summaries.in_order:
        raise _ExcludedError(message("reviews.out-of-order"))
    for level, figure in summaries.quantiles.items():
        least = (figure.value - figure.step) * MONTHS[figure.unit or unit] * (1 - level)
        if mean and least > mean.size * 1.02:
            raise _ExcludedError(message("reviews.mean-too-small", level=level))
    reached = [figure.size for figure in (mean, *summaries.quantiles.values()) if figure]
    if table:
        starts = zip(table.labels, table.shares, strict=True)
        reached += [position(label, unit)[0] for label, share in starts if share > 0]
    if most and max(reached, default=0) > most.size:
        raise _ExcludedError(message("reviews.above-maximum"))
    if (
        most
        and mean
        and summaries.sd
        and summaries.sd.size**2 > 1.1 * mean.size * (most.size - mean.size)
    ):
        raise _ExcludedError(message("reviews.sd-too-large"))
    if mean and not mean.value:
        raise _ExcludedError(message("reviews.zero-mean"))
    return summaries


def _printed(
    source: Source, rows: Rows, size: float | None, effect: float, review: Review
) -> Reading:
    beside = Path(source).expanduser().parent if isinstance(source, str | Path) else Path()
    review.files.append(beside / rows.about["table"])
    unit = parse_unit(rows.about["unit"], "unit") if "unit" in rows.about else None
    groups = [rows.about["group"]] if "group" in rows.about else []
    reading = read_evidence(
        review.files[-1],
        variable=rows.about.get("variable"),
        groups=groups,
        page=rows.about.get("page"),
        table_number=rows.about.get("table number"),
        n=size,
        design_effect=effect,
        unit=unit,
        to_fit=True,
    )
    if len(reading.evidence) > 1:
        groups = [str(one.group) for one in reading.evidence]
        raise refusal("reviews.several-groups", source=review.files[-1].name, groups=groups)
    return reading


def _evidence(
    source: Source, grid: Grid, name: str, rows: Rows, unit: str, review: Review
) -> Evidence:
    if is_summary_row(name):
        raise _ExcludedError(message("reviews.summary-row"))
    size, effect = _number(grid, rows, "n"), _number(grid, rows, "design effect") or 1
    printed = None
    if "table" in rows.about:
        reading = _printed(source, rows, size, effect, review)
        (printed,) = reading.evidence
        said = reading.messages + (printed.table.messages if printed.table else [])
        review.messages += about(name, (one for one in said if one.is_caution))
    elif size is None:
        raise _ExcludedError(message("reviews.no-size"))
    row_unit = None
    if "unit" in rows.about:
        row_unit = parse_unit(
            rows.about["unit"], message("reviews.unit-cell", source=grid.name, row=rows.row)
        )
    named = _named(grid, rows, row_unit)
    shares = _shares(grid, rows)
    stated = row_unit or (printed.unit if printed else None)
    ends = [end for one in shares for end in (one.label.low, one.label.high) if end and end.value]
    if not stated and (printed or not all(end.unit for end in [*ends, *named.values()])):
        review.assumes_unit = True
    unit = stated or unit
    table = printed.table if printed else None
    if table is not None:
        table = replace(table.rescaled(), unit=unit)
    elif shares and size:
        table = _table(shares, review.bare_scale, grid.name, unit, size, effect)
    if printed:
        named = {key: end for key, end in printed.summaries.named().items() if end} | named
    named = {key: replace(end, unit=end.unit or unit) for key, end in named.items()}
    summaries = _check(named, table, unit)
    usable = [
        key
        for key, statistic in summaries.named().items()
        if statistic and (key != "sd" or summaries.mean)
    ]
    if unused := [key for key in named if key not in usable]:
        review.messages.append(message("reviews.statistics-unused", survey=name, statistics=unused))
    if table is None and not summaries:
        raise _ExcludedError(message("reviews.no-figures"))
    return Evidence(
        name, printed.size if printed else (size or 0) / effect, table, summaries, None, unit
    )


def read_review(
    source: Source, by: str | None, unit: str | None, encoding: str | None, sheet: str | None
) -> Review:
    grid = read_grid(source, header_score, MOST_MEGABYTES, encoding, sheet)
    review = Review(messages=grid.messages)
    gathered = gather(grid, by, review.messages)
    bare_unit = unit or unit_of_headings(grid) or "years"
    samples = [
        Sample(name, size, _shares(grid, rows))
        for name, rows in gathered.items()
        if (size := _number(grid, rows, "n"))
    ]
    review.bare_scale = bare_scale(grid, samples, review.messages)
    periods: dict[str, list[int]] = {}
    for name, rows in gathered.items():
        if (edges := rows.about.get("edges", "").lower()) and edges not in READINGS:
            raise refusal(
                "reviews.edges", source=grid.name, row=rows.row, value=edges, choices=list(READINGS)
            )
        try:
            evidence = _evidence(source, grid, name, rows, bare_unit, review)
        except _ExcludedError as reason:
            review.excluded[name] = reason.message
            continue
        year, category = _year(grid, rows, periods), rows.about.get(key_of(by or ""))
        review.surveys.append(
            ReviewedSurvey(name, evidence, year, rows.about.get("study"), category, edges or None)
        )
    if periods:
        review.messages.append(message("reviews.periods", periods=periods))
    if unit is None and review.assumes_unit:
        refuse_stray_units(grid, unused_columns(grid, by), bare_unit)
        review.messages.append(message("reviews.unit-assumed", unit=bare_unit))
    return review
