"""One column of records against one value."""

import operator
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.missing_codes import warn_of_codes
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.dates import find_order, read_date

UNDECIDED = 0.5  # between false and true, so that `and` is a minimum and `or` a maximum
BLOCK = "block"  # stands for a partner's place among the blocks of a wide file
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LOGICAL = {"true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Operand:
    kind: str  # name, number or text
    text: str


def _cells(file: RecordFile, name: str, keyword: str, labels: bool = False) -> np.ndarray:
    if name.lower() == BLOCK and file.is_wide:
        return (file.blocks + 1).astype(str).astype(object)
    name = file.layout.aliases.get(name.lower(), name)
    file.require(name, keyword)
    if len(file.columns(name)) > 1 and not file.is_wide and not file.has_column(name):
        raise refusal("records.condition-on-partners", keyword=keyword, column=name, file=file.name)
    return file.text(name, labels=labels)


def is_missing(file: RecordFile, column: Operand, keyword: str) -> np.ndarray:
    return (_cells(file, column.text, keyword) == "").astype(float)


def compare(file: RecordFile, left: Operand, sign: str, right: Operand, keyword: str) -> np.ndarray:
    if left.kind != "name":
        left, sign, right = right, sign.translate(str.maketrans("<>", "><")), left
    if left.kind != "name":
        raise refusal("records.compares-values", keyword=keyword, one=right.text, other=left.text)
    if right.kind == "name" and right.text == "NA":
        raise refusal("records.compares-na", keyword=keyword, column=left.text)
    if right.kind == "name" and right.text.casefold() in map(str.casefold, file.grid.all_columns):
        raise refusal("records.compares-columns", keyword=keyword, one=left.text, other=right.text)
    if sign in _ORDERS:
        values, limit = _in_order(file, left.text, right, keyword)
        return np.where(np.isnan(values), UNDECIDED, _ORDERS[sign](values, limit))
    equal = _equal(file, left.text, right, keyword)
    return equal if sign == "==" else 1 - equal


def _equal(file: RecordFile, name: str, value: Operand, keyword: str) -> np.ndarray:
    """A value may be a code or its label."""
    codes, labels = _cells(file, name, keyword), _cells(file, name, keyword, labels=True)
    numbers = read_numbers(codes.tolist(), file.grid, name)[0]
    number = float(value.text) if value.kind == "number" else _LOGICAL.get(value.text.lower())
    if number is not None and np.isfinite(numbers).any():
        return np.where(codes == "", UNDECIDED, numbers == number)
    same = (labels == value.text) | (codes == value.text)
    if not same.any():
        same = np.array([label.casefold() == value.text.casefold() for label in labels])
    if not same.any():  # a misspelt value after != would otherwise select everyone
        compared = {"column": name, "value": value.text, "known": sorted(set(labels) - {""})}
        raise refusal("records.never-equal", keyword=keyword, file=file.name, **compared)
    is_answer = (codes != "") | same | (np.char.lower(labels.astype(str)) == "none")
    return np.where(is_answer, same, UNDECIDED)


def _in_order(
    file: RecordFile, name: str, value: Operand, keyword: str
) -> tuple[np.ndarray, float]:
    """The column and the value, as numbers or as days."""
    cells = _cells(file, name, keyword)
    if value.kind == "number":
        values, wrong = read_numbers(cells.tolist(), file.grid, name)
        limit, wanted = float(value.text), "number"
        warn_of_codes(file, name, values)
    elif date := read_date(value.text, "ymd"):
        order = file.layout.date_order or find_order([cells], file.place)
        days = {cell: day.day for cell in set(cells) if (day := read_date(cell, order))}
        values = np.array([days.get(cell, np.nan) for cell in cells])
        limit, wanted, wrong = date.day, "date", np.isnan(values) & (cells != "")
    else:
        raise refusal("records.value-has-no-order", keyword=keyword, value=value.text, column=name)
    if wrong.any():
        cell = {"at": file.place(wrong.argmax()), "cell": cells[wrong.argmax()], "column": name}
        raise refusal("records.cell-has-no-order", keyword=keyword, wanted=wanted, **cell)
    return values, limit
