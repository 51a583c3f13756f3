"""A study's [parameters] section: which results the transmission model takes."""

import copy
from pathlib import Path

from jagswrap.analyses.parameters import durations, handover, saved
from jagswrap.analyses.parameters.assumptions import Results
from jagswrap.analyses.parameters.fit import label_of
from jagswrap.analyses.parameters.matching.simulator import Simulator, require_stisim
from jagswrap.analyses.parameters.options import ROLES, ParametersOptions
from jagswrap.api.result import findings_of
from jagswrap.core.analysis import makers
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.names import STUDY
from jagswrap.storage.finished import FinishedSteps
from jagswrap.storage.ownership import files_among
from jagswrap.studies.file.reader import Step, Study
from jagswrap.studies.options import StudyOptions
from jagswrap.studies.planning import Planned, inherited_by


class Handover:
    def __init__(self, study: Study, options: StudyOptions, planned: dict[str, Planned]) -> None:
        """Any fault is left in `study`."""
        self.options: ParametersOptions | None = None
        self.labels: dict[str, list[str]] = {}  # for each role
        self.outside: dict[str, Findings] = {}  # saved results, by label
        self.sources: list[Path] = []
        if step := study.parameters:
            with study.checking(step):
                self.options = step.options(**inherited_by(step, study, options))
                self._choose(step, {name: planned[name] for name in study.steps})
                self._check(planned)

    def _choose(self, step: Step, planned: dict[str, Planned]) -> None:
        """Unless the section names some, it takes every step that the model can use."""
        for role in ROLES:
            usable = [
                name
                for name, one in planned.items()
                if one.step.kind in makers(role) and saved.is_usable(one.prepared.findings)
            ]
            for one in step.uses.get(role, usable):
                label = one if isinstance(one, str) else self._open(one, planned)
                self.labels.setdefault(role, []).append(label)

    def _open(self, path: Path, planned: dict[str, Planned]) -> str:
        label = label_of(path) or path.name
        if label in planned or label in self.outside:
            raise refusal("studies.same-label", label=label)
        self.outside[label] = findings_of(path)
        self.sources += files_among([path])
        return label

    def _results(self, steps: dict[str, Findings]) -> Results:
        known = steps | self.outside
        return {role: {name: known[name] for name in names} for role, names in self.labels.items()}

    def _check(self, planned: dict[str, Planned]) -> None:
        assert self.options
        results = self._results({name: one.prepared.findings for name, one in planned.items()})
        if not results:
            raise refusal("studies.nothing-for-model")
        assumed = handover.checked(self.options, results)
        handover.check_partnerships(assumed, results)
        if assumed.match:
            require_stisim()
        for name in self.labels.get("stay", []):
            if name in planned:
                durations.require_case(assumed.case, planned[name].prepared.cases)

    @property
    def taken(self) -> list[str]:
        return [name for names in self.labels.values() for name in names]

    def run(
        self, steps: dict[str, Findings], for_all: StudyOptions, finished: FinishedSteps
    ) -> Findings | None:
        if self.options is None:
            return None
        cores = copy.copy(for_all)
        cores.jobs = self.options.jobs or for_all.jobs
        simulator = Simulator(cores, finished.get)
        findings = handover.hand_over(self.options, self._results(steps), simulator, STUDY)
        outside: Results = {
            role: {name: self.outside[name] for name in names if name in self.outside}
            for role, names in self.labels.items()
        }
        handover.pass_on(findings, outside)  # a step speaks for itself
        return findings
