"""The priors that a JAGS file states, for starting values, marginal likelihoods and the methods."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.resources import ModelFile
from jagswrap.sampling.job import Values
from jagswrap.sampling.posterior import Fit


def _sd(precision: float) -> float:
    """Unlike `**`, this refuses a negative precision."""
    return math.pow(precision, -0.5)


_ARITHMETIC: dict[Any, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.USub: operator.neg,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    **{name: getattr(math, name) for name in ("log", "exp", "sqrt", "pow")},
}
# From the parameters in JAGS to SciPy's name, shapes, location and scale
_IN_SCIPY: dict[str, Callable[..., tuple[Any, ...]]] = {
    "dnorm": lambda mean, precision: ("norm", mean, _sd(precision)),
    "dlnorm": lambda mean, precision: ("lognorm", _sd(precision), 0, math.exp(mean)),
    "dt": lambda mean, precision, df: ("t", df, mean, _sd(precision)),
    "dlogis": lambda mean, rate: ("logistic", mean, 1 / rate),
    "dunif": lambda low, high: ("uniform", low, high - low),
    "dbeta": lambda a, b: ("beta", a, b),
    "dgamma": lambda shape, rate: ("gamma", shape, 0, 1 / rate),
    "dexp": lambda rate: ("expon", 0, 1 / rate),
}
# What may stand for a constant in a pattern, and what it gives of that constant
_BLANKS: dict[str, Callable[[float], float]] = {
    "NUMBER": float,
    "SD": _sd,
    "MEDIAN": math.exp,
}
# The models in formats 1 to 4 wrote every prior through `score[]`. These are their blanks.
_OLDER: dict[str, tuple[float, ...]] = {
    "log_typical": (2,),
    "log_cv": (1, 0.5),
    "log_shape": (1, 0.543),
    "log_delay": (0.15, 0.6),
    "logit_short_share": (0.35, 0.6),
    "log_short_fraction": (-2.5, 0.6),
    "short_mean": (0.56,),
    "log_short_cv": (-0.2, 0.35),
    "log_long_cv": (-0.15, 0.35),
    "returning": (0, 0.95),
    "level": (2,),
    "log_trend": (0.7,),
    "effect": (0.7,),
    "spread": (0.7,),
    "related": (0.01, 0.99),
    "with_none": (0, 1),
    "with_one": (0, 1),
    "log_excess_sd": (0.5, 0.6),
    "rate_sd": (0.45,),
    "log_sdlog": (1, 0.3),
}
_OLDER_COUNTS = _OLDER | {"log_typical": (1.5,), "log_shape": (1, 1.5)}
_UNREADABLE = (SyntaxError, LookupError, TypeError, ValueError, ArithmeticError)


def statements(model: str) -> list[str]:
    """Each on one line, without its comments or the loops around it."""
    code = re.sub(r"#.*|\bfor *\(.*?\) *\{", "", model)
    starts = r"(?m)[;{}]|^(?= *[\w.]+ *(?:\[.*?\])? *(?:~|<-))"
    return [" ".join(one.split()) for one in re.split(starts, code) if re.search("~|<-", one)]


def _defined(statement: str) -> str:
    return re.split(r"[\[ ~<]", statement)[0]


def _number(expression: str | ast.expr, data: Mapping[str, Any]) -> float:
    match expression:
        case str():
            return _number(ast.parse(expression.replace("^", "**"), mode="eval").body, data)
        case ast.Constant(int() | float() as value):
            return float(value)
        case ast.Name(name):
            return float(np.asarray(data[name]).item())
        case ast.UnaryOp(sign, operand):
            return _ARITHMETIC[type(sign)](_number(operand, data))
        case ast.BinOp(left, sign, right):
            return _ARITHMETIC[type(sign)](_number(left, data), _number(right, data))
        case ast.Call(ast.Name(name), arguments):
            return _ARITHMETIC[name](*(_number(one, data) for one in arguments))
    raise ValueError


def numbers_in(lines: Sequence[str], patterns: str) -> list[float] | None:
    """What fills the blanks, if each of the patterns is among these statements."""
    numbers, blank = [], "|".join(_BLANKS)
    written = {_defined(line): line.replace(" ", "") for line in lines}
    for pattern in statements(patterns):
        shape = re.sub(blank, "(.+?)", re.escape(pattern.replace(" ", "")))
        if not (found := re.fullmatch(shape, written.get(_defined(pattern), ""))):
            return None
        try:
            pairs = zip(re.findall(blank, pattern), found.groups(), strict=True)
            numbers += [_BLANKS[name](_number(text, {})) for name, text in pairs]
        except _UNREADABLE:
            return None
    return numbers


@dataclass(frozen=True)
class Prior:
    node: str
    distribution: tuple[Any, ...]  # as in _IN_SCIPY
    limits: tuple[float, float]  # of any truncation

    @classmethod
    def of(cls, statement: str, data: Values) -> Prior:
        parts = re.fullmatch(r"(\w+)~(\w+)\((.*?)\)(?:T\((.*),(.*)\))?", statement.replace(" ", ""))
        if parts is None:
            raise ValueError
        node, name, listed, low, high = parts.groups()
        arguments: Any = ast.parse(f"[{listed}]".replace("^", "**"), mode="eval").body
        distribution = _IN_SCIPY[name](*(_number(one, data) for one in arguments.elts))
        limits = _number(low, data) if low else -np.inf, _number(high, data) if high else np.inf
        return cls(node, distribution, limits)

    def scores(self, draws: np.ndarray) -> np.ndarray:
        """The draws on the scale where this prior is standard normal."""
        from scipy import stats  # slow to load, so sampling does not wait for it

        name, *parameters = self.distribution
        if name == "norm" and np.isinf(self.limits).all():
            return (draws - parameters[0]) / parameters[1]
        below, (low, high) = (
            getattr(stats, name).cdf(x, *parameters) for x in (draws, self.limits)
        )
        return ndtri(np.clip((below - low) / (high - low), 1e-15, 1 - 1e-15))


def priors_in(model: ModelFile, data: Values, besides: Collection[str] = ()) -> list[Prior]:
    priors = []
    for statement in statements(model.text):
        if "~" in statement and _defined(statement) not in (*data, *besides):
            try:
                priors.append(Prior.of(statement, data))
            except _UNREADABLE:
                values = {"model": model.name, "statement": statement, "known": list(_IN_SCIPY)}
                raise refusal("calibrated.unknown-prior", **values) from None
    return priors


def start_from(priors: Sequence[Prior], random: np.random.Generator) -> Values:
    """Near the middle of each normal or uniform prior. JAGS chooses for any other."""
    start = {}
    for prior in priors:
        (name, *_, location, scale), score = prior.distribution, random.normal(0, 0.2)
        if name in ("norm", "uniform") and np.isinf(prior.limits).all():
            start[prior.node] = location + scale * (score if name == "norm" else ndtr(score))
    return start


def scores_of(fit: Fit, besides: Collection[str] = ()) -> np.ndarray:
    """As (draw, parameter), with the chains end to end."""
    job, posterior = fit.run.job, fit.posterior
    priors = priors_in(ModelFile(job.model_name, job.model), job.data, besides)
    return np.column_stack([one.scores(posterior[one.node].to_numpy().ravel()) for one in priors])


class PriorsToState:
    """For a methods template, which words the priors that it knows, and then quotes the rest."""

    def __init__(self, findings: Findings, besides: Collection[str] = ()) -> None:
        self._lines: dict[str, list[str]] = {}  # by distribution
        self._priors: dict[tuple[str, str], str] = {}  # by distribution and node
        self._stated: set[tuple[str, str]] = set()
        self._older: dict[str, tuple[float, ...]] = {}
        for case, run in findings.runs.items():
            job, family = run.job.plain or run.job, case.rpartition("/")[2].partition(" (")[0]
            lines = self._lines[family] = statements(job.model)
            if "score[i]" in run.job.model:
                self._older = _OLDER_COUNTS if findings.kind == "partners" else _OLDER
                continue
            for line in lines:
                if "~" in line and (node := _defined(line)) not in (*job.data, *besides):
                    used = [one for one in lines if re.search(rf"<-.*\b{node}\b", one)]
                    self._priors[family, node] = "; ".join(
                        [line, *(used if len(used) == 1 else [])]
                    )

    def worded(self, patterns: str, words: str, *families: str) -> dict[str, list[str]]:
        """`words`, filled with the numbers of each of these distributions, or else of all, that
        has such statements. Those priors then count as stated."""
        nodes = [_defined(pattern) for pattern in statements(patterns)]
        worded: dict[str, list[str]] = {}
        for family in (name for name in self.families if name in families or not families):
            older = [number for node in nodes for number in self._older.get(node, ())]
            numbers = older if self._older else numbers_in(self._lines[family], patterns)
            if numbers is not None:
                shown = (f"{number:.4g}".replace("-", "−") for number in numbers)
                worded.setdefault(words.format(*shown), []).append(family)
                self._stated |= {(family, node) for node in nodes}
        return worded

    @property
    def families(self) -> list[str]:
        return list(self._lines)

    def rest(self) -> dict[str, list[str]]:
        """Each prior that is yet to be stated, with the distributions that have it."""
        rest: dict[str, list[str]] = {}
        for (family, node), statement in self._priors.items():
            if (family, node) not in self._stated:
                rest.setdefault(statement, []).append(family)
        return rest
