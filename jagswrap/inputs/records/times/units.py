"""Columns that give each row's unit of time, in words or in codes."""

import re

import numpy as np

from jagswrap.core.errors import InputError
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.time_ago import DHS_UNITS
from jagswrap.inputs.spans import parse_unit, unit_of

_EXAMPLE = '--unit-codes "1=months,2=years"'


def unit_codes(text: str | None) -> dict[str, str]:
    pairs = [entry.partition("=") for entry in names_in(text)]
    if not all(code and sign for code, sign, _ in pairs):
        raise InputError(f'Give each code with its unit, as in {_EXAMPLE}; got "{text}".')
    return {code.strip(): parse_unit(unit, "Each of --unit-codes") for code, _, unit in pairs}


def _unit_in(file: RecordFile, word: str) -> str | None:
    return file.layout.unit_codes.get(word) or unit_of(re.sub(r"(?i) ago$|\(s\)", "", word))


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
            raise InputError(
                f'{file.name}: "{name}" holds codes for units of time. Say what they mean, as in '
                f"{_EXAMPLE}."
            )
        units |= {code: DHS_UNITS[code] for code in bare}
        read = ", ".join(f"{code} as {DHS_UNITS[code]}" for code in bare)
        said = file.notes if file.layout.unit == "dhs" else file.warnings
        said.append(
            f'The codes in "{name}" have no labels, so they were read as in DHS: {read}. If they '
            f"mean something else, say so as in {_EXAMPLE}."
        )
    return [units[word] for word in words]
