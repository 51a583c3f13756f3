"""Turn sexual-behaviour surveys into inputs for HIV and STI transmission models."""

import importlib
from typing import TYPE_CHECKING, Any

from jagswrap.core.errors import (
    InputError,
    JagswrapError,
    JagswrapWarning,
    MissingToolError,
    SamplingError,
)

if TYPE_CHECKING:
    from jagswrap.analyses.concurrency.fit import measure_concurrency
    from jagswrap.analyses.crosscheck.fit import crosscheck
    from jagswrap.analyses.duration.fit import fit_duration
    from jagswrap.analyses.mean.fit import mean
    from jagswrap.analyses.parameters.fit import parameters
    from jagswrap.analyses.partners.fit import fit_partners
    from jagswrap.analyses.pool.fit import pool
    from jagswrap.analyses.proportion.fit import proportion
    from jagswrap.analyses.read.fit import read_table
    from jagswrap.analyses.replicate.fit import replicate
    from jagswrap.analyses.run.fit import sample
    from jagswrap.analyses.survival.fit import fit_survival
    from jagswrap.api.examples import examples
    from jagswrap.api.result import Result, load
    from jagswrap.studies.fit import study

__version__ = "0.6.0"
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
    "mean",
    "measure_concurrency",
    "parameters",
    "pool",
    "proportion",
    "read_table",
    "replicate",
    "sample",
    "study",
]


def __getattr__(name: str) -> Any:
    """Each is loaded on first use, so that `--help` and worker processes start quickly."""
    if name in ("Result", "load", "examples"):
        module = "examples" if name == "examples" else "result"
        return getattr(importlib.import_module(f"jagswrap.api.{module}"), name)
    if name in __all__:
        from jagswrap.core.analysis import analyses

        return next(one for one in analyses().values() if one.function == name).load("fit", name)
    raise AttributeError(f"module 'jagswrap' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
