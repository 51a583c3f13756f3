"""Run the steps that have changed. One that fails does not stop the others."""

import copy
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from jagswrap.api.running import (
    Prepared,
    progress_for,
    sampler_for,
    sampler_settings,
    with_versions,
)
from jagswrap.core.errors import InputError, SamplingError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message, several
from jagswrap.sampling.runner import Progress, Sampler
from jagswrap.sampling.workers.process import WorkerPool
from jagswrap.storage.finished import FinishedSteps
from jagswrap.studies.file.reader import Study
from jagswrap.studies.options import StudyOptions
from jagswrap.studies.planning import Planned, options_of

if TYPE_CHECKING:
    import xarray as xr

_TICKS_A_STEP = 1000


def run_steps(
    study: Study,
    planned: dict[str, Planned],
    options: StudyOptions,
    finished: FinishedSteps,
    findings: Findings,
) -> None:
    """Each result goes into `findings.steps`, which ends in the order of the file."""
    results = findings.steps
    faults: list[Message] = []
    slow = [name for name, one in planned.items() if one.prepared.is_slow]
    unchanged = [name for name, one in planned.items() if finished.get(one.fingerprint)]
    quiet = copy.copy(options)
    quiet.progress = False
    with (
        progress_for("Fitting", options.progress and bool(set(slow) - set(unchanged))) as update,
        sampler_for(quiet) as sampler,
        WorkerPool() as workers,
    ):
        shared = {"executor": sampler.executor, "workers": workers}
        for name, one in planned.items():
            if name not in slow:
                results[name] = _cited(with_versions(one.prepared.findings), one, study)
                continue
            if lacking := [other for other in one.step.needs if other not in results]:
                faults.append(message("studies.not-run", name=name, needed=lacking[0]))
                continue
            progress = _within_step(update, slow.index(name), len(slow))
            try:
                result = finished.get(one.fingerprint)
                if result is None:
                    result = _run(one, results, options, shared | {"progress": progress})
                    finished.add(one.fingerprint, result)
                results[name] = _cited(result, one, study)
            except (SamplingError, InputError) as error:
                faults.append(study.located(one.step, error))
            progress(1, 1)
    findings.steps = {name: results[name] for name in study.steps if name in results}
    if faults:
        if results and finished.folder:
            faults.append(message("studies.steps-kept"))
        raise SamplingError(several(faults, len(faults)))
    if unchanged:
        findings.say("studies.unchanged", names=unchanged)


def _within_step(update: Progress | None, at: int, steps: int) -> Progress:
    """A step may sample several times, and the bar never goes back."""
    furthest = 0

    def progress(done: int, total: int) -> None:
        nonlocal furthest
        furthest = max(furthest, _TICKS_A_STEP * done // total)
        if update:
            update(_TICKS_A_STEP * at + furthest, _TICKS_A_STEP * steps)

    return progress


def _cited(result: Findings, planned: Planned, study: Study) -> Findings:
    """The source and the label are no part of the fit, so new ones need no new fit."""
    step = planned.step
    names = [one for one in step.uses.get("duration_from", []) if isinstance(one, str)]
    assumed = next((name for name in names if study.steps[name].analysis.own_name), None)
    durations = (
        study.steps[name].source or ("our assumption" if assumed else f'the step "{name}"')
        for name in names
    )
    origin = replace(
        result.origin,
        source=step.source,
        label=step.label,
        heading=step.heading,
        duration_step=assumed,
        source_of_durations=next(durations, None),
        # Only a step that read a file, or was fitted, is worth finding again.
        fingerprint=planned.fingerprint if planned.inputs or result.origin.fingerprint else None,
        keys=step.keywords | planned.inherited,
        inputs=planned.inputs,
        models=planned.models,
    )
    return replace(result, origin=origin)


def _run(
    planned: Planned, results: dict[str, Findings], for_all: StudyOptions, shared: dict[str, Any]
) -> Findings:
    options, prepared = options_of(planned.step, planned.inherited, results), planned.prepared
    if planned.step.needs:  # the results that it needs were only outlines when it was checked
        prepared = planned.step.analysis.load("fit", "prepare")(options)
    if prepared.rerun:
        return with_versions(prepared.rerun(lambda _: nullcontext(shared["progress"])))
    settings = sampler_settings(options, **prepared.defaults) | shared
    settings["jobs"] = options.jobs or for_all.jobs
    if "iterations" in options.given():
        findings = prepared.sampled(Sampler(**settings))
    else:
        findings = prepared.until_enough(settings)
    return with_versions(_lightened(findings, prepared))


def _lightened(step: Findings, prepared: Prepared) -> Findings:
    """With only the draws that were reported, or that the hand-over needs."""
    reported = {(row["case"], row["quantity"]) for row in step.rows}
    for case, draws in step.posteriors.items():
        kept = [name for name in draws if (case, name) in reported or name in prepared.kept]
        step.posteriors[case] = _rounded(draws[kept])
    of_runs = list(prepared.kept_of_runs)
    step.run_draws = {
        name: _rounded(one[of_runs]) for name, one in step.run_draws.items() if of_runs
    }
    return step


def _rounded(draws: "xr.Dataset") -> "xr.Dataset":
    """To seven digits, with which the draws pack into half the space."""
    with np.errstate(over="ignore"):
        return draws.astype("float32").astype("float64")
