"""Run the steps that have changed. One that fails does not stop the others."""

import copy
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from jagswrap.api.running import (
    Prepared,
    progress_for,
    sampler_for,
    sampler_settings,
    with_versions,
)
from jagswrap.api.studies.planning import FITTED, OF_RECORDS, Planned
from jagswrap.errors import InputError, SamplingError
from jagswrap.findings import Findings
from jagswrap.inputs.study.reader import Study
from jagswrap.methods.study.gather import lighten
from jagswrap.options.study import StudyOptions
from jagswrap.report.terms import listed
from jagswrap.sampling.lengthening import ENOUGH_DRAWS, LengtheningSampler, Lengths, kept_in_a_chain
from jagswrap.sampling.process import WorkerPool
from jagswrap.sampling.runner import Progress, Sampler
from jagswrap.storage.finished import FinishedSteps

_TICKS_A_STEP = 1000


def run_steps(
    study: Study,
    planned: dict[str, Planned],
    options: StudyOptions,
    finished: FinishedSteps,
    findings: Findings,
) -> None:
    """Each result goes into `findings.steps`, which ends in the order of the file."""
    results, faults = findings.steps, []
    unchanged = [name for name, one in planned.items() if finished.get(one.fingerprint)]
    quiet = copy.copy(options)
    quiet.progress = False
    with (
        progress_for("Fitting", options.progress and len(unchanged) < len(planned)) as update,
        sampler_for(quiet) as sampler,
        WorkerPool() as workers,
    ):
        shared = {"executor": sampler.executor, "workers": workers}
        for at, (name, one) in enumerate(planned.items()):
            if lacking := [other for other in one.step.needs if other not in results]:
                faults.append(f'"{name}" was not run, as it needs "{lacking[0]}".')
                continue
            progress = _within_step(update, at, len(planned))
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
        kept = "The steps that finished were kept, so a rerun will fit only the others."
        raise SamplingError("\n".join([*faults, *[kept] * bool(results and finished.folder)]))
    if unchanged:
        names = listed([f'"{name}"' for name in unchanged])
        findings.notes.append(f"These steps had not changed, and were not fitted again: {names}.")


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
    """The source is no part of the fit, so a new one needs no new fit."""
    written: dict[str, Any] = {"source": planned.step.source}
    written["keys"] = planned.step.keywords | planned.inherited
    durations = (study.steps[name].source or f'the step "{name}"' for name in planned.step.needs)
    written |= {"source_of_durations": next(durations, None), "inputs": planned.hashes}
    return replace(result, settings=result.settings | written)


def _run(
    planned: Planned, results: dict[str, Findings], for_all: StudyOptions, shared: dict[str, Any]
) -> Findings:
    kind, options = planned.step.kind, planned.options(results)
    if kind in OF_RECORDS:
        return with_versions(OF_RECORDS[kind](options, lambda _: nullcontext(shared["progress"])))
    # The result that it needs had no bootstrap yet when this step was checked.
    prepared = FITTED[kind](options) if planned.step.needs else planned.prepared
    assert prepared
    settings = sampler_settings(options, **prepared.defaults) | shared
    settings["jobs"] = options.jobs or for_all.jobs
    if "iterations" in options.given():
        findings = prepared.sampled(Sampler(**settings))
    else:
        findings = _until_enough(prepared, settings)
    return with_versions(lighten(findings))


def _until_enough(prepared: Prepared, settings: dict[str, Any]) -> Findings:
    lengths = Lengths(settings["chains"])
    settings["iterations"] = kept_in_a_chain(settings["chains"])
    sampler = LengtheningSampler(**settings, lengths=lengths)
    while True:
        findings = prepared.sampled(sampler)
        least = findings.estimates.groupby("case")["ess"].min()
        short = least[least < ENOUGH_DRAWS].to_dict()
        if not short or not lengths.lengthen(short):
            break
    findings.settings["effective_draws_wanted"] = ENOUGH_DRAWS
    if short:
        findings.warnings.append(
            f"The chains were stopped short of {ENOUGH_DRAWS:,} effective draws: "
            f'"{least.idxmin()}" has {least.min():,.0f}. For more, give --iterations.'
        )
    return findings
