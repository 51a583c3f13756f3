"""Conditions such as `age >= 15 and sex == "F"`, written as in R, Stata or Python.

Names and values are replaced by placeholders before Python's parser finds the structure. The tree
is only walked, and never run.
"""

import ast
import functools
import itertools
import operator
import re
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import InputError, refusal
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import check_numbers
from jagswrap.inputs.records.times.dates import find_order, read_date
from jagswrap.inputs.vocabulary import level_spelling

MOST_LETTERS = 1000
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<text>"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’)
      | (?P<quoted_name>`[^`]+`)
      | (?P<sign>%in%|\bc(?=\()|[=!~<>]=|<>|&&?|\|\|?|[=!<>≤≥≠(),:\[\]])
      | (?P<number>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.]))
      | (?P<name>\w[\w.*]*)
    )""",
    re.VERBOSE,
)
_IN_PYTHON = {
    **{word: word for word in ("and", "or", "not", "in")},
    "&": "and",
    "&&": "and",
    "|": "or",
    "||": "or",
    "!": "not",
    "%in%": "in",
    "c": "",
    "=": "==",
    "<>": "!=",
    "~=": "!=",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    ":": "-",
    "[": "(",
    "]": ")",  # a minus sign stands for R's 15:49
}
_SIGNS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
UNDECIDED = 0.5  # between false and true, so that `and` is a minimum and `or` a maximum
BLOCK = "block"  # stands for a partner's place among the blocks of a wide file
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LOGICAL = {"true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Operand:
    kind: str  # name, number or text
    text: str
    span: tuple[int, int]  # its place in the condition


@dataclass(frozen=True)
class Condition:
    keyword: str  # of the option that gave it
    text: str
    tree: ast.expr
    operands: dict[str, Operand]  # by placeholder

    @property
    def columns(self) -> list[str]:
        """The words that may name columns."""
        return [operand.text for operand in self.operands.values() if operand.kind == "name"]

    def holds(self, file: RecordFile) -> np.ndarray:
        """For each record: 1, 0, or UNDECIDED where a missing value leaves it open."""
        return self._truth(self.tree, file)

    def _truth(self, node: ast.expr, file: RecordFile) -> np.ndarray:
        match node:
            case ast.BoolOp(op, values):
                join = np.minimum if isinstance(op, ast.And) else np.maximum
                return functools.reduce(join, (self._truth(value, file) for value in values))
            case ast.UnaryOp(ast.Not(), inner):
                return 1 - self._truth(inner, file)
            case ast.Call(ast.Name("missing"), [column], []):
                return (_cells(file, self._operand(column).text, self.keyword) == "").astype(float)
            case ast.Compare(column, [ast.In() | ast.NotIn() as op], [values]):
                among = self._among(file, self._operand(column), values)
                return among if isinstance(op, ast.In) else 1 - among
            case ast.Compare(left, ops, others) if all(type(op) in _SIGNS for op in ops):
                pairs = itertools.pairwise(map(self._operand, [left, *others]))
                each = (
                    self._compared(file, one, _SIGNS[type(op)], other)
                    for (one, other), op in zip(pairs, ops, strict=True)
                )
                return functools.reduce(np.minimum, each)
        raise _unreadable(self.keyword, self.text)

    def _compared(self, file: RecordFile, left: Operand, sign: str, right: Operand) -> np.ndarray:
        truth = _compare(file, left, sign, right, self.keyword)
        column, value = (left, right) if left.kind == "name" else (right, left)
        if sign not in _ORDERS and value.kind != "number":
            self._check_spellings(file, column.text, value)
        return truth

    def _check_spellings(self, file: RecordFile, name: str, value: Operand) -> None:
        """`F` and `f` may be two codes, so they are not merged unasked."""
        alike = _spelt_alike(_cells(file, name, self.keyword, labels=True), value.text)
        others = sorted(alike - {operand.text for operand in self.operands.values()})
        if value.text not in alike or not others:
            return
        listed = ", ".join(
            f'"{one}"' if "'" in one else f"'{one}'" for one in [value.text, *others]
        )
        before, after = self.text[: value.span[0]], self.text[value.span[1] :]
        before = re.sub(r"\s*(?:[!~]=|<>|≠)\s*$", " not in ", before)
        before = re.sub(r"\s*==?\s*$", " in ", before)
        text = f"{before}({listed}){after}"
        values = {"column": name, "value": value.text, "others": others, "keyword": self.keyword}
        instead = {self.keyword: text}
        if self.keyword == "yes":  # which lists values, and is no condition to the user
            instead = {
                "yes": ",".join([*(one.text for one in self.operands.values()), *others][1:])
            }
        file.doubt("records.other-spelling", instead, **values)

    def _among(self, file: RecordFile, column: Operand, values: ast.expr) -> np.ndarray:
        def against(sign: str, value: ast.expr) -> np.ndarray:
            return self._compared(file, column, sign, self._operand(value))

        match values:
            case ast.Tuple([_, *_] as several):
                return functools.reduce(np.maximum, (self._among(file, column, v) for v in several))
            case ast.BinOp(low, ast.Sub(), high):
                return np.minimum(against(">=", low), against("<=", high))
        return against("==", values)

    def _operand(self, node: ast.expr) -> Operand:
        if not isinstance(node, ast.Name) or node.id not in self.operands:
            raise _unreadable(self.keyword, self.text)
        return self.operands[node.id]


def _unreadable(keyword: str, text: str, rest: str = "") -> InputError:
    return refusal("records.condition-unreadable", keyword=keyword, text=text, rest=rest)


def parse_condition(text: str | None, keyword: str) -> Condition | None:
    if text is None:
        return None
    if not isinstance(text, str):
        raise refusal("records.condition-not-text", keyword=keyword)
    if len(text) > MOST_LETTERS:
        raise refusal("records.condition-too-long", keyword=keyword, most=MOST_LETTERS)
    text, words, operands, at = text.strip(), [], dict[str, Operand](), 0
    while at < len(text):
        if not (token := _TOKEN.match(text, at)):
            raise _unreadable(keyword, text, text[at:].strip())
        kind, at = str(token.lastgroup), token.end()
        word = token[kind]
        if kind == "sign" or (kind == "name" and word.lower() in ("and", "or", "not", "in")):
            words.append(_IN_PYTHON.get(word.lower(), word))
        elif word in ("is.na", "missing") and text[at:].lstrip().startswith("("):
            words.append("missing")
        else:
            words.append(f"_{len(operands)}")
            bare = word[1:-1] if kind in ("text", "quoted_name") else word
            operands[words[-1]] = Operand(kind.removeprefix("quoted_"), bare, token.span(kind))
    try:
        tree = ast.parse(" ".join(words).strip(), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise _unreadable(keyword, text) from None
    return Condition(keyword, text, tree, operands)


def _cells(file: RecordFile, name: str, keyword: str, labels: bool = False) -> np.ndarray:
    if name.lower() == BLOCK and file.is_wide:
        return (file.blocks + 1).astype(str).astype(object)
    name = file.layout.aliases.get(name.lower(), name)
    file.require(name, keyword)
    if len(file.columns(name)) > 1 and not file.is_wide and not file.has_column(name):
        raise refusal("records.condition-on-partners", keyword=keyword, column=name, file=file.name)
    return file.text(name, labels=labels)


def _compare(
    file: RecordFile, left: Operand, sign: str, right: Operand, keyword: str
) -> np.ndarray:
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


def _spelt_alike(labels: np.ndarray, text: str) -> set[str]:
    return {one for one in set(labels) if level_spelling(one) == level_spelling(text)}


def _equal(file: RecordFile, name: str, value: Operand, keyword: str) -> np.ndarray:
    """A value may be a code or its label."""
    codes, labels = _cells(file, name, keyword), _cells(file, name, keyword, labels=True)
    numbers = read_numbers(codes.tolist(), file.grid, name)[0]
    number = float(value.text) if value.kind == "number" else _LOGICAL.get(value.text.lower())
    if number is not None and np.isfinite(numbers).any():
        return np.where(codes == "", UNDECIDED, numbers == number)
    same = (labels == value.text) | (codes == value.text)
    if not same.any():
        same = np.isin(labels, [*_spelt_alike(labels, value.text)])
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
        check_numbers(file, name, values)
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
