"""The steps of one chain, the same for every engine."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import numpy as np

from jagswrap.sampling.engines.installation import untested
from jagswrap.sampling.engines.parts import Copy, copy_of, with_copies
from jagswrap.sampling.job import ChainTask, Job, Part, Values

CHUNK_VALUES = 4_000_000
_FROM_DIC_MODULE = ("deviance", "pD")

# Takes the number of iterations just made, and their draws if they are kept.
type Advance = Callable[[int, dict[str, np.ndarray] | None], None]


class Engine(Protocol):
    version: str

    def load_module(self, name: str) -> None: ...
    def parse(self, model_file: Path) -> list[str]: ...
    def start(self, data: Values, inits: list[Values]) -> None: ...
    def defined(self, nodes: list[str]) -> dict[str, np.ndarray]: ...
    def run(self, job: Job, nodes: list[str], most_draws: float, advance: Advance) -> bool:
        """Adapt, burn in, and sample `most_draws` at a time. True if the samplers were tuned."""

    def state(self) -> Values: ...


class ChainError(Exception):
    """A failure in the worker: its stage, and the engine's own words."""

    def __init__(self, stage: str, message: str) -> None:
        super().__init__(stage, message)
        self.stage, self.message = stage, message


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
    warnings = list(filter(None, [untested(engine.version)]))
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

        def advance(steps: int, draws: dict[str, np.ndarray] | None) -> None:
            if draws is not None:
                draws |= {copy.node: copy.in_place(draws.pop(copy.name)) for copy in copies}
            send(("progress", steps, draws))

        stage = "sample"
        nodes = [*whole, *(copy.name for copy in copies)]
        if not engine.run(job, nodes, CHUNK_VALUES / width, advance) and job.adapt:
            warnings.append("JAGS had not finished tuning its samplers. Raise --adapt.")
        return engine.state(), warnings, {copy.node: copy.part for copy in copies}
    except ChainError:
        raise
    except Exception as error:
        raise ChainError(stage, str(error)) from error
