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
from jagswrap.core.errors import Interrupted, SamplingError, refusal
from jagswrap.core.findings import Findings, ShowProgress
from jagswrap.core.options.computing import CoreOptions, SamplerOptions
from jagswrap.core.options.records import RecordOptions
from jagswrap.methods.quantities.joint import Joint, Quantity
from jagswrap.sampling.engines.installation import installed_version
from jagswrap.sampling.lengthening import (
    ENOUGH_DRAWS,
    LengtheningSampler,
    Lengths,
    kept_in_a_chain,
    lacking_draws,
)
from jagswrap.sampling.runner import Sampler
from jagswrap.sampling.summary import raw_findings
from jagswrap.sampling.workers.futures import cluster_at
from jagswrap.sampling.workers.process import WorkerPool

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
    """An analysis whose input has been read and checked, and that has yet to do its slow part.

    With neither `fit` nor `rerun`, it has no slow part, and its findings are complete.
    """

    findings: Findings
    fit: Callable[[Findings, Sampler], None] | None = None  # adds what JAGS gives
    rerun: Callable[[ShowProgress], Findings] | None = None  # with the bootstrap that was left out
    # Builds the jobs of `fit` without sampling, so their faults are raised and their models opened.
    check: Callable[[], object] = lambda: None
    defaults: dict[str, Any] = dataclasses.field(default_factory=dict)  # for the sampler
    stops_when_enough: bool = False  # alone as in a study, unless `iterations` is given
    cases: Sequence[str] = ()  # those that `parameters` may take from it
    # In a study: the option by which it would take this result of another step, unasked
    would_take: Callable[[Findings], str | None] = lambda _: None
    # In a study: its parameters, if they follow from those of other steps
    derive: Callable[[Joint], list[Quantity]] | None = None
    # The draws that a study keeps, besides those of the estimates: of each case, and of each run
    kept: Sequence[str] = ()
    kept_of_runs: Sequence[str] = ()

    @property
    def is_slow(self) -> bool:
        return bool(self.fit or self.rerun)

    def sampled(self, sampler: Sampler) -> Findings:
        findings = copy.deepcopy(self.findings)
        findings.sampling = sampler.sampling
        assert self.fit
        self.fit(findings, sampler)
        return findings

    def until_enough(self, settings: dict[str, Any]) -> Findings:
        """`settings` are those of a Sampler."""
        lengths = Lengths(settings["chains"])
        settings["iterations"] = kept_in_a_chain(settings["chains"])
        sampler = LengtheningSampler(**settings, lengths=lengths)
        while True:
            findings = self.sampled(sampler)
            short = lacking_draws(findings)
            if not short or not lengths.lengthen(short):
                break
        findings.sampling = dataclasses.replace(
            findings.sampling, effective_draws_wanted=ENOUGH_DRAWS
        )
        if short:
            case = min(short, key=short.__getitem__)
            findings.say("api.too-few-draws", wanted=ENOUGH_DRAWS, case=case, draws=short[case])
        return findings


def before_bootstrap[O: RecordOptions](
    analyse: Callable[[O, ShowProgress], Findings], options: O
) -> Prepared:
    quick = copy.copy(options)
    quick.bootstrap = 0
    return Prepared(analyse(quick, progress_of(False)), rerun=functools.partial(analyse, options))


def sampled(prepared: Prepared, options: SamplerOptions) -> Findings:
    with sampler_for(options, **prepared.defaults) as sampler:
        if "iterations" in options.given() or not prepared.stops_when_enough:
            return prepared.sampled(sampler)
        with WorkerPool() as workers:
            return prepared.until_enough(vars(sampler) | {"workers": workers})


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
        raise refusal("api.scheduler-and-executor")
    if options.executor is not None and not hasattr(options.executor, "submit"):
        raise refusal("api.not-an-executor")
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
    findings.say("api.stopped-early")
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
