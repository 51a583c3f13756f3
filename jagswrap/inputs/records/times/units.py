"""Columns that give each row's unit of time, in words or in codes."""

import re

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.messages import message
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.time_ago import DHS_UNITS
from jagswrap.inputs.vocabulary import unit_of


def unit_codes(text: str | None) -> dict[str, str]:
    codes = {}
    for code, sign, word in (entry.partition("=") for entry in names_in(text)):
        if not code or not sign:
            raise refusal("times.bad-unit-codes", text=text)
        if not (unit := unit_of(word)):
            raise refusal("times.bad-unit", text=word)
        codes[code.strip()] = unit
    return codes


def add_stated_units(file: RecordFile) -> None:
    """An option for a column of units may instead give the one unit of every row."""
    for role, name in file.layout.columns.items():
        if role.endswith("_unit") and not file.has(name) and unit_of(name):
            file.add_column(name, [name] * len(file.grid.rows))


def _unit_in(file: RecordFile, word: str) -> str | None:
    return file.layout.unit_codes.get(word) or unit_of(re.sub(r"(?i) ago$", "", word))


def units_in_column(file: RecordFile, heading: str) -> set[str]:
    """The units of time that a column holds, or none if it holds something else."""
    words = file.peek(heading, labels=True)
    units = {word: _unit_in(file, word) for word in set(words) - {""}}
    known = np.array([bool(units[word]) for word in words if word])
    return set(filter(None, units.values())) if known.size and known.mean() > 0.8 else set()


def read_units(file: RecordFile, name: str, may_be_dhs: bool) -> list[str | None]:
    """For each record. With `may_be_dhs`, codes that nobody explained are taken for DHS's."""
    words = file.text(name, labels=True)
    units = {word: _unit_in(file, word) for word in set(words)}
    bare = [word for word in DHS_UNITS if word in units and not units[word]]
    if bare and not file.layout.unit_codes:
        if not may_be_dhs:
            raise refusal("times.unit-codes-needed", file=file.name, column=name)
        guessed = {code: DHS_UNITS[code] for code in bare}
        units |= guessed
        reading = message("times.dhs-units", column=name, units=guessed)
        is_sure = file.layout.unit == "dhs"
        file.messages.append(
            reading if is_sure else message("times.units-guessed", reading=reading)
        )
    return [units[word] for word in words]
