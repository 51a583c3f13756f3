"""What surrounds a long computation: its progress, its cluster, and the versions that it used."""

import contextlib
import copy
import dataclasses
import functools
import platform
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import jagswrap
from jagswrap.api.result import Result
from jagswrap.errors import InputError, Interrupted, SamplingError
from jagswrap.findings import Findings, ShowProgress
from jagswrap.options.computing import CoreOptions, SamplerOptions
from jagswrap.sampling.cluster import cluster_at
from jagswrap.sampling.installation import installed_version
from jagswrap.sampling.runner import Sampler
from jagswrap.sampling.summary import raw_findings

_LIBRARIES = ("pyjags", "numpy", "scipy", "pandas", "xarray", "arviz-stats")


@contextlib.contextmanager
def progress_for(title: str, wanted: bool) -> Iterator[Callable[[int, int], None] | None]:
    if not wanted:
        yield None
        return
    from jagswrap.report.terminal import progress_display

    with progress_display(title) as update:
        yield update


def progress_of(wanted: bool) -> ShowProgress:
    return lambda title: progress_for(title, wanted)


@dataclasses.dataclass(frozen=True)
class Prepared:
    """An analysis whose input has been read and checked, and that has yet to be sampled."""

    findings: Findings
    fit: Callable[[Findings, Sampler], None]
    # Raises what `fit` would before it samples, without sampling.
    check: Callable[[], object] = lambda: None
    defaults: dict[str, Any] = dataclasses.field(default_factory=dict)  # for the sampler
    cases: Sequence[str] = ()  # those that `parameters` may take from it

    def sampled(self, sampler: Sampler) -> Findings:
        findings = copy.deepcopy(self.findings)
        findings.settings |= sampler.settings
        self.fit(findings, sampler)
        return findings


def sampled(prepared: Prepared, options: SamplerOptions) -> Findings:
    with sampler_for(options, **prepared.defaults) as sampler:
        return prepared.sampled(sampler)


def sampler_settings(options: SamplerOptions, **defaults: Any) -> dict[str, Any]:
    """`defaults` are those that depend on the input."""
    names = (field.name for field in dataclasses.fields(Sampler))
    settings = {name: getattr(options, name) for name in names if hasattr(options, name)}
    return settings | {
        name: value for name, value in defaults.items() if name not in options.given()
    }


@contextlib.contextmanager
def executor_for(options: CoreOptions) -> Iterator[Any]:
    """The caller's executor, or a client of their scheduler, or None for this machine."""
    if options.scheduler is not None and options.executor is not None:
        raise InputError("Give --scheduler or --executor, not both.")
    if options.executor is not None and not hasattr(options.executor, "submit"):
        raise InputError("--executor must be a concurrent.futures.Executor or a Dask Client.")
    with cluster_at(options.scheduler) as client:
        yield options.executor if client is None else client


@contextlib.contextmanager
def sampler_for(options: SamplerOptions, **defaults: Any) -> Iterator[Sampler]:
    settings = sampler_settings(options, **defaults)
    with executor_for(options) as executor, progress_for("Sampling", options.progress) as progress:
        settings |= {"progress": progress, "executor": executor}
        try:
            yield Sampler(**settings)
        except (SamplingError, Interrupted) as error:
            if isinstance(error.partial, dict):
                error.partial = _partial_result(error.partial)
            raise


def _partial_result(fits: dict[str, Any]) -> Result | None:
    if not fits:
        return None
    findings = raw_findings(fits, diagnose=False)
    findings.warnings.append("Sampling stopped early. These are the chains that had finished.")
    return Result(with_versions(findings))


@functools.cache
def library_versions() -> dict[str, str]:
    own = {"jagswrap": jagswrap.__version__, "python": platform.python_version()}
    return own | {name: version for name in _LIBRARIES if (version := installed_version(name))}


def with_versions(findings: Findings) -> Findings:
    findings.versions |= library_versions()
    findings.versions |= {
        f"JAGS in {run.engine}": run.jags_version for run in findings.runs.values()
    }
    return findings
