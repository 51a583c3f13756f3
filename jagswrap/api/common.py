"""What the public functions share: sampling options, progress, versions and warnings."""

import contextlib
import dataclasses
import platform
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from importlib import metadata
from typing import Any

import jagswrap
from jagswrap.api.result import Result
from jagswrap.errors import (
    InputError,
    Interrupted,
    JagswrapWarning,
    MissingToolError,
    SamplingError,
)
from jagswrap.findings import Findings
from jagswrap.report.fonts import font_warnings
from jagswrap.sampling.runner import Sampler
from jagswrap.storage.ownership import files_among

_LIBRARIES = ("pyjags", "numpy", "scipy", "pandas", "xarray", "arviz-stats")


@dataclass(frozen=True)
class Sampling:
    """The keywords of every function that runs JAGS. None means the default."""

    chains: int | None = None
    adapt: int | None = None
    iterations: int | None = None
    seed: int | None = None
    jobs: int | None = None
    engine: str | None = None
    executor: Executor | None = None
    scheduler: str | None = None
    progress: bool = False


def given(options: Any) -> dict[str, Any]:
    """The fields of a dataclass that are not None."""
    return {name: value for name, value in vars(options).items() if value is not None}


def gathered[T](options: type[T], keywords: Mapping[str, Any]) -> T:
    """A dataclass of options, from a public function's keywords of the same names."""
    names = [field.name for field in dataclasses.fields(options)]  # type: ignore[arg-type]
    return options(**{name: keywords[name] for name in names if keywords.get(name) is not None})


def names_in(listed: str | Sequence[str] | None) -> list[str]:
    """Names from a list or from `a,b`. A comma inside brackets separates nothing."""
    texts = [listed] if isinstance(listed, str) else listed or []
    names = (name.strip() for text in texts for name in re.split(r",(?![^\[]*\])", str(text)))
    return list(dict.fromkeys(filter(None, names)))


@contextlib.contextmanager
def cluster_at(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingToolError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f'No Dask scheduler answers at "{address}". Start one with `dask scheduler`, and '
            "give the address that it prints."
        ) from None
    with client:
        yield client


@contextlib.contextmanager
def progress_for(title: str, wanted: bool) -> Iterator[Callable[[int, int], None] | None]:
    if not wanted:
        yield None
        return
    from jagswrap.report.terminal import progress_display

    with progress_display(title) as update:
        yield update


@contextlib.contextmanager
def sampler_for(options: Sampling, **defaults: Any) -> Iterator[Sampler]:
    if options.scheduler is not None and options.executor is not None:
        raise InputError("Give a scheduler or an executor, not both.")
    with (
        cluster_at(options.scheduler) as client,
        progress_for("Sampling", options.progress) as progress,
    ):
        settings = {"executor": client, **defaults, **given(options), "progress": progress}
        settings.pop("scheduler", None)
        try:
            yield Sampler(**settings)
        except (SamplingError, Interrupted) as error:
            if isinstance(error.partial, dict):
                error.partial = _partial_result(error.partial)
            raise


def _partial_result(fits: dict[str, Any]) -> Result | None:
    from jagswrap.sampling.summary import raw_findings

    if not fits:
        return None
    findings = raw_findings(fits, diagnose=False)
    findings.warnings.append("Sampling stopped early. These are the chains that had finished.")
    return Result(_with_versions(findings))


def _with_versions(findings: Findings) -> Findings:
    findings.versions |= {"jagswrap": jagswrap.__version__, "python": platform.python_version()}
    findings.versions |= {name: metadata.version(name) for name in _LIBRARIES}
    findings.versions |= {
        f"JAGS in {run.engine}": run.jags_version for run in findings.runs.values()
    }
    return findings


def finish(findings: Findings, *inputs: Any) -> Result:
    """`inputs` are the arguments that may name files, which no output may then replace."""
    findings.sources += files_among(inputs)
    findings.warnings += font_warnings(findings)
    findings.notes = list(dict.fromkeys(findings.notes))
    findings.warnings = list(dict.fromkeys(findings.warnings))
    for text in [*findings.warnings, *findings.failures]:
        warnings.warn(text, JagswrapWarning, stacklevel=3)
    return Result(_with_versions(findings))
