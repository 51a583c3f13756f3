"""The table of parameters with its joint draws, and what a transmission model still lacks."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.assumptions import Assumptions, Results
from jagswrap.analyses.parameters.distributions import following
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, about, message
from jagswrap.report.headline import Line, Row
from jagswrap.report.terms import placed
from jagswrap.sampling.job import stream

DRAWS = 1000
# What a result is called if it is the only one in its role
UNLABELLED = {"stay": "Risk group", "partners": "Partners", "partnerships": "Partnerships"}


@dataclass(frozen=True)
class Estimates:
    """One model or curve of a saved result. Each array holds the estimate, then the draws."""

    origin: str  # the draws of one origin are put in the same order, and so stay joint
    citation: str
    values: dict[str, np.ndarray]
    group: str | None = None
    basis: str = ""  # a word for what these are, by which a caution finds its rows
    step: str = ""  # what the table, and any message, calls its result

    def __getitem__(self, quantity: str) -> np.ndarray:
        return self.values[quantity]


def thinned(values: np.ndarray) -> np.ndarray:
    """The estimate, then DRAWS evenly spaced draws; or itself that often, if there are none."""
    count = len(values) - 1
    return values[np.append(0, (count > 0) + np.arange(DRAWS) * count // DRAWS)]


def named(prefix: str | None, name: str, variant: str | None = None) -> str:
    whole = f"{prefix}.{name}" if prefix else name
    return f"{whole}[{variant}]" if variant else whole


@dataclass(frozen=True)
class Part:
    """The group, or the pooled setting, of a result that gives one set of parameters."""

    group: str | None = None
    case: str | None = None
    variant: str = ""  # ends each name, where the result gives several sets
    setting: str = ""  # a year or a category, which a label has in place of a group
    is_everyone: bool = True  # so the size of the risk group applies to it


@dataclass
class ParameterTable:
    seed: int
    rows: list[dict[str, Any]] = field(default_factory=list)
    draws: dict[str, np.ndarray] = field(default_factory=dict)
    inputs: list[dict[str, Any]] = field(default_factory=list)  # assumed, and no parameters

    def quote(self, name: str, row: Row, meaning: str, source: Estimates, label: str = "") -> None:
        """An estimate with its interval, and no draws. With a `label`, it is recommended."""
        numbers = {"value": row["estimate"], "lower": row["lower"], "upper": row["upper"]}
        words = {"unit": row["unit"] or "", "meaning": meaning, "source": source.citation}
        words |= {"step": source.step, "group": source.group or "", "label": label}
        words |= {"use": sheets.RECOMMENDED if label else "", "distribution": "", "match": ""}
        words["basis"] = source.basis
        self.rows.append({"parameter": name, **numbers, **words})

    def add(
        self,
        name: str,
        values: np.ndarray,
        unit: str | None,
        meaning: str,
        source: Estimates,
        label: str = "",
    ) -> Row:
        """From the estimate and its draws. It returns the estimate with its interval."""
        draws = values[1:][np.isfinite(values[1:])]
        lower, upper = np.quantile(draws, [0.025, 0.975]) if draws.size else (np.nan, np.nan)
        row = {"unit": unit, "estimate": values[0], "lower": lower, "upper": upper}
        self.quote(name, row, meaning, source, label)
        self.rows[-1] |= following(draws, is_proportion=unit == "proportion")
        self.draws[name] = stream(self.seed, source.origin).permutation(thinned(values)[1:])
        return row

    def assume(self, step: str, lines: Iterable[Line]) -> None:
        """Of an answer's lines, it takes those that were assumed."""
        rows = [
            {
                "step": step,
                "label": line.what,
                "value": line.row["estimate"],
                "unit": line.row["unit"],
                "distribution": line.distribution,
            }
            for line in lines
            if line.is_assumed
        ]
        self.inputs += [row for row in rows if row not in self.inputs]

    def write_to(self, findings: Findings) -> None:
        """After any parameters that they hold."""
        findings.append(sheets.PARAMETERS, self.rows)
        findings.append(sheets.ASSUMED_INPUTS, self.inputs)
        if self.draws:
            name = schema.PARAMETER_DRAWS.name
            earlier = findings.tables.get(name, pd.DataFrame({"draw": np.arange(DRAWS)}))
            findings.tables[name] = pd.concat([earlier, pd.DataFrame(self.draws)], axis=1)
        if poor := [row["parameter"] for row in self.rows if row["match"] == "poor"]:
            findings.say("parameters.poor-distributions", names=poor)


@dataclass
class ModelParameters:
    """What a transmission model has been given so far, and from which results."""

    findings: Findings[Assumptions]
    results: Results
    table: ParameterTable
    missing: list[tuple[str, Text]] = field(default_factory=list)  # each with the reason
    covered: set[str] = field(default_factory=set)  # what a target lacks unless it is given more
    label: str | None = None  # of the result in hand, which its parameters' names begin with
    role: str = ""  # of that result
    part: Part = Part()

    def of(self, role: str, label: str | None, part: Part | None = None) -> Self:
        return replace(self, role=role, label=label, part=part or Part())

    @property
    def step(self) -> str:
        return self.label or UNLABELLED.get(self.role, "")

    @property
    def assumed(self) -> Assumptions:
        return self.findings.assumptions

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
            source = replace(source, origin=named(self.label, source.origin), step=self.step)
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
        self.give(name, np.array([value]), unit, meaning, source, label)
        self.table.rows[-1]["use"] = sheets.ASSUMED if label else ""

    def lacks(self, name: str, reason: Text) -> None:
        self.missing.append((named(self.label, name, self.part.variant), reason))
