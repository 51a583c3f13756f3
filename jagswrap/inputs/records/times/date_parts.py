"""Join a time that is spread over columns for the year, the month and perhaps the day."""

import re

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.inputs.records.blocks import key, parts_of, stem_of
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import check_numbers
from jagswrap.inputs.records.times.dates import read_date
from jagswrap.inputs.vocabulary import pattern

_ROLES = ("first_sex", "last_sex", "interview", "duration")
_WORDS = {"year": "yy(?:yy)?", "month": "mm", "day": "dd"}  # beside those for the unit of time


def join_date_parts(file: RecordFile) -> None:
    """Call this before the rows are split into blocks. Each role then names the joined columns."""
    layout = file.layout
    for role in _ROLES:
        name = layout.columns.get(role, "")
        if "," not in name or file.has_column(name) or name[0].isdigit():
            continue
        headings = [h for part in parts_of(name) if part for h in _headings(file, part, role)]
        found = {part: [h for h in headings if _part_in(file, h) == part] for part in _WORDS}
        years, months, days = found.values()
        if not years or not months:
            continue
        if len(years) != len(months) or len(headings) != 2 * len(years) + len(days):
            raise refusal("times.uneven-parts", file=file.name, column=name)
        if days and len(days) != len(years):
            raise refusal("times.uneven-days", file=file.name, column=name)
        dates = zip(*filter(None, found.values()), strict=True)
        layout.columns[role] = ",".join(_join(file, role, list(date)) for date in dates)


def _headings(file: RecordFile, name: str, role: str) -> list[str]:
    file.require(name, role)
    return [file.heading(name)] if file.has_column(name) else list(file.columns(name).values())


def _cells(file: RecordFile, heading: str) -> list[str]:
    """With whole numbers as plain digits, however they were saved."""
    pairs = zip(file.text(heading), file.peek_numbers(heading), strict=True)
    return [f"{number:.0f}" if cell and number % 1 == 0 else cell for cell, number in pairs]


def _part_in(file: RecordFile, heading: str) -> str | None:
    """By the heading's words, or else by values that only a year or a month would have."""
    stem = key(stem_of(heading) if heading[-1].isdigit() else heading)
    for part, words in _WORDS.items():
        unit = pattern(f"{part}s").pattern
        if re.search(rf"(?<![a-z])(?:{unit}|{words}|{part[0]})(?![a-z])|{part}", stem):
            return part
    values = file.peek_numbers(heading)
    if not (values := values[np.isfinite(values)]).size:
        return None
    if ((values >= 1900) & (values <= 2100)).mean() > 0.8:
        return "year"
    return "month" if np.isin(values, range(1, 13)).mean() > 0.8 else None


def _join(file: RecordFile, role: str, headings: list[str]) -> str:
    columns, years = [_cells(file, heading) for heading in headings], file.peek_numbers(headings[0])
    counts_back = role in file.layout.ago or not file.has(file.layout.names["interview"])
    if is_date := not (years < 1900).any() or np.nanmedian(years) >= 1900:
        cells = [_date(*parts) for parts in zip(*columns, strict=True)]
    elif role == "duration" or (counts_back and role != "interview"):
        amounts = np.array([file.numbers(heading) for heading in headings])
        for heading, values in zip(headings, amounts, strict=True):
            check_numbers(file, heading, values)
        months = np.array([12, 1, 12 / 365.25])[: len(headings)] @ np.nan_to_num(amounts)
        cells = [
            "" if blank else f"{m:g} months"
            for m, blank in zip(months, np.isnan(amounts).all(axis=0), strict=True)
        ]
    else:
        raise refusal("times.short-years", file=file.name, column=headings[0])
    file.say("times.joined", columns=headings, is_date=is_date)
    file.add_column(name := "+".join(headings), cells)
    return name


def _date(year: str, month: str, day: str = "") -> str:
    """As much of the date as is known. A code such as 98 is no month and no day."""
    if not year:
        return ""
    if month.isdigit() or not month:
        forms = [f"{year}-{month}-{day}", f"{year}-{month}"]
    else:
        forms = [f"{day} {month} {year}".strip(), f"{month} {year}"]
    return next((form for form in forms if read_date(form, "ymd")), year)
