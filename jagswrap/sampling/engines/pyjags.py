"""One chain in pyjags. Imported by workers only."""

import sys
import types
from pathlib import Path

import numpy as np

from jagswrap.sampling.engines.stepwise import Stepwise
from jagswrap.sampling.job import Values, first_chain


def _import_pyjags() -> types.ModuleType:
    """pyjags imports ArviZ and h5py for helpers that a worker never calls: 2 s a process."""
    unused = [name for name in ("arviz", "h5py") if name not in sys.modules]
    sys.modules.update({name: types.ModuleType(name) for name in unused})
    try:
        import pyjags
    finally:
        for name in unused:
            del sys.modules[name]
    return pyjags


class PyjagsEngine(Stepwise):
    def __init__(self) -> None:
        self._pyjags = _import_pyjags()
        self._missing = self._pyjags.console.Console.na()
        self.version: str = self._pyjags.console.Console.version()
        for module in ("basemod", "bugs"):
            self.load_module(module)

    def _to_jags(self, values: Values) -> Values:
        return {name: np.where(np.isnan(v), self._missing, v) for name, v in values.items()}

    def _from_jags(self, array: np.ndarray) -> np.ndarray:
        return np.where(array == self._missing, np.nan, array)

    def load_module(self, name: str) -> None:
        self._pyjags.load_module(name)

    def parse(self, model_file: Path) -> list[str]:
        self._console = self._pyjags.console.Console()
        self._console.checkModel(str(model_file))
        return list(self._console.variableNames())

    def start(self, data: Values, inits: list[Values]) -> None:
        self._console.compile(self._to_jags(data), len(inits), True)
        for chain, values in enumerate(inits, start=1):
            numbers = dict(values)
            self._console.setRNGname(numbers.pop(".RNG.name"), chain)
            self._console.setParameters(self._to_jags(numbers), chain)
        self._console.initialize()

    def defined(self, nodes: list[str]) -> dict[str, np.ndarray]:
        everything = self._console.dumpState(self._pyjags.console.DUMP_ALL, 1)
        return {node: np.atleast_1d(everything.get(node, 0) != self._missing) for node in nodes}

    def adapt(self, iterations: int) -> None:
        if self._console.isAdapting():
            self._console.update(iterations)

    def end_adaptation(self) -> bool:
        if not self._console.isAdapting():
            return True
        tuned = self._console.checkAdaptation()
        self._console.adaptOff()
        return bool(tuned)

    def update(self, iterations: int) -> None:
        self._console.update(iterations)

    def sample(self, nodes: list[str], iterations: int, thin: int) -> dict[str, np.ndarray]:
        self._console.setMonitors(nodes, thin, "trace")
        self._console.update(iterations)
        draws = self._console.dumpMonitors("trace", False)
        for node in nodes:
            self._console.clearMonitor(node, "trace")
        return {node: self._from_jags(first_chain(node, draws[node])) for node in nodes}

    def state(self) -> Values:
        state = self._console.dumpState(self._pyjags.console.DUMP_PARAMETERS, 1)
        return {
            name: value if isinstance(value, str) else self._from_jags(value)
            for name, value in state.items()
        }
