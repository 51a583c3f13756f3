"""One chain in rjags, through rpy2. Imported by workers only: R and pyjags cannot share a process.

Everything of the user's reaches R as an argument to these fixed functions, never as code.
"""

from pathlib import Path
from typing import Any

import numpy as np

from jagswrap.sampling.engines.stepwise import Stepwise
from jagswrap.sampling.job import Values, first_chain

_FUNCTIONS = """
suppressPackageStartupMessages(library(rjags))
options(jags.pb = "none")
strictly <- function(value) {
  withCallingHandlers(value, warning = function(w) stop(conditionMessage(w), call. = FALSE))
}
list(
  version = function() as.character(jags.version()),
  load_module = function(name) load.module(name, quiet = TRUE),
  variables = function(file) {
    console <- .Call("make_console", PACKAGE = "rjags")
    .Call("check_model", console, file, PACKAGE = "rjags")
    .Call("get_variable_names", console, PACKAGE = "rjags")
  },
  shaped = function(values, shape) {
    values[is.nan(values)] <- NA
    if (length(shape) > 1) array(values, shape) else values
  },
  named = function(names, ...) setNames(list(...), names),
  start = function(file, data, ...) {
    jags.model(file, data, list(...), n.chains = ...length(), n.adapt = 0, quiet = TRUE)
  },
  adapt = function(model, n, end) adapt(model, n, end.adaptation = end),
  update = function(model, n) update(model, n),
  sample = function(model, nodes, n, thin) strictly(jags.samples(model, nodes, n, thin)),
  state = function(model) model$state(internal = TRUE)[[1]],
  numbers = function(value) as.double(value),
  shape = function(value) if (is.null(dim(value))) length(value) else dim(value)
)
"""


class RjagsEngine(Stepwise):
    def __init__(self) -> None:
        from rpy2 import rinterface

        rinterface.initr()
        self._r = rinterface
        functions = rinterface.evalr(_FUNCTIONS)
        self._functions = dict(zip(functions.names, functions, strict=True))
        self.version: str = self._call("version")[0]

    def _call(self, function: str, *arguments: Any) -> Any:
        return self._functions[function](*arguments)

    def _to_r(self, values: Values) -> Any:
        items = [
            value
            if isinstance(value, str)
            else self._call(
                "shaped",
                self._r.FloatSexpVector.from_memoryview(memoryview(value.flatten(order="F"))),
                self._r.IntSexpVector(value.shape),
            )
            for value in values.values()
        ]
        return self._call("named", self._r.StrSexpVector(list(values)), *items)

    def _from_r(self, value: Any) -> np.ndarray:
        numbers = self._call("numbers", value)
        shape = tuple(self._call("shape", value))
        return np.array(numbers.memoryview(), dtype=float).reshape(shape, order="F")

    def load_module(self, name: str) -> None:
        self._call("load_module", name)

    def parse(self, model_file: Path) -> list[str]:
        self._file = str(model_file)
        return list(self._call("variables", self._file))

    def start(self, data: Values, inits: list[Values]) -> None:
        self._inputs = (self._file, self._to_r(data), *map(self._to_r, inits))
        self._model = self._call("start", *self._inputs)

    def defined(self, nodes: list[str]) -> dict[str, np.ndarray]:
        if not nodes:
            return {}
        # rjags shows a node's size only in its draws, so a spare copy takes one step.
        spare = self._call("start", *self._inputs)
        self._call("adapt", spare, 0, True)
        return {
            n: ~np.isnan(value[..., 0]) for n, value in self._sample(spare, nodes, 1, 1).items()
        }

    def adapt(self, iterations: int) -> None:
        self._call("adapt", self._model, iterations, False)

    def end_adaptation(self) -> bool:
        return bool(self._call("adapt", self._model, 0, True)[0])

    def update(self, iterations: int) -> None:
        self._call("update", self._model, iterations)

    def _sample(
        self, model: Any, nodes: list[str], iterations: int, thin: int
    ) -> dict[str, np.ndarray]:
        draws = self._call("sample", model, self._r.StrSexpVector(nodes), iterations, thin)
        found = dict(zip(draws.names, draws, strict=True))
        return {node: first_chain(node, self._from_r(found[node])) for node in nodes}

    def sample(self, nodes: list[str], iterations: int, thin: int) -> dict[str, np.ndarray]:
        return self._sample(self._model, nodes, iterations, thin)

    def state(self) -> Values:
        state = self._call("state", self._model)
        return {
            name: value[0] if name == ".RNG.name" else self._from_r(value)
            for name, value in zip(state.names, state, strict=True)
        }
