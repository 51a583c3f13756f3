"""Read what R's dump() and dput() write. The text is parsed as data and never run."""

import math
import re
from typing import Any, Literal

import numpy as np
import pandas as pd

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import message

_TOKEN = re.compile(
    r"""(?P<skip>\s+|\#[^\n]*)
    |(?P<number>0[xX][0-9a-fA-F.]+(?:[pP][-+]?\d+)?|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)L?
    |(?P<name>[^\W\d][\w.]*|\.[\w.]+|`[^`]*`)
    |(?P<text>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
    |(?P<sign><-|.)""",
    re.VERBOSE,
)
_CONSTANTS = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0, "Inf": math.inf, "NULL": None}
_CONSTANTS |= dict.fromkeys(("NA", "NaN", "NA_real_", "NA_integer_", "NA_character_"), math.nan)
MOST_VALUES = 50_000_000


class _Parser:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.at = text, name, 0
        self.tokens = [
            (match.lastgroup, match[match.lastgroup], match.start())
            for match in _TOKEN.finditer(text)
            if match.lastgroup and match.lastgroup != "skip"
        ]
        self.tokens += [("end", "", len(text.rstrip()))] * 2

    @property
    def word(self) -> str:
        return self.tokens[self.at][1]

    def refuse(self, id: str, /, **values: Any) -> InputError:
        line = self.text.count("\n", 0, self.tokens[self.at][2]) + 1
        fault = message(id, **values)
        return refusal("model_data.bad-dump", source=self.name, line=line, fault=fault)

    def take(self, *signs: str) -> bool:
        kind, word, _ = self.tokens[self.at]
        found = kind == "sign" and word in signs
        self.at += found
        return found

    def label(self, *signs: str) -> str | None:
        kind, word, _ = self.tokens[self.at]
        if kind in ("name", "text") and self.tokens[self.at + 1][1] in signs:
            self.at += 2
            return word.strip("`\"'")
        return None

    def file(self) -> list[Any]:
        """Each list in the file. Assignments and WinBUGS tables add to the list before them."""
        parts: list[Any] = []
        while self.word:
            if (name := self.label("<-", "=")) is not None:
                more = {name: self.value()}
            elif self.word in ("list", "structure"):
                parts.append(self.value())
                more = {}
            elif self.tokens[self.at + 1][1] == "[":
                more = self.table()
            else:
                raise self.refuse("model_data.expected-name", word=self.word)
            if more:
                if not parts or not isinstance(parts[-1], dict):
                    parts.append({})
                if name is None and (twice := more.keys() & parts[-1].keys()):
                    raise self.refuse("model_data.name-twice", name=min(twice))
                parts[-1] |= more
            self.take(";", ",")
        return parts

    def table(self) -> dict[str, np.ndarray]:
        """WinBUGS's rectangular format: `y[] x[,1] x[,2]`, then rows of numbers, then END."""
        columns = []
        while (name := self.label("[")) is not None:
            index = []
            while self.take(",") and self.word.isdigit():
                index.append(int(self.atom()) - 1)
            if not self.take("]") or not all(0 <= at < 10_000 for at in index):
                raise self.refuse("model_data.expected-column")
            columns.append((name, tuple(index)))
        values = []
        while self.word not in ("END", ""):
            values.append(self.atom())
        are_numbers = all(isinstance(value, float) for value in values)
        if not columns or len(values) % len(columns) or not are_numbers:
            raise self.refuse("model_data.table-unfilled", columns=len(columns))
        self.at += self.word == "END"
        rows, arrays = np.reshape(values, (-1, len(columns))), {}
        for name in dict(columns):
            positions = {index: at for at, (other, index) in enumerate(columns) if other == name}
            repeats = len(positions) < sum(other == name for other, _ in columns)
            if repeats or len(set(map(len, positions))) > 1:
                raise self.refuse("model_data.columns-clash", name=name)
            shape = np.max(list(positions), axis=0).astype(int) + 1
            arrays[name] = np.full((len(rows), *shape), np.nan)
            for place, at in positions.items():
                np.moveaxis(arrays[name], 0, -1)[place] = rows[:, at]
        return arrays

    def value(self) -> Any:
        first = self.atom()
        if not self.take(":"):
            return first
        last = self.atom()
        if not (isinstance(first, float) and isinstance(last, float)):
            raise self.refuse("model_data.range-ends")
        if not abs(last - first) < MOST_VALUES:
            raise self.refuse("model_data.range-long")
        step = 1 if last >= first else -1
        return np.arange(first, last + step / 2, step)

    def atom(self) -> Any:
        self.take("+")
        sign = -1 if self.take("-") else 1
        kind, word, _ = self.tokens[self.at]
        if kind not in ("number", "text", "name"):
            raise self.refuse("model_data.expected-value", word=word)
        self.at += 1
        if kind == "number":
            return sign * (float.fromhex(word) if "x" in word.lower() else float(word))
        if kind == "text":
            return word[1:-1]
        if self.take("("):
            plain, named = self.arguments(word)
            try:
                result = _call(word, plain, named)
                return result if sign == 1 else -result
            except (ValueError, TypeError, IndexError, KeyError, AttributeError, ArithmeticError):
                raise self.refuse("model_data.bad-call", function=word) from None
        if word not in _CONSTANTS:
            raise self.refuse("model_data.not-a-value", name=word)
        constant = _CONSTANTS[word]
        return constant and sign * constant

    def arguments(self, function: str) -> tuple[list[Any], dict[str, Any]]:
        """The unnamed values in order, and the named ones. In `c()`, names do not matter."""
        values: list[Any] = []
        plain: list[Any] = []
        named: dict[str, Any] = {}
        while not self.take(")"):
            if values and not self.take(","):
                raise self.refuse("model_data.expected-comma", word=self.word)
            name = self.label("=")
            values.append(self.value())
            plain += [] if name else values[-1:]
            if name in named:
                raise self.refuse("model_data.name-twice", name=name)
            if name is not None:
                named[name] = values[-1]
        return (values if function == "c" else plain), named


def _bound(names: str, values: list[Any], named: dict[str, Any]) -> dict[str, Any]:
    """Match arguments as R does: by name, and the rest by position."""
    free = [name for name in names.split() if name not in named]
    if len(values) > len(free) or not set(named) <= set(names.split()):
        raise ValueError(names)
    return named | dict(zip(free, values, strict=False))


def _recycled(data: Any, shape: list[int], order: Literal["C", "F"]) -> np.ndarray:
    size, flat = math.prod(shape), np.ravel(data, order="F")
    if not 0 < size < MOST_VALUES or size % flat.size:
        raise ValueError(shape)
    return np.resize(flat, size).reshape(shape, order=order)


def _matrix(given: dict[str, Any]) -> np.ndarray:
    data = given.get("data", math.nan)
    rows = int(given.get("nrow") or np.size(data) // given.get("ncol", 1))
    columns = int(given.get("ncol") or np.size(data) // rows)
    return _recycled(data, [rows, columns], "C" if given.get("byrow") else "F")


def _repeated(given: dict[str, Any]) -> np.ndarray:
    each, times = int(given.get("each", 1)), np.asarray(given.get("times", 1)).astype(int)
    length = int(given.get("length.out", 0))
    if max(length, np.size(given["x"]) * each * times.max()) > MOST_VALUES:
        raise ValueError(times)
    values = np.repeat(np.ravel(given["x"], order="F"), each)
    if length:
        return np.resize(values, length)
    return np.tile(values, times.item()) if times.size == 1 else np.repeat(values, times)


def _structure(value: Any, named: dict[str, Any]) -> Any:
    if names := np.ravel(named.get(".Names", named.get("names", []))).tolist():
        value = dict(zip(names, value, strict=True)) if isinstance(value, list) else value
    if "data.frame" in np.ravel(named.get("class", [])).tolist():
        return pd.DataFrame({name: np.atleast_1d(column) for name, column in value.items()})
    shape = named.get(".Dim", named.get("dim"))
    return (
        value if shape is None else np.reshape(value, np.atleast_1d(shape).astype(int), order="F")
    )


def _call(function: str, values: list[Any], named: dict[str, Any]) -> Any:
    if function == "list" and not (values and named):
        return values or named
    if function == "c":
        if all(isinstance(value, float) for value in values):
            return np.array(values, dtype=float)
        return np.concatenate([np.ravel(value, order="F") for value in values])
    if function in ("as.integer", "as.numeric", "as.double"):
        return np.trunc(values[0]) if function == "as.integer" else values[0]
    if function in ("numeric", "integer", "double", "logical", "character") and values == [0]:
        return np.zeros(0)
    if function == "structure":
        return _structure(named[".Data"] if ".Data" in named else values[0], named)
    if function == "matrix":
        return _matrix(_bound("data nrow ncol byrow dimnames", values, named))
    if function == "array":
        given = _bound("data dim dimnames", values, named)
        return _recycled(given["data"], np.atleast_1d(given["dim"]).astype(int).tolist(), "F")
    if function == "rep":
        return _repeated(_bound("x times length.out each", values, named))
    raise ValueError(function)


def parse_dump(text: str, name: str) -> list[Any]:
    """The file's parts, to its end: each a dict of values, a data frame, or a list of dicts."""
    parser = _Parser(text, name)
    try:
        return parser.file()
    except RecursionError:
        raise parser.refuse("model_data.too-deep") from None
