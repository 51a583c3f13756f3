"""The table of parameters, with its joint draws."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.distributions import following
from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.inputs.amounts import PROPORTION
from jagswrap.methods.distributions import ENDS, through
from jagswrap.methods.quantities.closed_form import year_in
from jagswrap.methods.quantities.joint import DRAWS, ESTIMATED, Joint, Quantity
from jagswrap.report.headline import Line, Row
from jagswrap.sampling.job import stream

# What a result is called if it is the only one in its role
UNLABELLED = {"stay": "Risk group", "partners": "Partners", "partnerships": "Partnerships"}


@dataclass(frozen=True)
class Estimates:
    """One model or curve of a saved result. Each array holds the estimate, then the draws."""

    origin: str  # the draws of one origin are put in the same order; with none, they are joint
    citation: str
    values: dict[str, np.ndarray]
    group: str | None = None
    basis: str = ""  # a word for what these are, by which a caution finds its rows
    step: str = ""  # what the table, and any message, calls its result
    status: str = ESTIMATED
    uses: frozenset[str] = frozenset()  # the other steps on whose draws it depends

    def __getitem__(self, quantity: str) -> np.ndarray:
        return self.values[quantity]


def _limits(draws: np.ndarray) -> dict[str, float]:
    lower, upper = np.quantile(draws, ENDS) if draws.size else (np.nan, np.nan)
    return {"lower": lower, "upper": upper}


def _steps_of(row: Row) -> frozenset[str]:
    return frozenset([row["step"], *row["depends_on"].split("/")]) - {""}


def is_of_step(name: str, step: str) -> bool:
    return f"{name}.".startswith((f"{step}.", f"{step}["))


def step_giving(name: str, steps: Iterable[str]) -> str:
    """The longest of the steps' names that begins a parameter's; blank if none does."""
    return max((step for step in steps if is_of_step(name, step)), key=len, default="")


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
    joint: Joint
    rows: list[dict[str, Any]] = field(default_factory=list)
    values: dict[str, np.ndarray] = field(default_factory=dict)  # the estimate, and joint draws
    inputs: list[dict[str, Any]] = field(default_factory=list)  # assumed, and no parameters
    approximated: list[str] = field(default_factory=list)  # drawn from their intervals
    # All the draws of each row whose distribution has yet to be found
    _to_follow: dict[str, np.ndarray] = field(default_factory=dict)

    def quote(self, name: str, row: Row, meaning: str, source: Estimates, label: str = "") -> None:
        """An estimate with its interval, and no draws. With a `label`, it is recommended."""
        numbers = {"value": row["estimate"], "lower": row["lower"], "upper": row["upper"]}
        words = {"unit": row["unit"] or "", "meaning": meaning, "source": source.citation}
        words |= {"step": source.step, "group": source.group or "", "label": label}
        words |= {"use": sheets.RECOMMENDED if label else "", "distribution": "", "match": ""}
        words |= {"basis": source.basis, "status": source.status}
        words["depends_on"] = "/".join(sorted(source.uses - {source.step}))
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
        draws = self._to_follow[name] = values[1:][np.isfinite(values[1:])]
        row = {"unit": unit, "estimate": values[0], **_limits(draws)}
        self.quote(name, row, meaning, source, label)
        self.values[name] = self.joint.aligned(values, source.origin)
        return row

    def put(self, name: str, one: Quantity, meaning: str, source: Estimates, label: str) -> Row:
        """Its interval and its distribution are exact, where it knows them."""
        source = replace(source, origin="", status=one.status, uses=one.steps)
        if not one.limits:
            return self.add(name, one.values, one.unit, meaning, source, label)
        lower, upper = one.limits
        row = {"unit": one.unit, "estimate": one.values[0], "lower": lower, "upper": upper}
        self.quote(name, row, meaning, source, label)
        self.rows[-1] |= {"distribution": one.distribution, "match": one.distribution and "good"}
        self.values[name] = one.values
        return row

    def extend(self, other: "ParameterTable") -> None:
        self.rows += other.rows
        self.values |= other.values
        self.inputs += other.inputs
        self._to_follow |= other._to_follow

    def quantity(self, name: str) -> Quantity:
        """A row that has no draws gets some from its interval."""
        row = next(row for row in self.rows if row["parameter"] == name)
        limits = row["lower"], row["upper"]
        if name not in self.values:
            self.values[name] = np.append(row["value"], self._from_interval(row))
            self.approximated.append(name)
        group = row["group"] if name.endswith("]") else ""
        known = (_steps_of(row), group, year_in(group))
        found = Quantity(self.values[name], row["unit"], row["status"], *known, name=name)
        return replace(found, limits=limits, remark=row["source"])

    def _from_interval(self, row: Row) -> np.ndarray:
        lower, upper = row["lower"], row["upper"]
        if not np.isfinite([row["value"], lower, upper]).all():
            raise refusal("parameters.no-interval", name=row["parameter"])
        is_beta = row["unit"] == PROPORTION and upper < 1
        family = "normal" if lower <= 0 else "beta" if is_beta else "lognormal"
        random = stream(self.joint.seed, row["parameter"])
        draws = through(family, lower, upper).draws(random, self.joint.size)
        return draws.clip(0 if lower >= 0 else None, 1 if row["unit"] == PROPORTION else np.inf)

    def keep(self, places: np.ndarray, steps: frozenset[str]) -> None:
        """Only these joint draws. Rows that depend on any of the steps then describe those."""
        for row in self.rows:
            if (name := row["parameter"]) in self.values and steps & _steps_of(row):
                draws = self.values[name][places]
                if np.ptp(draws := draws[np.isfinite(draws)]):
                    self._to_follow[name] = draws
                    row |= {"value": np.median(draws), "distribution": "", **_limits(draws)}
                    row["source"] = "; ".join(filter(None, [row["source"], "given the conditions"]))
        self.values = {name: one[[0, *places[:DRAWS]]] for name, one in self.values.items()}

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
        for row in self.rows:
            if (draws := self._to_follow.get(row["parameter"])) is not None:
                row |= following(draws, is_proportion=row["unit"] == PROPORTION)
        findings.append(sheets.PARAMETERS, self.rows)
        findings.append(sheets.ASSUMED_INPUTS, self.inputs)
        if joint := {name: values[1 : 1 + DRAWS] for name, values in self.values.items()}:
            name = schema.PARAMETER_DRAWS.name
            earlier = findings.tables.get(name, pd.DataFrame({"draw": np.arange(DRAWS)}))
            findings.tables[name] = pd.concat([earlier, pd.DataFrame(joint)], axis=1)
        if poor := [row["parameter"] for row in self.rows if row["match"] == "poor"]:
            findings.say("parameters.poor-distributions", names=poor)
