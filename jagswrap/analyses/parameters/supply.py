"""The parameters that a target gets, and those that it does not."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about
from jagswrap.methods.fitting.priors import fitted_priors
from jagswrap.sampling.job import stream

DRAWS = 1000

# For stay, partners and partnerships: each result by the label that its parameters get, if any.
type Results = dict[str, dict[str | None, Findings]]


@dataclass(frozen=True)
class Source:
    """One model or curve of a saved result. Each array holds the estimate, then the draws."""

    role: str  # stay, partners or partnerships; draws are joint within a role
    citation: str
    values: dict[str, np.ndarray]

    def __getitem__(self, quantity: str) -> np.ndarray:
        return self.values[quantity]


def thinned(values: np.ndarray) -> np.ndarray:
    """The estimate, then DRAWS evenly spaced draws; or itself that often, if there are none."""
    count = len(values) - 1
    return values[np.append(0, (count > 0) + np.arange(DRAWS) * count // DRAWS)]


def _distribution(draws: np.ndarray) -> dict[str, str]:
    fits = fitted_priors(draws) if (draws > 0).all() else []
    if not fits:
        return {"distribution": "", "match": ""}
    names = ("shape", "rate") if fits[0]["distribution"] == "gamma" else ("meanlog", "sdlog")
    parameters = ", ".join(f"{name} {fits[0][name]:.4g}" for name in names)
    return {"distribution": f"{fits[0]['distribution']}({parameters})", "match": fits[0]["match"]}


@dataclass
class Supply:
    findings: Findings
    seed: int
    results: Results = field(default_factory=dict)
    covered: set[str] = field(default_factory=set)  # what a target lacks unless it is given more
    draws: dict[str, np.ndarray] = field(default_factory=dict)
    label: str | None = None  # of the input in hand, which its parameters' names begin with

    def of(self, label: str | None) -> Self:
        return replace(self, label=label)

    def _labelled(self, name: str) -> str:
        return f"{self.label}.{name}" if self.label else name

    def note(self, text: str) -> None:
        self.findings.notes += about(self.label, [text])

    def warn(self, text: str) -> None:
        self.findings.warnings += about(self.label, [text])

    def give(
        self, name: str, values: np.ndarray, unit: str | None, meaning: str, source: Source
    ) -> None:
        if not np.isfinite(values[0]):
            self.lacks(name, f"It has no finite estimate in {source.citation}.")
            return
        name, draws = self._labelled(name), values[1:][np.isfinite(values[1:])]
        lower, upper = np.quantile(draws, [0.025, 0.975]) if draws.size else (np.nan, np.nan)
        ends = {"lower": lower, "upper": upper}
        self.findings.add(self.findings.settings["target"], name, unit, estimate=values[0], **ends)
        row = {
            "parameter": name,
            "value": values[0],
            **ends,
            "unit": unit or "",
            "meaning": meaning,
        }
        row |= {**_distribution(draws), "source": source.citation}
        self.findings.append(schema.PARAMETERS, [row])
        order = stream(self.seed, self._labelled(source.role))  # one for all of an input's draws
        self.draws[name] = order.permutation(thinned(values)[1:])

    def quote(self, name: str, row: dict[str, Any], meaning: str, citation: str) -> None:
        """An estimate that has an interval but no draws."""
        numbers = {"value": row["estimate"], "lower": row["lower"], "upper": row["upper"]}
        words = {"unit": row["unit"] or "", "meaning": meaning, "source": citation}
        blank = {"distribution": "", "match": ""}
        self.findings.append(
            schema.PARAMETERS, [{"parameter": self._labelled(name), **numbers, **words, **blank}]
        )

    def lacks(self, name: str, reason: str) -> None:
        self.findings.append(
            schema.NOT_SUPPLIED, [{"parameter": self._labelled(name), "reason": reason}]
        )

    def record_draws(self) -> None:
        table = pd.DataFrame({"draw": np.arange(DRAWS), **self.draws})
        self.findings.append(schema.PARAMETER_DRAWS, table)
        poor = self.findings[schema.PARAMETERS].query("match == 'poor'")["parameter"]
        if len(poor):
            self.findings.notes.append(
                f"The distributions given for {', '.join(poor)} have the right 95% interval but "
                "are a poor match within it. Sample from draws.csv instead."
            )
