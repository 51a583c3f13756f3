"""The files through which JAGS's own program takes values and gives draws."""

import io
import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.sampling.job import Values

_NAME = r"[A-Za-z.][\w.]*"
_SPELLINGS = {"nan": "NA", "inf": "1e+999", "-inf": "-1e+999"}  # its parser knows no infinity


def write_values(values: Values, path: Path) -> None:
    """In R's dump format, with every digit. JAGS parses this as data, and can run none of it."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        for name, value in values.items():
            if not re.fullmatch(_NAME, name, re.ASCII):
                raise refusal("sampling.bad-name", name=name)
            file.write(f'"{name}" <- {_text_of(value)}\n')


def _text_of(value: str | np.ndarray) -> str:
    if isinstance(value, str):
        if not re.fullmatch(r"[\w:-]+", value, re.ASCII):
            raise ValueError(f"RNG name {value} not found")  # as JAGS itself would say
        return f'"{value}"'
    numbers = map(repr, np.asarray(value, dtype=float).ravel(order="F").tolist())
    vector = "c(" + ",\n".join(_SPELLINGS.get(number, number) for number in numbers) + ")"
    if value.ndim < 2:
        return vector
    return f"structure({vector}, .Dim = c({', '.join(map(str, value.shape))}))"


def read_values(path: Path) -> Values:
    """What JAGS's command `parameters to` wrote."""
    values: Values = {}
    _, *parts = re.split(rf"[`\"]({_NAME})[`\"]\s*<-", path.read_text("utf-8"))
    for name, text in zip(parts[::2], parts[1::2], strict=True):
        if word := re.fullmatch(r'\s*"(.*)"\s*', text):
            values[name] = word[1]
            continue
        numbers, _, shape = text.replace(".Dim", "dim").partition("dim")  # JAGS 4's, then 5's
        flat = np.array(_numbers_in(numbers))
        sizes = [int(size) for size in _numbers_in(shape)] or [flat.size]
        values[name] = flat.reshape(sizes, order="F")
    return values


def _numbers_in(text: str) -> list[float]:
    found = re.findall(r"(?i)-?(?:\d[\d.]*(?:e[-+]?\d+)?|inf|nan?)", text)
    return [np.nan if number == "NA" else float(number) for number in found]


def take_draws(folder: Path, stem: str) -> dict[str, np.ndarray]:
    """Read and remove CODA files. The draw is the last axis, and undefined elements are NaN."""
    draws: dict[str, np.ndarray] = {}
    # Files numbered 0 hold what belongs to all chains together, which is pD.
    for index, chain in (("index", "chain1"), ("index0", "chain0")):
        if (folder / f"{stem}{index}.txt").exists():
            draws |= _read_coda(folder / f"{stem}{index}.txt", folder / f"{stem}{chain}.txt")
    for file in folder.glob(f"{stem}*.txt"):
        file.unlink()
    return draws


def _read_coda(index: Path, chain: Path) -> dict[str, np.ndarray]:
    elements = defaultdict(list)
    for line in index.read_text("utf-8").splitlines():
        name, first, last = line.split()
        node, _, place = name.rstrip("]").partition("[")
        at = tuple(int(number) - 1 for number in (place or "1").split(","))
        elements[node].append((at, slice(int(first) - 1, int(last))))
    if not elements:
        return {}
    text = io.BytesIO(chain.read_bytes().replace(b"NA", b"nan"))
    values = np.loadtxt(text, usecols=1, ndmin=1)
    draws = {}
    for node, found in elements.items():
        shape = np.max([at for at, _ in found], axis=0) + 1
        draws[node] = np.full((*shape, len(values[found[0][1]])), np.nan)
        for at, rows in found:
            draws[node][at] = values[rows]
    return draws
