"""What a transmission model has been given, and what it still lacks."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.assumptions import Assumptions, Results
from jagswrap.analyses.parameters.supplied import Supplied
from jagswrap.analyses.parameters.table import (
    UNLABELLED,
    Estimates,
    ParameterTable,
    Part,
    named,
    step_giving,
)
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, about, message
from jagswrap.methods.quantities.joint import ASSUMED, DERIVED, Joint, Quantity
from jagswrap.report.terms import placed


@dataclass
class ModelParameters:
    """What a transmission model has been given so far, and from which results."""

    findings: Findings[Assumptions]
    results: Results
    table: ParameterTable
    supplied: Supplied
    missing: list[tuple[str, Text]] = field(default_factory=list)  # each with the reason
    covered: set[str] = field(default_factory=set)  # what a target lacks unless it is given more
    label: str | None = None  # of the result in hand, which its parameters' names begin with
    role: str = ""  # of that result
    part: Part = field(default_factory=Part)

    def of(self, role: str, label: str | None, part: Part | None = None) -> Self:
        return replace(self, role=role, label=label, part=part or Part())

    @property
    def step(self) -> str:
        return self.label or UNLABELLED.get(self.role, "")

    @property
    def assumed(self) -> Assumptions:
        return self.findings.assumptions

    @property
    def joint(self) -> Joint:
        return self.table.joint

    def with_share(
        self, values: np.ndarray, source: Estimates
    ) -> tuple[Any, np.ndarray, Estimates]:
        """The risk group's share beside a result's values, and the source of what both give."""
        source = replace(source, status=DERIVED)
        if not (share := self.supplied.group_share):
            return self.assumed.group_share, values, source
        aligned = self.joint.aligned(values, self.label or source.origin)
        return share.values, aligned, replace(source, origin="", uses=share.steps)

    def found(self, **facts: Any) -> None:
        self.findings.assumptions = replace(self.assumed, **facts)

    def say(self, id: str, /, of_group: str | None = None, **values: Any) -> None:
        said = about(of_group or self.part.group, [message(id, **values)])
        self.findings.messages += about(self.step, said)

    def give(
        self,
        name: str,
        values: np.ndarray,
        unit: str | None,
        meaning: str,
        source: Estimates,
        label: str = "",
    ) -> None:
        """A parameter with no `label` is bookkeeping, and stays out of a paper's table."""
        if np.isfinite(values[0]):
            name = named(self.label, name, self.part.variant)
            source = replace(
                source, origin=source.origin and (self.label or source.origin), step=self.step
            )
            source = replace(source, group=self.part.setting or source.group)
            row = self.table.add(
                name,
                values,
                unit,
                placed(meaning, self.part.setting),
                source,
                label,
            )
            self.findings.add(self.assumed.target, name, **row)
        else:
            self.lacks(name, f"It has no finite estimate in {source.citation}.")

    def choose(
        self, name: str, value: float, unit: str, meaning: str, source: Estimates, label: str
    ) -> None:
        """A parameter that is no estimate."""
        self.give(name, np.array([value]), unit, meaning, replace(source, status=ASSUMED), label)
        self.table.rows[-1]["use"] = sheets.ASSUMED if label else ""

    def step_of(self, given: Quantity) -> str:
        return step_giving(given.name, self.joint.steps)

    def say_of(self, given: Quantity, id: str, /, **values: Any) -> None:
        """About the rows of the step that gave it."""
        self.findings.messages += about(self.step_of(given), [message(id, **values)])

    def pass_on(self, name: str, given: Quantity, meaning: str, label: str = "") -> None:
        """Another step's parameter, under the model's name for it."""
        basis = "" if label else given.name
        source = Estimates("", given.name, {}, given.group, basis, self.step_of(given))
        self.findings.add(
            self.assumed.target, name, **self.table.put(name, given, meaning, source, label)
        )

    def convert(
        self, name: str, values: np.ndarray, unit: str, meaning: str, of: Quantity, label: str = ""
    ) -> None:
        """What follows from another step's parameter."""
        made = replace(of, values=values, unit=unit, status=DERIVED, limits=None)
        self.pass_on(name, made, meaning, label)
        self.table.rows[-1]["basis"] = ""

    def lacks(self, name: str, reason: Text) -> None:
        self.missing.append((named(self.label, name, self.part.variant), reason))
