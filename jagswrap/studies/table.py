"""A study's parameters, by name. Each is worked out when it is first needed, so order is free."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.table import ParameterTable, is_of_step, step_giving
from jagswrap.core.errors import InputError, refusal
from jagswrap.core.findings import Findings
from jagswrap.methods.quantities.closed_form import drawn
from jagswrap.methods.quantities.joint import Joint, Quantity
from jagswrap.studies.file.keys import nearest
from jagswrap.studies.file.reader import Step, Study
from jagswrap.studies.options import PARAMETERS
from jagswrap.studies.planning import Planned
from jagswrap.studies.rows import add_fitted, add_named


class NotYet(Exception):
    """What was asked for depends on a step that has no result."""


class _Located(InputError):
    """Its message has the line of the study file already."""


class StudyTable:
    def __init__(
        self,
        study: Study,
        planned: dict[str, Planned],
        results: dict[str, Findings],
        seed: int,
        size: int,
    ) -> None:
        self.study, self.planned, self.results = study, planned, results
        self.joint = Joint(seed, size, list(study.steps), self.find)
        self.model: ModelParameters | None = None  # once it has been handed its inputs
        self.tables: dict[str, ParameterTable] = {}  # each step's own
        self.named: dict[str, list[Quantity]] = {}  # of those that give one under their own name
        self._open: list[str] = []  # the steps that are being worked out, outermost first
        self._failed: set[str] = set()

    @contextlib.contextmanager
    def working_on(self, step: Step) -> Iterator[None]:
        if step.name in self._open:
            cycle = self._open[self._open.index(step.name) :]
            raise refusal("studies.cycle", name=step.name, cycle=cycle)
        self._open.append(step.name)
        try:
            yield
        except RecursionError:
            raise refusal("studies.too-deep") from None
        except InputError as error:
            self._failed.add(step.name)
            if isinstance(error, _Located):
                raise
            raise _Located(self.study.located(step, error)) from None
        finally:
            self._open.pop()

    def of_step(self, name: str) -> ParameterTable:
        """The parameters that a step has by itself, whether or not the model takes it."""
        if name in self.tables:
            return self.tables[name]
        if name not in self.results or name in self._failed:
            raise NotYet
        step, findings = self.study.steps[name], self.results[name]
        table = ParameterTable(self.joint)
        with self.working_on(step):
            if status := step.analysis.own_name:
                derive = self.planned[name].prepared.derive
                found = derive(self.joint) if derive else drawn(findings, name, status, self.joint)
                self.named[name] = add_named(table, step, findings, found)
            else:
                add_fitted(table, name, findings)
        self.tables[name] = table
        return table

    def find(self, *names: str) -> list[list[Quantity]]:
        """Every name is checked, even if one has no result yet."""
        found = []
        for name in names:
            with contextlib.suppress(NotYet):
                found.append(self._find(name))
        if len(found) < len(names):
            raise NotYet
        return found

    def _find(self, name: str) -> list[Quantity]:
        if not (owner := step_giving(name, [*self.study.steps, PARAMETERS])):
            closest = nearest(name, self.study.steps)
            raise refusal("studies.unknown-name", name=name, nearest=closest)
        known = self._parameters_of(owner)
        groups = [whole for whole in known if whole.partition("[")[0] == name]
        if found := [name] if name in known else groups:
            return [known[whole]() for whole in found]
        is_input = PARAMETERS in self._open[:-1] and owner not in self.named
        raise refusal("studies.unknown-part", name=name, known=list(known), is_input=is_input)

    def _parameters_of(self, step: str) -> dict[str, Callable[[], Quantity]]:
        """The model's own come last, and so win, as they are those in draws.csv."""
        known: dict[str, Callable[[], Quantity]] = {}
        if step != PARAMETERS:
            table = self.of_step(step)
            if step in self.named:
                return {
                    name: functools.partial(replace, one)
                    for name, one in self._by_name(step).items()
                }
            names = (row["parameter"] for row in table.rows)
            known = {name: functools.partial(table.quantity, name) for name in names}
        elif self.model is None and PARAMETERS not in self._open[:-1]:
            raise NotYet
        for row in self.model.table.rows if self.model else []:
            name = row["parameter"]
            if step == PARAMETERS or is_of_step(name, step):
                whole = f"{PARAMETERS}.{name}" if step == PARAMETERS else name
                known[whole] = functools.partial(self._of_model, name)
        return known

    def _of_model(self, name: str) -> Quantity:
        """EpiModel's time steps become a unit that a formula can convert."""
        assert self.model
        found, months = self.model.table.quantity(name), self.model.assumed.step_months
        if found.unit == "time steps":
            return replace(found, values=found.values * months, unit="months", limits=None)
        if found.unit.endswith("per time step"):
            return replace(found, values=found.values / months, unit="per month", limits=None)
        return found

    def _by_name(self, step: str) -> dict[str, Quantity]:
        parts = [one for mean in self.named[step] for one in (mean, mean.sd) if one]
        dated = {f"{one.name}[{one.year:g}]": one for one in parts if one.year and not one.group}
        return {one.name: one for one in parts} | dated
