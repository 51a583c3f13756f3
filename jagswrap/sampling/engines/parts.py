"""Monitor `z[1]` without the rest of `z`.

pyjags monitors whole nodes only, so the chosen elements are copied to a new node in the model.
"""

import re
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.sampling.job import Job, Part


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


def copies_for(job: Job, defined: dict[str, np.ndarray]) -> list[Copy]:
    """`defined` is true for each element that the model has."""
    indexed = {name.partition("[")[0] for name in job.monitor if "[" in name}
    nothing = np.zeros(0, bool)
    copies = [_copy(node, job, defined.get(node, nothing)) for node in job.nodes if node in indexed]
    return [copy for copy in copies if copy.node not in job.monitor]


def _copy(node: str, job: Job, defined: np.ndarray) -> Copy:
    wanted = np.zeros(defined.shape, dtype=bool)
    for name in filter(lambda name: name.startswith(node + "["), job.monitor):
        ranges = [part.split(":") for part in name[len(node) + 1 : -1].split(",")]
        index = tuple(slice(int(r[0]) - 1, int(r[-1])) if r[0] else slice(None) for r in ranges)
        inside = len(index) == defined.ndim and all(
            (span.stop or 0) <= size for span, size in zip(index, defined.shape, strict=True)
        )
        if not inside or not defined[index].any():
            found = {"shape": list(defined.shape), "is_inside": inside and defined[index].size > 0}
            raise refusal(
                "sampling.no-element", model=job.model_name, name=name, node=node, **found
            )
        wanted[index] = True
    elements = np.argwhere(wanted & defined)
    return Copy(
        node, Part(defined.shape, [np.unique(axis).tolist() for axis in elements.T]), elements
    )


def with_copies(model: str, copies: list[Copy]) -> str:
    code = re.sub(r"#[^\n]*|/\*.*?\*/", lambda found: " " * len(found[0]), model, flags=re.DOTALL)
    end = code.rindex("}")
    return f"{model[:end]} {' '.join(copy.code for copy in copies)} {model[end:]}"
