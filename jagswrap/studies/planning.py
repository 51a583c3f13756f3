"""Read and check the input of each step, and work out whether it has been fitted already."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jagswrap.api.provenance import data_among, file_hashes, input_hashes, model_hashes, text_hash
from jagswrap.api.result import Result
from jagswrap.api.running import Prepared, library_versions
from jagswrap.core import resources
from jagswrap.core.analysis import makers
from jagswrap.core.findings import Findings
from jagswrap.core.opened import opened_files
from jagswrap.inputs.files.packages.fixed_width import dictionary_beside
from jagswrap.storage.finished import FinishedSteps
from jagswrap.storage.ownership import files_among
from jagswrap.studies.file.keys import keys_of
from jagswrap.studies.file.reader import Step, Study
from jagswrap.studies.options import SHARED, StudyOptions


@dataclass
class Planned:
    step: Step
    inherited: dict[str, Any]  # from the command and the top of the file
    prepared: Prepared
    sources: list[Path]
    inputs: dict[str, str]  # the SHA-256 of each file of data that was opened
    models: dict[str, str]  # and of each JAGS file
    fingerprint: str  # of everything that its numbers depend on
    is_unchanged: bool = False  # then `prepared` holds its earlier result


def options_of(step: Step, inherited: dict[str, Any], results: dict[str, Findings]) -> Any:
    used = {
        key: Result(results[one]) if isinstance(one, str) else one
        for key, (one,) in step.uses.items()
    }
    return step.options(**inherited, **used)


def inherited_by(step: Step, study: Study, options: StudyOptions) -> dict[str, Any]:
    commanded = {name: value for name, value in options.given().items() if name in SHARED}
    offered = {"method": "calibrated", **study.shared, **commanded}
    open_keys = keys_of(step.analysis.options).keys() - step.keywords.keys()
    return {name: value for name, value in offered.items() if name in open_keys}


def plan_steps(study: Study, options: StudyOptions, finished: FinishedSteps) -> dict[str, Planned]:
    """In an order in which they can run. Any faults are left in `study`."""
    planned: dict[str, Planned] = {}
    for step in sorted(study.steps.values(), key=lambda step: bool(step.needs)):
        if all(name in planned for name in step.needs):
            with study.checking(step):
                planned[step.name] = _plan(step, study, options, planned, finished)
    for name, one in list(planned.items()):
        offers = {
            one.prepared.would_take(other.prepared.findings): by for by, other in planned.items()
        }
        if taken := {key: by for key, by in offers.items() if key and key not in one.step.uses}:
            one.step.uses |= {key: [by] for key, by in taken.items()}
            del planned[name]  # so that it runs after them
            with study.checking(one.step):
                planned[name] = _plan(one.step, study, options, planned, finished)
    return planned


def _plan(
    step: Step,
    study: Study,
    for_all: StudyOptions,
    earlier: dict[str, Planned],
    finished: FinishedSteps,
) -> Planned:
    inherited = inherited_by(step, study, for_all)
    outlines = {name: earlier[name].prepared.findings for name in step.needs}
    options = options_of(step, inherited, outlines)
    options.progress = for_all.progress  # for the pages of a long PDF
    named = input_hashes(options, study.folder, with_results=False)
    keywords = {key: value for key, value in step.keywords.items() if key not in step.uses}
    keywords.pop("jobs", None)
    needed = [earlier[name].fingerprint for name in step.needs]
    # A table that was typed into the study is among the keywords, and its order matters.
    keys = sorted((keywords | inherited).items())

    def planned(prepared: Prepared, opened: list[Path], is_unchanged: bool = False) -> Planned:
        sources = [*files_among(options.inputs()), *data_among(opened)]
        inputs, models = file_hashes(sources, study.folder, named), model_hashes(opened)
        fingerprint = text_hash([step.kind, keys, inputs, models, needed, library_versions()])
        return Planned(
            step, inherited, prepared, sources, inputs, models, fingerprint, is_unchanged
        )

    if (saved := finished.named(step.name)) and not _may_take_another(step, study):
        again = planned(Prepared(saved), _opened_by(saved, study.folder), is_unchanged=True)
        if again.fingerprint == saved.origin.fingerprint:
            return again
    with opened_files() as opened:
        prepared: Prepared = step.analysis.load("fit", "prepare")(options)
        prepared.check()
    return planned(prepared, opened)


def _may_take_another(step: Step, study: Study) -> bool:
    """Only its own data can show whether it would."""
    kinds = makers(step.analysis.takes_unasked)
    return any(other.kind in kinds for other in study.steps.values())


def _opened_by(saved: Findings, folder: Path) -> list[Path]:
    """The files that it opened, and any dictionary that has since been put beside them."""
    data = [(folder / name).resolve() for name in saved.origin.inputs]
    models = [(resources.MODELS.parent / name).resolve() for name in saved.origin.models]
    beside = filter(None, map(dictionary_beside, filter(Path.is_file, data)))
    return [path for path in (*data, *map(Path, beside), *models) if path.is_file()]
