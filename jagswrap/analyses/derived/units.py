"""The unit that a formula implies, where that is plain. It decides which draws are impossible."""

import ast
from collections.abc import Mapping

from jagswrap.inputs.amounts import PER_YEAR, PROPORTION, YEARS
from jagswrap.methods.quantities.formulas import Formula
from jagswrap.methods.quantities.joint import Quantity

_NUMBER, _ONE, _RATIO = (
    "a number",
    "the number 1",
    "ratio",
)  # the first two have no unit of their own
_INVERSES = {YEARS: PER_YEAR, PER_YEAR: YEARS}


def implied_unit(formula: Formula, given: Mapping[str, Quantity]) -> str:
    def unit_of(node: ast.expr) -> str:
        match node:
            case ast.Name(placeholder):
                operand = formula.operands[placeholder]
                if isinstance(operand, str):
                    return given[operand].unit
                return _ONE if operand == 1 else _NUMBER
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return _shared([unit_of(left), unit_of(right)])
            case ast.BinOp(left, ast.Mult(), right):
                one, other = unit_of(left), unit_of(right)
                return _scaled(one, other) or _scaled(other, one)
            case ast.BinOp(left, ast.Div(), right):
                return _quotient(unit_of(left), unit_of(right))
            case ast.Call(ast.Name("min" | "max" | "abs"), parts):
                return _shared(list(map(unit_of, parts)))
            case ast.Call(ast.Name("expit")):
                return PROPORTION
        return ""

    unit = unit_of(formula.tree)
    return "" if unit in (_NUMBER, _ONE) else unit


def _shared(units: list[str]) -> str:
    named = set(units) - {_NUMBER, _ONE}
    return "" if len(named) > 1 else next(iter(named), _NUMBER)


def _scaled(unit: str, factor: str) -> str:
    """A number may change a unit, as 12 does to years, so only those with no scale stay."""
    if factor in (_NUMBER, _ONE):
        return unit if unit in (PROPORTION, _RATIO, _NUMBER) else ""
    if unit in (_NUMBER, _ONE) or (factor, unit) == (PROPORTION, _RATIO):
        return ""
    return unit if factor in (PROPORTION, _RATIO) else ""


def _quotient(above: str, below: str) -> str:
    if above == _ONE and below in _INVERSES:
        return _INVERSES[below]
    if above == below and above not in ("", _NUMBER, _ONE):
        return _RATIO
    return "" if below == PROPORTION else _scaled(above, below)
