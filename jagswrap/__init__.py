"""Turn sexual-behaviour surveys into inputs for HIV and STI transmission models."""

import importlib
from typing import TYPE_CHECKING, Any

from jagswrap.errors import (
    InputError,
    JagswrapError,
    JagswrapWarning,
    MissingToolError,
    SamplingError,
)

if TYPE_CHECKING:
    from jagswrap.api.concurrency import measure_concurrency
    from jagswrap.api.crosscheck import crosscheck
    from jagswrap.api.duration import fit_duration
    from jagswrap.api.examples import examples
    from jagswrap.api.parameters import parameters
    from jagswrap.api.partners import fit_partners
    from jagswrap.api.pool import pool
    from jagswrap.api.read import read_table
    from jagswrap.api.replicate import replicate
    from jagswrap.api.result import Result, load
    from jagswrap.api.sample import sample
    from jagswrap.api.study import study
    from jagswrap.api.survival import fit_survival

__version__ = "0.3.3"
__all__ = [
    "InputError",
    "JagswrapError",
    "JagswrapWarning",
    "MissingToolError",
    "Result",
    "SamplingError",
    "crosscheck",
    "examples",
    "fit_duration",
    "fit_partners",
    "fit_survival",
    "load",
    "measure_concurrency",
    "parameters",
    "pool",
    "read_table",
    "replicate",
    "sample",
    "study",
]

# Loaded on first use, so that `--help` and worker processes start quickly.
_HOMES = {
    "Result": "result",
    "load": "result",
    "measure_concurrency": "concurrency",
    "fit_survival": "survival",
    "fit_partners": "partners",
    "fit_duration": "duration",
    "crosscheck": "crosscheck",
    "sample": "sample",
    "parameters": "parameters",
    "examples": "examples",
    "pool": "pool",
    "read_table": "read",
    "replicate": "replicate",
    "study": "study",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"jagswrap.api.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'jagswrap' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
