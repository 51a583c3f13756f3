"""A study's [parameters] section: which results the transmission model takes."""

import copy
from pathlib import Path

from jagswrap.analyses.parameters import durations, handover, saved
from jagswrap.analyses.parameters.assumptions import Results
from jagswrap.analyses.parameters.fit import label_of
from jagswrap.analyses.parameters.matching.simulator import Simulator, require_stisim
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.options import ROLES, ParametersOptions
from jagswrap.analyses.parameters.supplied import supplied_by
from jagswrap.api.result import findings_of
from jagswrap.core.analysis import makers
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.names import STUDY
from jagswrap.methods.quantities.joint import Joint
from jagswrap.storage.finished import FinishedSteps
from jagswrap.storage.ownership import files_among
from jagswrap.studies.file.reader import Step, Study
from jagswrap.studies.options import StudyOptions
from jagswrap.studies.planning import Planned, inherited_by


class Handover:
    def __init__(
        self,
        study: Study,
        options: StudyOptions,
        planned: dict[str, Planned],
        finished: FinishedSteps,
    ) -> None:
        """Any fault is left in `study`."""
        self.finished = finished
        self._last: Findings | None = None  # its match serves again if more draws are needed
        self.options: ParametersOptions | None = None
        self.labels: dict[str, list[str]] = {}  # for each role
        self.outside: dict[str, Findings] = {}  # saved results, by label
        self.sources: list[Path] = []
        self.for_all = options
        step = study.parameters
        given = step.keywords.get("require", []) if step else []
        self.require: list[str] = [given] if isinstance(given, str) else list(given)
        self.own_steps = [one for one in study.steps.values() if one.analysis.own_name]
        if step and "target" in step.keywords:
            with study.checking(step):
                self.options = step.options(**inherited_by(step, study, options))
                self._choose(step, {name: planned[name] for name in study.steps})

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

    def check(self, planned: dict[str, Planned], joint: Joint) -> None:
        assert self.options
        results = self._results({name: one.prepared.findings for name, one in planned.items()})
        if not results and not self.own_steps:
            raise refusal("studies.nothing-for-model")
        assumed = handover.checked(self.options, results, supplied_by(self.options, joint))
        handover.check_partnerships(assumed, results)
        if assumed.match:
            require_stisim()
        for name in self.labels.get("stay", []):
            if name in planned and not planned[name].is_unchanged:
                durations.require_case(assumed.case, planned[name].prepared.cases)

    @property
    def taken(self) -> list[str]:
        return [name for names in self.labels.values() for name in names]

    def run(self, steps: dict[str, Findings], joint: Joint) -> ModelParameters:
        assert self.options
        cores = copy.copy(self.for_all)
        cores.jobs = self.options.jobs or self.for_all.jobs
        simulator = Simulator(cores, self._earlier_match)
        model = handover.hand_over(self.options, self._results(steps), simulator, joint, STUDY)
        self._last = model.findings
        return model

    def _earlier_match(self, fingerprint: str) -> Findings | None:
        is_same = self._last is not None and self._last.origin.fingerprint == fingerprint
        return self._last if is_same else self.finished.get(fingerprint)

    def finish(self, model: ModelParameters) -> Findings:
        words = (text for one in self.own_steps for text in (one.name, one.label, one.heading))
        beside = " ".join(filter(None, words)).replace("_", " ")
        findings = handover.finished(model, STUDY, beside)
        outside: Results = {
            role: {name: self.outside[name] for name in names if name in self.outside}
            for role, names in self.labels.items()
        }
        handover.pass_on(findings, outside)  # a step speaks for itself
        return findings
