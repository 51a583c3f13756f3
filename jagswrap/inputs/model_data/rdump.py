"""Read what R's dump() and dput() write. The text is parsed as data and never run."""

import math
import re
from typing import Any

import numpy as np

from jagswrap.errors import InputError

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
        self.tokens += [("end", "the end of the file", len(text.rstrip()))] * 2

    def error(self, problem: str) -> InputError:
        line = self.text.count("\n", 0, self.tokens[self.at][2]) + 1
        return InputError(
            f"{self.name}, line {line}: {problem}. The file is read as data and is not run; "
            "write it from R with dump(), dput() or saveRDS()."
        )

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

    def file(self) -> Any:
        named: dict[str, Any] = {}
        while self.tokens[self.at][0] != "end":
            if (name := self.label("<-", "=")) is None:
                if not named and self.tokens[self.at][1] in ("list", "structure"):
                    return self.value()
                raise self.error(f"expected `name <- value` at {self.tokens[self.at][1]}")
            named[name] = self.value()
            self.take(";")
        return named

    def value(self) -> Any:
        first = self.atom()
        if not self.take(":"):
            return first
        last = self.atom()
        if not (isinstance(first, float) and isinstance(last, float)):
            raise self.error("a range needs two numbers")
        if not abs(last - first) < MOST_VALUES:
            raise self.error("the range is too long")
        step = 1 if last >= first else -1
        return np.arange(first, last + step / 2, step)

    def atom(self) -> Any:
        sign = -1 if self.take("-") else 1
        kind, word, _ = self.tokens[self.at]
        if kind not in ("number", "text", "name"):
            raise self.error(f"expected a value at {word}")
        self.at += 1
        if kind == "number":
            return sign * (float.fromhex(word) if "x" in word.lower() else float(word))
        if kind == "text":
            return word[1:-1]
        if self.take("("):
            plain, named = self.arguments()
            try:
                result = _call(word, plain, named)
                return result if sign == 1 else -result
            except (ValueError, TypeError, IndexError, KeyError):
                raise self.error(f"cannot read this use of {word}()") from None
        if word not in _CONSTANTS:
            raise self.error(f'"{word}" is not a value')
        constant = _CONSTANTS[word]
        return constant and sign * constant

    def arguments(self) -> tuple[list[Any], dict[str, Any]]:
        """Every value in order, and the named ones again by name."""
        values: list[Any] = []
        named = {}
        while not self.take(")"):
            if values and not self.take(","):
                raise self.error(f'expected "," or ")" at {self.tokens[self.at][1]}')
            name = self.label("=")
            values.append(self.value())
            if name is not None:
                named[name] = values[-1]
        return values, named


def _call(function: str, values: list[Any], named: dict[str, Any]) -> Any:
    if function == "list":
        return named if len(named) == len(values) else values
    if function == "c":
        if all(isinstance(value, float) for value in values):
            return np.array(values, dtype=float)
        return np.concatenate([np.ravel(value, order="F") for value in values])
    if function in ("as.integer", "as.numeric", "as.double"):
        return np.trunc(values[0]) if function == "as.integer" else values[0]
    if function in ("numeric", "integer", "double", "logical", "character") and values == [0]:
        return np.zeros(0)
    if function == "structure":
        shape = named.get(".Dim", named.get("dim"))
        if shape is None:
            return values[0]
        return np.reshape(values[0], np.atleast_1d(shape).astype(int), order="F")
    if function == "matrix" and {"nrow", "ncol"} & set(named) and len(values) == len(named) + 1:
        shape = [int(named.get(side, -1)) for side in ("nrow", "ncol")]
        return np.reshape(values[0], shape, order="C" if named.get("byrow") else "F")
    raise ValueError(function)


def parse_dump(text: str, name: str) -> Any:
    """A dict of values, or a list of such dicts."""
    parser = _Parser(text, name)
    try:
        return parser.file()
    except RecursionError:
        raise parser.error("the brackets are nested too deeply") from None
