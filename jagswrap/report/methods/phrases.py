"""A user's labels, columns and conditions, as near to prose as they can come."""

import ast
import itertools
import re
from collections.abc import Callable, Sequence
from typing import Any

from jagswrap.core.units import span_text, years_text
from jagswrap.core.wording import in_words, listed
from jagswrap.inputs.records.conditions import Operand, parse_condition

# Any other first word of a label may be a proper noun, and so keeps its capital.
_COMMON = re.compile(
    r"(?:adolescent|adult|all|anal|any|casual|client|cohabiting|commercial|concurren(?:cy|t)|drug"
    r"|duration|female|first|injecting|length|lifetime|long|main|male|marital|marriage|men|new|non"
    r"|number|occasional|older|one|other|overlap|paid|partner(?:ship)?|paying|people|pooled|recent"
    r"|regular|repeat|review|rural|second|selling|sex(?:ual)?|short|spouse|stable|steady|street"
    r"|survey|the|time|total|transactional|transgender|urban|women|year|young(?:er)?)s?\b"
    r"(?! [A-Z][a-z])"
)
_SIGNS = {
    ast.Eq: "",
    ast.In: "",
    ast.NotEq: "not ",
    ast.Lt: "under ",
    ast.LtE: "at most ",
    ast.Gt: "over ",
    ast.GtE: "at least ",
}
_MIRRORED = {ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Gt: ast.Lt, ast.GtE: ast.LtE}


def in_sentence(label: str) -> str:
    lowered = label[:1].lower() + label[1:]
    return lowered if _COMMON.match(lowered) else label


def variables(columns: Sequence[str]) -> str:
    names = (re.sub(r"^factor\((.*)\)$", r"\1", name) for name in columns)
    return listed(in_words(name).replace("`", "'") for name in names)


def span(months: float) -> str:
    return years_text(months / 12) if months > 12 and months % 12 == 0 else span_text(months)


def spelt(count: int | str) -> str:
    words = {"2": "two", "3": "three", "4": "four", "5": "five"}
    return " ".join(words.get(word, word) for word in str(count).split())


def _comparisons(node: ast.expr, operands: dict[str, Operand]) -> list[tuple[str, str]]:
    """Each column with what it had to be. It raises LookupError unless all are that simple."""

    def value(node: ast.expr) -> str:
        match node:
            case ast.Name(name):
                return in_words(operands[name].text)
            case ast.Tuple(several):
                return listed(map(value, several), "or")
            case ast.BinOp(low, ast.Sub(), high):
                return f"{value(low)} to {value(high)}"
        raise LookupError

    def compared(left: ast.expr, sign: Any, right: ast.expr) -> tuple[str, str]:
        if not isinstance(left, ast.Name) or operands[left.id].kind != "name":
            left, sign, right = right, _MIRRORED.get(sign, sign), left
        if not re.fullmatch(r"[^\W\d]+(?: [^\W\d]+)*", column := value(left)):  # such as v025
            raise LookupError
        return column, _SIGNS[sign] + value(right)

    match node:
        case ast.BoolOp(ast.And(), parts):
            return [one for part in parts for one in _comparisons(part, operands)]
        case ast.Compare(first, signs, others):
            pairs = zip(itertools.pairwise([first, *others]), signs, strict=True)
            return [compared(left, type(sign), right) for (left, right), sign in pairs]
    raise LookupError


def condition(text: str) -> str:
    """Such as "aged 15 to 49 whose sex was F", or nothing if it is not that simple."""
    parsed = parse_condition(text, "where")
    assert parsed
    try:
        comparisons = _comparisons(parsed.tree, parsed.operands)
    except LookupError:
        return ""
    limits: dict[str, str] = {}
    for column, limit in sorted(comparisons, key=lambda one: one[1]):
        both = f"{limits[column]} and {limit}" if column in limits else limit
        limits[column] = re.sub(r"^at least (\S+) and at most ", r"\1 to ", both)
    ages = [f"aged {limits.pop(name)}" for name in list(limits) if name.lower() == "age"]
    others = " and ".join(f"whose {column} was {limit}" for column, limit in limits.items())
    return " ".join([*ages, others]).strip()


FILTERS: dict[str, Callable[..., str]] = {
    function.__name__: function for function in (variables, span, spelt, condition)
}
