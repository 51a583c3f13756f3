"""Arithmetic and comparisons on a study's parameters, draw by draw.

Names and numbers are replaced by placeholders before Python's parser finds the structure. The tree
is only walked, and never run.
"""

import ast
import functools
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit, logit

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.names import Name
from jagswrap.inputs.amounts import in_years
from jagswrap.methods.quantities.joint import Joint, Quantity

MOST_LETTERS, MOST_PARTS = 2000, 300
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "logit": logit,
    "expit": expit,
    "min": np.minimum,
    "max": np.maximum,
}
_OF_SEVERAL = ("min", "max")
_FROM_R = {"pmin": "min", "pmax": "max", "qlogis": "logit", "plogis": "expit", "ln": "log"}
_SIGNS = {"^": "**", "×": "*", "÷": "/", "−": "-", "–": "-", "≤": "<=", "≥": ">="}
_SIGNS |= {"&": "and", "&&": "and", "|": "or", "||": "or"}
_ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_ORDERS: dict[type, Callable[..., Any]] = {
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}


@dataclass(frozen=True)
class Formula:
    keyword: Name  # of the option that gave it
    text: str
    tree: ast.expr
    operands: dict[str, str | float]  # by placeholder: a parameter's name, or a number

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(one for one in self.operands.values() if isinstance(one, str)))

    def groups(self, joint: Joint) -> Iterator[tuple[str, dict[str, Quantity]]]:
        """A name that has groups stands for each in turn. Times and rates go by the year."""
        pairs = zip(self.names, joint.find(*self.names), strict=True)
        found = {name: list(map(_in_years, own)) for name, own in pairs}
        several = {name: [one.group for one in own] for name, own in found.items() if own[1:]}
        if len(set(map(frozenset, several.values()))) > 1:
            raise refusal("quantities.other-groups", keyword=self.keyword, groups=several)
        for group in next(iter(several.values()), [""]):
            chosen = {
                name: next(one for one in own if one.group == group or name not in several)
                for name, own in found.items()
            }
            yield group, chosen

    def values(self, given: Mapping[str, Quantity], joint: Joint) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.zeros(1 + joint.size) + self._value(self.tree, given)

    def holds(self, given: Mapping[str, Quantity], joint: Joint) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.ones(1 + joint.size, dtype=bool) & self._truth(self.tree, given)

    def _value(self, node: ast.expr, given: Mapping[str, Quantity]) -> Any:
        match node:
            case ast.Name(placeholder) if placeholder in self.operands:
                operand = self.operands[placeholder]
                return given[operand].values if isinstance(operand, str) else operand
            case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
                return _ARITHMETIC[type(sign)](self._value(left, given), self._value(right, given))
            case ast.UnaryOp(sign, inner) if type(sign) in _ARITHMETIC:
                return _ARITHMETIC[type(sign)](self._value(inner, given))
            case ast.Call(ast.Name(name), [_, _, *_] as parts, []) if name in _OF_SEVERAL:
                return functools.reduce(FUNCTIONS[name], [self._value(one, given) for one in parts])
            case ast.Call(ast.Name(name), [inner], []) if name in FUNCTIONS.keys() - _OF_SEVERAL:
                return FUNCTIONS[name](self._value(inner, given))
        raise _unreadable(self.keyword, self.text)

    def _truth(self, node: ast.expr, given: Mapping[str, Quantity]) -> Any:
        match node:
            case ast.BoolOp(word, parts):
                join = np.logical_and if isinstance(word, ast.And) else np.logical_or
                return functools.reduce(join, [self._truth(one, given) for one in parts])
            case ast.Compare(left, signs, others) if all(type(one) in _ORDERS for one in signs):
                pairs = itertools.pairwise(self._value(one, given) for one in (left, *others))
                each = (_ORDERS[type(sign)](*pair) for sign, pair in zip(signs, pairs, strict=True))
                return functools.reduce(np.logical_and, each)
        raise refusal("quantities.not-a-condition", keyword=self.keyword, text=self.text)


def _in_years(quantity: Quantity) -> Quantity:
    factor, unit = in_years(quantity.unit)
    return replace(quantity, values=factor * quantity.values, unit=unit)


def _unreadable(keyword: Name, text: str, rest: str = "") -> InputError:
    known = {"keyword": keyword, "functions": list(FUNCTIONS)}
    return refusal("quantities.unreadable", text=text, rest=rest, **known)


def _tokens(steps: Collection[str]) -> re.Pattern[str]:
    """A step's name may hold a hyphen or a space, so the study's own names are tried first."""
    odd = sorted((one for one in steps if re.search(r"\W", one)), key=len, reverse=True)
    start = "|".join([*(rf"{re.escape(one)}(?!\w)" for one in odd), r"\w+"])
    return re.compile(
        r"\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])(?: ?%)?)"
        r"|(?P<sign>\*\*|[<>=!]=|&&?|\|\|?|[-+*/^×÷−–≤≥<>=(),]|(?:and|or)\b)"
        r"|(?P<function>[\w.]+(?=\s*\())|`(?P<quoted>[^`]+)`"
        rf"|(?P<name>(?:{start})(?:\.\w+)*(?:\[[^\]]+\])?))"
    )


def read_formula(text: str, steps: Collection[str], keyword: Name) -> Formula:
    text, at = " ".join(text.split()), 0
    words, operands, tokens = list[str](), dict[str, str | float](), _tokens(steps)
    while at < len(text):
        if len(text) > MOST_LETTERS or len(words) > MOST_PARTS:
            raise refusal("quantities.too-long", keyword=keyword, most=MOST_PARTS)
        if not (token := tokens.match(text, at)):
            raise _unreadable(keyword, text, text[at:].strip())
        kind, at = str(token.lastgroup), token.end()
        word = token[kind]
        if kind == "function" and _FROM_R.get(word, word) not in FUNCTIONS:
            raise _unreadable(keyword, text, word)
        if kind in ("sign", "function"):
            words.append((_SIGNS | _FROM_R).get(word, word))
            continue
        if kind == "name" and "-" in word and set(word.split("-")) <= set(steps):
            raise refusal("quantities.name-or-difference", keyword=keyword, name=word)
        words.append(f"_{len(operands)}")
        operands[words[-1]] = _number(word) if kind == "number" else word
    try:
        tree = ast.parse(" ".join(words), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise _unreadable(keyword, text) from None
    return Formula(keyword, text, tree, operands)


def _number(word: str) -> float:
    return float(word.rstrip("% ")) / (100 if word.endswith("%") else 1)
