"""The steps of one chain, the same for every engine."""

import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Protocol

import numpy as np

from jagswrap.sampling.job import ChainTask, Part, Values
from jagswrap.sampling.parts import Copy, copy_of, with_copies

CHUNK_SECONDS = 0.25
CHUNK_OVERHEADS = 20
CHUNK_VALUES = 4_000_000
_FROM_DIC_MODULE = ("deviance", "pD")


class Engine(Protocol):
    version: str

    def load_module(self, name: str) -> None: ...
    def parse(self, model_file: Path) -> list[str]: ...
    def start(self, data: Values, inits: list[Values]) -> None: ...
    def defined(self, nodes: list[str]) -> dict[str, np.ndarray]: ...
    def adapt(self, iterations: int) -> None: ...
    def end_adaptation(self) -> bool: ...
    def update(self, iterations: int) -> None: ...
    def sample(self, nodes: list[str], iterations: int, thin: int) -> dict[str, np.ndarray]: ...
    def state(self) -> Values: ...


class ChainError(Exception):
    """A failure in the worker: its stage, and the engine's own words."""

    def __init__(self, stage: str, message: str) -> None:
        super().__init__(stage, message)
        self.stage, self.message = stage, message


def _chunks(total: int, multiple: int = 1, most: float = math.inf) -> Iterator[int]:
    """Split `total` into pieces of about CHUNK_SECONDS. Where they fall changes no draw.

    Each piece sets its monitors anew, which takes long in a large model. The first and shortest
    shows how long, so that the others can make up for it.
    """
    size, wanted = multiple, None
    while total > 0:
        began = time.monotonic()
        yield min(size, total)
        total -= size
        seconds = max(time.monotonic() - began, 1e-6)
        wanted = wanted or max(CHUNK_SECONDS, CHUNK_OVERHEADS * seconds)
        size = multiple * max(1, int(min(size * min(20, wanted / seconds) / multiple, most)))


def _without_unused(values: Values, used: list[str], what: str, warnings: list[str]) -> Values:
    unused = [name for name in values if name not in used and not name.startswith(".RNG.")]
    if unused:
        warnings.append(
            f"The model does not use the {what} {', '.join(unused)}. Check the spelling."
        )
    return {name: value for name, value in values.items() if name not in unused}


def _copies(monitor: list[str], nodes: list[str], defined: dict[str, np.ndarray]) -> list[Copy]:
    indexed = {name.partition("[")[0] for name in monitor if "[" in name}
    try:
        copies = [
            copy_of(node, monitor, defined.get(node, np.zeros(0, bool)))
            for node in nodes
            if node in indexed
        ]
    except IndexError as error:
        raise ChainError("range", str(error)) from None
    return [copy for copy in copies if copy.node not in monitor]


def run_chain(
    engine: Engine, task: ChainTask, folder: Path, send: Callable[[tuple], None]
) -> tuple[Values, list[str], dict[str, Part]]:
    """Send progress and draws as they come; return the last state, warnings and parts."""
    job = task.job
    warnings: list[str] = []
    stage = "module"
    try:
        for module in job.modules:
            engine.load_module(module)
        stage = "compile"
        model_file = folder / "model.jags"
        model_file.write_text(job.model + "\n", encoding="utf-8")
        variables = engine.parse(model_file)
        for node in job.nodes:
            if node not in [*variables, *_FROM_DIC_MODULE]:
                raise ChainError("monitor", " ".join([node, *variables]))
        data = _without_unused(job.data, variables, "data", warnings)
        inits = _without_unused(job.inits[task.chain], variables, "starting values", warnings)
        starts = [inits] if job.companion is None else [inits, job.companion]
        engine.start(data, starts)
        defined = engine.defined([node for node in job.nodes if node in variables])
        if copies := _copies(job.monitor, job.nodes, defined):
            model_file.write_text(with_copies(job.model, copies) + "\n", encoding="utf-8")
            engine.parse(model_file)
            engine.start(data, starts)
        whole = [node for node in job.nodes if node in job.monitor]
        width = sum(np.size(defined.get(node, 0)) for node in whole)
        width += sum(math.prod(map(len, copy.part.axes)) for copy in copies)
        if width * job.draws > task.most_values:
            raise ChainError("memory", f"{width} {task.most_values}")

        stage = "sample"
        if not job.tuning:
            engine.end_adaptation()
        for size in _chunks(job.adapt):
            (engine.adapt if job.tuning else engine.update)(size)
            send(("progress", size, None))
        if job.tuning and not engine.end_adaptation() and job.adapt:
            warnings.append("JAGS had not finished tuning its samplers. Raise --adapt.")
        for size in _chunks(job.burn_in):
            engine.update(size)
            send(("progress", size, None))
        for size in _chunks(job.iterations, job.thin, CHUNK_VALUES / width):
            draws = engine.sample([*whole, *(copy.name for copy in copies)], size, job.thin)
            draws |= {copy.node: copy.in_place(draws.pop(copy.name)) for copy in copies}
            send(("progress", size, draws))
        return engine.state(), warnings, {copy.node: copy.part for copy in copies}
    except ChainError:
        raise
    except Exception as error:
        raise ChainError(stage, str(error)) from error
