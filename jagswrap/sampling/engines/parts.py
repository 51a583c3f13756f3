"""Monitor `z[1]` without the rest of `z`.

pyjags monitors whole nodes only, so the chosen elements are copied to a new node in the model.
"""

import re
from dataclasses import dataclass

import numpy as np

from jagswrap.sampling.job import Part


@dataclass(frozen=True)
class Copy:
    node: str
    part: Part
    elements: np.ndarray  # (element, axis), from 0

    @property
    def name(self) -> str:
        return f"jagswrap.part.{self.node}"

    @property
    def code(self) -> str:
        indices = (",".join(map(str, index)) for index in self.elements + 1)
        return " ".join(f"{self.name}[{n}] <- {self.node}[{i}];" for n, i in enumerate(indices, 1))

    def in_place(self, draws: np.ndarray) -> np.ndarray:
        """From the copy's (element, draw) to the part's own axes. Other cells are NaN."""
        values = np.full((*map(len, self.part.axes), draws.shape[-1]), np.nan)
        places = map(np.searchsorted, self.part.axes, self.elements.T)
        values[tuple(places)] = draws
        return values


def copy_of(node: str, monitor: list[str], defined: np.ndarray) -> Copy:
    """`defined` is true for each element that the model has. Raises IndexError outside it."""
    wanted = np.zeros(defined.shape, dtype=bool)
    for name in filter(lambda name: name.startswith(node + "["), monitor):
        ranges = [part.split(":") for part in name[len(node) + 1 : -1].split(",")]
        index = tuple(slice(int(r[0]) - 1, int(r[-1])) if r[0] else slice(None) for r in ranges)
        inside = len(index) == defined.ndim and all(
            (span.stop or 0) <= size for span, size in zip(index, defined.shape, strict=True)
        )
        if not inside or not defined[index].any():
            size = " by ".join(map(str, defined.shape))
            problem = (
                "is not defined there" if inside and defined[index].size else f"has size {size}"
            )
            raise IndexError(f"Cannot monitor {name}: {node} {problem}.")
        wanted[index] = True
    elements = np.argwhere(wanted & defined)
    return Copy(
        node, Part(defined.shape, [np.unique(axis).tolist() for axis in elements.T]), elements
    )


def with_copies(model: str, copies: list[Copy]) -> str:
    code = re.sub(r"#[^\n]*|/\*.*?\*/", lambda found: " " * len(found[0]), model, flags=re.DOTALL)
    end = code.rindex("}")
    return f"{model[:end]} {' '.join(copy.code for copy in copies)} {model[end:]}"
