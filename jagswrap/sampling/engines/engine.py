"""The steps of one chain, the same for every engine."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import numpy as np

from jagswrap.core.errors import InputError, JagswrapError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.sampling.engines.explain import closest, explain, explain_death
from jagswrap.sampling.engines.installation import untested
from jagswrap.sampling.engines.parts import copies_for, with_copies
from jagswrap.sampling.job import Chain, ChainTask, Job, Values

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


class ProgramDiedError(Exception):
    """JAGS's own program has crashed, with this exit status and output."""


def _used(values: Values, known: list[str], messages: list[Message], is_data: bool) -> Values:
    if unused := [name for name in values if name not in known and not name.startswith(".RNG.")]:
        messages.append(message("sampling.unused", names=unused, is_data=is_data))
    return {name: value for name, value in values.items() if name not in unused}


def _too_large(job: Job, width: float, most_values: float) -> InputError:
    gigabytes = width * job.draws * len(job.inits) * 8 / 1e9
    thin = math.ceil(job.iterations / max(1, int(0.9 * most_values / width)))
    return refusal("sampling.too-large", model=job.model_name, gigabytes=gigabytes, thin=thin)


def run_chain(
    engine: Engine, task: ChainTask, folder: Path, send: Callable[[tuple], None]
) -> Chain:
    """Progress and draws are sent as they come, so the chain that is returned holds no draws."""
    job, began = task.job, time.perf_counter()
    messages = list(filter(None, [untested(engine.version)]))
    stage = "module"
    try:
        for module in job.modules:
            engine.load_module(module)
        stage = "compile"
        model_file = folder / "model.jags"
        model_file.write_text(job.model.removesuffix("\n") + "\n", encoding="utf-8")
        variables = engine.parse(model_file)
        for node in job.nodes:
            if node not in [*variables, *_FROM_DIC_MODULE]:
                found = {"known": variables, "close": closest(node, variables)}
                raise refusal("sampling.no-variable", model=job.model_name, name=node, **found)
        data = _used(job.data, variables, messages, is_data=True)
        inits = _used(job.inits[task.chain], variables, messages, is_data=False)
        starts = [inits] if job.companion is None else [inits, job.companion]
        engine.start(data, starts)
        defined = engine.defined([node for node in job.nodes if node in variables])
        if copies := copies_for(job, defined):
            model_file.write_text(with_copies(job.model, copies) + "\n", encoding="utf-8")
            engine.parse(model_file)
            engine.start(data, starts)
        whole = [node for node in job.nodes if node in job.monitor]
        width = sum(np.size(defined.get(node, 0)) for node in whole)
        width += sum(math.prod(map(len, copy.part.axes)) for copy in copies)
        if width * job.draws > task.most_values:
            raise _too_large(job, width, task.most_values)

        def advance(steps: int, draws: dict[str, np.ndarray] | None) -> None:
            if draws is not None:
                draws |= {copy.node: copy.in_place(draws.pop(copy.name)) for copy in copies}
            send((steps, draws))

        stage = "sample"
        nodes = [*whole, *(copy.name for copy in copies)]
        if not engine.run(job, nodes, CHUNK_VALUES / width, advance) and job.adapt:
            messages.append(message("sampling.not-tuned"))
        state, parts = engine.state(), {copy.node: copy.part for copy in copies}
        return Chain({}, state, engine.version, messages, time.perf_counter() - began, parts)
    except JagswrapError:
        raise
    except ProgramDiedError as error:
        raise explain_death(error.args[0], error.args[1], task) from None
    except Exception as error:
        raise explain(stage, str(error), task) from error
