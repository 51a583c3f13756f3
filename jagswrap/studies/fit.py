"""`jagswrap.study`."""

from pathlib import Path

from jagswrap.api.provenance import file_hashes, record_inputs
from jagswrap.api.public import public
from jagswrap.api.result import Result
from jagswrap.api.running import with_versions
from jagswrap.core.assumptions import Origin, Sampling
from jagswrap.core.errors import Interrupted, SamplingError
from jagswrap.core.findings import Findings
from jagswrap.storage.finished import FinishedSteps
from jagswrap.storage.ownership import files_among, name_from
from jagswrap.studies.assumptions import Assumptions
from jagswrap.studies.file.reader import Study, read_study
from jagswrap.studies.gather import gather
from jagswrap.studies.handing import Handover
from jagswrap.studies.options import StudyOptions
from jagswrap.studies.planning import Planned, plan_steps
from jagswrap.studies.recording import check_names, record_table
from jagswrap.studies.running import run_steps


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
    return run_planned(written, planned, options, finished)


def run_planned(
    written: Study, planned: dict[str, Planned], options: StudyOptions, finished: FinishedSteps
) -> Findings:
    handover = Handover(written, options, planned, finished)
    written.raise_faults()
    findings = _start(written, options)
    check_names(written, planned, handover)
    written.raise_faults()
    try:
        run_steps(written, planned, options, finished, findings)
    except (SamplingError, Interrupted) as error:
        error.partial = _partial(findings, written, planned) if findings.steps else None
        raise
    findings.sources += [path for one in planned.values() for path in one.sources]
    findings.sources += handover.sources
    handed = record_table(findings, written, planned, handover)
    gather(findings, handed, handover.taken)
    hashes = {name: sha256 for one in planned.values() for name, sha256 in one.inputs.items()}
    record_inputs(findings, {**findings.origin.inputs, **hashes}, written.folder)
    return findings


def _start(written: Study, options: StudyOptions) -> Findings[Assumptions]:
    paths, document = files_among([options.file]), written.document
    name = name_from(paths[0]) if paths else document.name
    return Findings(
        "study",
        assumptions=Assumptions(written.title, name, document.text),
        origin=Origin(inputs=file_hashes(paths, written.folder)),
        sampling=Sampling(options.given().get("seed", written.shared.get("seed", options.seed))),
        messages=list(document.messages),
    )


def _partial(findings: Findings, written: Study, planned: dict[str, Planned]) -> Result:
    findings.say("studies.stopped-early")
    record_table(findings, written, planned, None)
    gather(findings, None, [])
    return Result(with_versions(findings))
