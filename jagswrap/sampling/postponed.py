"""Import a library without the slow modules that it names but seldom calls."""

import contextlib
import importlib.util
import sys
import types
from collections.abc import Iterator
from typing import Any


class _Member:
    """Stands for a name in a module, which loads when the name is first used."""

    def __init__(self, module: str, name: str) -> None:
        self._module, self._name = module, name

    def _real(self) -> Any:
        return getattr(importlib.import_module(self._module), self._name)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._real()(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real(), name)


class _Module(types.ModuleType):
    def __getattr__(self, name: str) -> _Member:
        if name.startswith("__"):
            raise AttributeError(name)
        return _Member(self.__name__, name)


@contextlib.contextmanager
def postponed(*modules: str) -> Iterator[None]:
    """Only for a process of our own, while no other thread imports."""
    absent = [name for name in modules if name not in sys.modules]
    sys.modules.update({name: _Module(name) for name in absent})
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]


def load_on_use(package: types.ModuleType, name: str) -> None:
    """Put a submodule in its package, but run its code only when something in it is wanted."""
    whole = f"{package.__name__}.{name}"
    if whole in sys.modules or not (spec := importlib.util.find_spec(whole)) or not spec.loader:
        return
    spec.loader = importlib.util.LazyLoader(spec.loader)
    module = sys.modules[whole] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    setattr(package, name, module)
