"""The facts about the tables, summaries or answers behind a fit, for evidence.jinja."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jagswrap.core import schema
from jagswrap.core.findings import Findings

SUMMARIES = {
    "mean": "mean",
    "sd": "standard deviation",
    "median": "median",
    "q1": "lower quartile",
    "q3": "upper quartile",
}
_DATA = {"mean": "mean_reported", "sd": "ratio_reported"}
_LEVELS = {0.25: "q1", 0.5: "median", 0.75: "q3"}


def _summaries_in(data: Mapping[str, Any]) -> set[str]:
    def count(name: str) -> int:
        return int(data[name][0]) if name in data else 0

    names = {_LEVELS[level] for level in data.get("level", [])[: count("quantiles")]}
    if "means" in data:  # formats 1 to 4 gave JAGS a stand-in for each absent summary
        return names | {name for name in ("mean", "sd") if count(f"{name}s")}
    return names | {name for name, datum in _DATA.items() if datum in data}


@dataclass(frozen=True)
class Fitted:
    findings: Findings

    @property
    def has_table(self) -> bool:
        return schema.STRATA in self.findings

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(case.rpartition("/")[0] for case in self.findings.posteriors))

    def inputs(self, name: str) -> list[float]:
        """One of the numbers that JAGS was given, from each fit that had it."""
        inputs = (run.job.data for run in self.findings.all_runs)
        return [float(data[name][0]) for data in inputs if name in data]

    @property
    def summaries(self) -> dict[str, str]:
        """By what JAGS was given: a printed summary is dropped where its table rules it out."""
        used = set().union(*(_summaries_in(run.job.data) for run in self.findings.all_runs))
        return {name: words for name, words in SUMMARIES.items() if name in used}

    @property
    def has_intervals(self) -> bool:
        tables = self.findings.as_read
        return any(row["lower"] is not None for table in tables for row in table["strata"])

    def has_case(self, name: str) -> bool:
        return any(row["case"].rpartition("/")[2] == name for row in self.findings.rows)

    @property
    def moved_boundary(self) -> tuple[list[str], float] | None:
        """The first boundary that another reading would put elsewhere, with its categories."""
        if not self.has_table or schema.EDGES not in self.findings:
            return None
        readings, rows = (self.findings[sheet] for sheet in (schema.EDGES, schema.STRATA))
        group = readings["group"].iloc[0]
        readings, rows = readings[readings["group"] == group], rows[rows["group"] == group]
        fixed = set.intersection(*(set(str(text).split("; ")) for text in readings["edges"]))
        for pair in itertools.pairwise(rows.itertuples()):
            edge = str(pair[0].read_as).split()[-2]  # as in "0 to 3 years"
            if edge not in fixed:
                return [str(row.stratum).replace(" to ", "–") for row in pair], float(edge)
        return None
