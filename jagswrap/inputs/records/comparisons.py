"""One column of records against one value."""

import operator
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import InputError
from jagswrap.core.wording import quoted
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.missing_codes import warn_of_codes
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.dates import find_order, read_date

UNDECIDED = 0.5  # between false and true, so that `and` is a minimum and `or` a maximum
BLOCK = "block"  # stands for a partner's place among the blocks of a wide file
MOST_SHOWN = 12
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LOGICAL = {"true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Operand:
    kind: str  # name, number or text
    text: str


def _cells(file: RecordFile, name: str, option: str, labels: bool = False) -> np.ndarray:
    if name.lower() == BLOCK and file.is_wide:
        return (file.blocks + 1).astype(str).astype(object)
    name = file.layout.aliases.get(name.lower(), name)
    file.require(name, option)
    if len(file.columns(name)) > 1 and not file.is_wide and not file.has_column(name):
        raise InputError(
            f'{option} selects people, but "{name}" has a column for each partner in {file.name}. '
            "To compare kinds of partnership, use --by."
        )
    return file.text(name, labels=labels)


def is_missing(file: RecordFile, column: Operand, option: str) -> np.ndarray:
    return (_cells(file, column.text, option) == "").astype(float)


def compare(file: RecordFile, left: Operand, sign: str, right: Operand, option: str) -> np.ndarray:
    if left.kind != "name":
        left, sign, right = right, sign.translate(str.maketrans("<>", "><")), left
    if left.kind != "name":
        raise InputError(
            f'{option} compares two values, "{right.text}" and "{left.text}". Write a column '
            "without quotes, or between backticks if its name has spaces."
        )
    if right.kind == "name" and right.text == "NA":
        raise InputError(f"{option} cannot compare with NA. Write is.na({left.text}) instead.")
    if right.kind == "name" and right.text.casefold() in map(str.casefold, file.grid.all_columns):
        raise InputError(
            f'{option} cannot compare the column "{left.text}" with the column "{right.text}". If '
            "you meant a value, put it in quotes."
        )
    if sign in _ORDERS:
        values, limit = _in_order(file, left.text, right, option)
        return np.where(np.isnan(values), UNDECIDED, _ORDERS[sign](values, limit))
    equal = _equal(file, left.text, right, option)
    return equal if sign == "==" else 1 - equal


def _equal(file: RecordFile, name: str, value: Operand, option: str) -> np.ndarray:
    """A value may be a code or its label."""
    codes, labels = _cells(file, name, option), _cells(file, name, option, labels=True)
    numbers = read_numbers(codes.tolist(), file.grid, name)[0]
    number = float(value.text) if value.kind == "number" else _LOGICAL.get(value.text.lower())
    if number is not None and np.isfinite(numbers).any():
        return np.where(codes == "", UNDECIDED, numbers == number)
    same = (labels == value.text) | (codes == value.text)
    if not same.any():
        same = np.array([label.casefold() == value.text.casefold() for label in labels])
    if not same.any():  # a misspelt value after != would otherwise select everyone
        known = sorted(set(labels) - {""})
        raise InputError(
            f'{option}: "{name}" is never "{value.text}" in {file.name}. Its values are '
            f"{quoted(known[:MOST_SHOWN])}{' and others' * (len(known) > MOST_SHOWN)}."
        )
    is_answer = (codes != "") | same | (np.char.lower(labels.astype(str)) == "none")
    return np.where(is_answer, same, UNDECIDED)


def _in_order(file: RecordFile, name: str, value: Operand, option: str) -> tuple[np.ndarray, float]:
    """The column and the value, as numbers or as days."""
    cells = _cells(file, name, option)
    if value.kind == "number":
        values, wrong = read_numbers(cells.tolist(), file.grid, name)
        limit, problem = float(value.text), "is not a number"
        warn_of_codes(file, name, values)
    elif date := read_date(value.text, "ymd"):
        order = file.layout.date_order or find_order((cell, file.name) for cell in set(cells))
        days = {cell: day.day for cell in set(cells) if (day := read_date(cell, order))}
        values = np.array([days.get(cell, np.nan) for cell in cells])
        limit, problem, wrong = date.day, "is not a date", np.isnan(values) & (cells != "")
    else:
        raise InputError(
            f'{option} cannot put "{value.text}" in order. Compare "{name}" with a number, or '
            "with a date in quotes such as '2012-06-15', or list its values after %in%."
        )
    if wrong.any():
        raise InputError(
            f'{file.place(wrong.argmax())}: "{cells[wrong.argmax()]}" in column "{name}" '
            f"{problem}, so {option} cannot put it in order. List the values that you want after "
            "%in%, or name it with --missing if it is a missing code."
        )
    return values, limit
