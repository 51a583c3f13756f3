"""`jagswrap.study`."""

from pathlib import Path

from jagswrap.api.provenance import file_hashes, record_inputs
from jagswrap.api.public import public
from jagswrap.api.result import Result
from jagswrap.api.running import with_versions
from jagswrap.api.studies.handing import Handover
from jagswrap.api.studies.planning import plan_steps
from jagswrap.api.studies.running import run_steps
from jagswrap.errors import InputError, Interrupted, SamplingError
from jagswrap.findings import Findings
from jagswrap.inputs.study.reader import Study, read_study
from jagswrap.methods.study.gather import gather
from jagswrap.methods.study.table import record_table
from jagswrap.options.study import StudyOptions
from jagswrap.storage.finished import FinishedSteps
from jagswrap.storage.ownership import files_among, name_from


@public(StudyOptions)
def study(options: StudyOptions) -> Findings:
    """Run every step of a study file, and give the parameter table for a paper.

    Each section of the file, such as `[duration.sex-work]` or `[partners.regular]`, is a step,
    whose keys are the keywords of that kind's function. `[parameters]` names the transmission
    model. The whole file and every input are checked before any sampling.

    Returns:
        A Result, whose `summary()` has each step's estimates as STEP/CASE. Its
        `tables["parameters"]` is the table for the paper, and `tables["draws"]` has joint draws.

    Examples:
        >>> files = jagswrap.examples()
        >>> result = jagswrap.study("study.toml", iterations=500)
        >>> table = result.tables["parameters"]
    """
    written = read_study(options.file)
    finished = FinishedSteps(None if options.cache is None else Path(options.cache).expanduser())
    planned = plan_steps(written, options, finished)
    written.raise_faults()
    handover = Handover.checked(written, options, planned)
    written.raise_faults()
    findings = _start(written, options)
    try:
        run_steps(written, planned, options, finished, findings)
    except (SamplingError, Interrupted) as error:
        error.partial = _partial(findings) if findings.steps else None
        raise
    findings.sources += [path for one in planned.values() for path in one.sources]
    findings.sources += handover.sources
    try:
        handed = handover.run(findings.steps, options, finished)
    except InputError as error:
        assert written.parameters
        raise InputError(written.located(written.parameters, error)) from None
    _finish(findings, handed)
    hashes = {name: sha256 for one in planned.values() for name, sha256 in one.hashes.items()}
    record_inputs(findings, findings.settings["inputs"] | hashes, written.folder)
    return findings


def _start(written: Study, options: StudyOptions) -> Findings:
    paths = files_among([options.file])
    settings = {
        "title": written.title,
        "study": name_from(paths[0]) if paths else written.document.name,
        "study_text": written.document.text,
        "seed": options.given().get("seed", written.shared.get("seed", options.seed)),
        "inputs": file_hashes(paths, written.folder),
    }
    return Findings("study", settings, notes=list(written.document.notes))


def _finish(findings: Findings, handed: Findings | None) -> Findings:
    record_table(findings, handed)
    gather(findings, handed)
    for step in findings.steps.values():
        findings.versions |= step.versions
    return findings


def _partial(findings: Findings) -> Result:
    findings.warnings.append("The study stopped early. These are the steps that had finished.")
    return Result(with_versions(_finish(findings, None)))
