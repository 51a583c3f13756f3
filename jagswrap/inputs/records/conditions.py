"""Conditions such as `age >= 15 and sex == "F"`, written as in R, Stata or Python.

Names and values are replaced by placeholders before Python's parser finds the structure. The tree
is only walked, and never run.
"""

import ast
import functools
import itertools
import re
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import InputError, refusal
from jagswrap.inputs.records.comparisons import Operand, compare, is_missing
from jagswrap.inputs.records.record_file import RecordFile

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
                return is_missing(file, self._operand(column), self.keyword)
            case ast.Compare(column, [ast.In() | ast.NotIn() as op], [values]):
                among = self._among(file, self._operand(column), values)
                return among if isinstance(op, ast.In) else 1 - among
            case ast.Compare(left, ops, others) if all(type(op) in _SIGNS for op in ops):
                pairs = itertools.pairwise(map(self._operand, [left, *others]))
                each = (
                    compare(file, one, _SIGNS[type(op)], other, self.keyword)
                    for (one, other), op in zip(pairs, ops, strict=True)
                )
                return functools.reduce(np.minimum, each)
        raise _unreadable(self.keyword, self.text)

    def _among(self, file: RecordFile, column: Operand, values: ast.expr) -> np.ndarray:
        def against(sign: str, value: ast.expr) -> np.ndarray:
            return compare(file, column, sign, self._operand(value), self.keyword)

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
            operands[words[-1]] = Operand(kind.removeprefix("quoted_"), bare)
    try:
        tree = ast.parse(" ".join(words).strip(), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise _unreadable(keyword, text) from None
    return Condition(keyword, text, tree, operands)
