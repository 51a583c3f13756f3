"""Run as much of an unfinished study as can be run, and say why each other step was left out."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from jagswrap.core.analysis import steps
from jagswrap.core.errors import JagswrapError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message
from jagswrap.storage.finished import FinishedSteps
from jagswrap.studies.file.reader import read_study
from jagswrap.studies.fit import run_planned
from jagswrap.studies.options import PARAMETERS, StudyOptions
from jagswrap.studies.planning import plan_steps

MOST_UNUSED_FITS = 4  # so that an edit can be taken back without another fit


@dataclass
class SoFar:
    findings: Findings | None = None
    faults: dict[str, Message] = field(default_factory=dict)  # by step; "" for the whole file
    unfitted: list[str] = field(default_factory=list)


def run_so_far(options: StudyOptions, without: Collection[str], may_fit: bool) -> SoFar:
    """Unless it `may_fit`, a slow step counts only if the cache has it."""
    found = SoFar()
    finished = FinishedSteps(None if options.cache is None else Path(options.cache))
    while "" not in found.faults:
        left_out = {*without, *found.faults, *found.unfitted}
        try:
            study = read_study(options.file, left_out)
            planned = plan_steps(study, options, finished)
            slow = [
                name
                for name, one in planned.items()
                if one.prepared.is_slow and not finished.get(one.fingerprint)
            ]
            if study.parameters and study.parameters.keywords.get("match"):
                slow.append(PARAMETERS)
            found.unfitted += [] if may_fit else slow
            study.raise_faults()
            if may_fit or not slow:
                found.findings = run_planned(study, planned, options, finished)
                finished.keep_latest(
                    MOST_UNUSED_FITS, [one.fingerprint for one in planned.values()]
                )
                break
        except JagswrapError as error:
            faults = error.message.values.get("faults", [error.message])
            if faults[0].values.get("fault", faults[0]).id == "studies.no-steps":
                break
            new = {_step_of(one): one for one in reversed(faults) if _step_of(one) not in left_out}
            of_steps = {name: one for name, one in new.items() if name}
            found.faults |= of_steps or {"": faults[0]}
    return found


def _step_of(fault: Message) -> str:
    keys: tuple[str, ...] = fault.values.get("keys", ())
    kind, name = (*keys, "", "")[:2]
    return kind if kind == PARAMETERS else name if kind in steps() else ""
