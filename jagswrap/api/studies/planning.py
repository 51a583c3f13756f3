"""Read and check the input of each step, and work out whether it has been fitted already."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from jagswrap.api import duration, partners, pool
from jagswrap.api.provenance import file_hashes, input_hashes, text_hash
from jagswrap.api.result import Result
from jagswrap.api.running import Prepared, library_versions, progress_of
from jagswrap.findings import Findings, ShowProgress
from jagswrap.inputs.study.keys import keys_of
from jagswrap.inputs.study.reader import Step, Study
from jagswrap.methods.concurrency import analysis as concurrency
from jagswrap.methods.survival import survey as survival
from jagswrap.options.keywords import FUNCTIONS
from jagswrap.options.study import KINDS, SHARED, StudyOptions
from jagswrap.storage.finished import FinishedSteps
from jagswrap.storage.ownership import files_among

FITTED: dict[str, Callable[[Any], Prepared]] = {
    "duration": duration.prepare,
    "partners": partners.prepare,
    "pool": pool.prepare,
}
OF_RECORDS: dict[str, Callable[[Any, ShowProgress], Findings]] = {
    "survival": survival.analyse_survey,
    "concurrency": concurrency.analyse_survey,
}


@dataclass
class Planned:
    step: Step
    inherited: dict[str, Any]  # from the command and the top of the file
    outline: Findings  # all that is known without sampling or a bootstrap
    sources: list[Path]
    hashes: dict[str, str]
    fingerprint: str  # of everything that its numbers depend on
    prepared: Prepared | None = None

    def options(self, results: dict[str, Findings]) -> Any:
        return _options(self.step, self.inherited, results)


def _options(step: Step, inherited: dict[str, Any], results: dict[str, Findings]) -> Any:
    used = {
        key: Result(results[one]) if isinstance(one, str) else one
        for key, (one,) in step.uses.items()
    }
    return step.options(**inherited, **used)


def inherited_by(step: Step, study: Study, options: StudyOptions) -> dict[str, Any]:
    commanded = {name: value for name, value in options.given().items() if name in SHARED}
    offered = {"method": "calibrated", **study.shared, **commanded}
    open_keys = keys_of(FUNCTIONS[step.kind][1]).keys() - step.keywords.keys()
    return {name: value for name, value in offered.items() if name in open_keys}


def plan_steps(study: Study, options: StudyOptions, finished: FinishedSteps) -> dict[str, Planned]:
    """In an order in which they can run. Any faults are left in `study`."""
    planned: dict[str, Planned] = {}
    for step in sorted(study.steps.values(), key=lambda step: KINDS.index(step.kind)):
        if all(name in planned for name in step.needs):
            with study.checking(step):
                planned[step.name] = _plan(step, study, options, planned, finished)
    return planned


def _plan(
    step: Step,
    study: Study,
    for_all: StudyOptions,
    earlier: dict[str, Planned],
    finished: FinishedSteps,
) -> Planned:
    inherited = inherited_by(step, study, for_all)
    options = _options(step, inherited, {name: earlier[name].outline for name in step.needs})
    sources = files_among(options.inputs())
    hashes = input_hashes(options, study.folder, with_results=False)
    prepared = None
    if step.kind in FITTED:
        options.progress = for_all.progress  # for the pages of a long PDF
        prepared = FITTED[step.kind](options)
        prepared.check()
        sources += prepared.findings.sources
        hashes |= file_hashes(prepared.findings.sources, study.folder)
    keywords = {key: value for key, value in step.keywords.items() if key not in step.uses}
    keywords.pop("jobs", None)
    needed = [earlier[name].fingerprint for name in step.needs]
    # A table that was typed into the study is among the keywords, and its order matters.
    facts = [step.kind, sorted((keywords | inherited).items()), hashes, needed, library_versions()]
    fingerprint = text_hash(facts)
    outline = prepared.findings if prepared else finished.get(fingerprint)
    if outline is None:
        quick = replace(step, keywords=step.keywords | {"bootstrap": 0})
        outline = OF_RECORDS[step.kind](_options(quick, inherited, {}), progress_of(False))
    return Planned(step, inherited, outline, sources, hashes, fingerprint, prepared)
