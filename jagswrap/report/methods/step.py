"""One result as the templates see it, with the facts about its data and its fit."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jagswrap.core import schema
from jagswrap.core.assumptions import Design, Origin, Sampling
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message

SUMMARIES = {
    "mean": "mean",
    "sd": "standard deviation",
    "median": "median",
    "q1": "lower quartile",
    "q3": "upper quartile",
}
_DATA = {"mean": "mean_reported", "sd": "ratio_reported"}
_LEVELS = {0.25: "q1", 0.5: "median", 0.75: "q3"}
# Formats 1 to 4 saved a message's words, and not its id.
_OLDER_MISFIT = re.compile("does not fit the table|shape misses a published|Even the best[- ]fit")


def _summaries_in(data: Mapping[str, Any]) -> set[str]:
    def count(name: str) -> int:
        return int(data[name][0]) if name in data else 0

    names = {_LEVELS[level] for level in data.get("level", [])[: count("quantiles")]}
    if "means" in data:  # formats 1 to 4 gave JAGS a stand-in for each absent summary
        return names | {name for name in ("mean", "sd") if count(f"{name}s")}
    return names | {name for name, datum in _DATA.items() if datum in data}


@dataclass(frozen=True, eq=False)
class Step:
    findings: Findings
    template: str
    name: str  # as it stands within a sentence
    more: Mapping[str, Any]
    is_labelled: bool = False  # or its name is only its template's topic

    def __getitem__(self, name: str) -> Any:
        """Jinja looks here for an attribute that it does not find."""
        return self.more[name]

    @property
    def assumed(self) -> Any:
        return self.findings.assumptions

    @property
    def origin(self) -> Origin:
        return self.findings.origin

    @property
    def design(self) -> Design:
        return self.findings.design

    @property
    def sampling(self) -> Sampling:
        return self.findings.sampling

    @property
    def takes(self) -> str:
        """The kind of its data, if it has any. A column of answers is made into a table."""
        if hasattr(self.assumed, "ongoing_if"):
            return "records"
        if schema.SURVEYS in self.findings:
            return "review"
        return "table" if self.findings.runs else ""

    @property
    def is_counted(self) -> bool:
        return self.has_case("counted")

    @property
    def excluded(self) -> int:
        """The first row counts the records that were used."""
        return sum(row.rows for row in self.rows(schema.ROWS)[1:])

    @property
    def unasked(self) -> dict[str, Any]:
        """The `count` who were not asked about partners, and any `share` on others' weights."""
        ids = ("people.unasked", "people.left-unasked", "people.weighted-down")
        said = [one.values.get("said", one) for one in self.findings.said]
        return {key: value for one in said if one.id in ids for key, value in one.values.items()}

    @property
    def quantities(self) -> set[str]:
        return {row["quantity"] for row in self.findings.rows}

    @property
    def misfits(self) -> list[Message]:
        """The checks of fit that failed."""
        return [
            one
            for one in self.findings.cautions
            if one.id.endswith(".misfit")
            or (one.id == "core.verbatim" and _OLDER_MISFIT.search(one.text()))
        ]

    def failed_in(self, group: str) -> bool:
        words = [one.text() for one in self.misfits]
        return any(not self.groups[1:] or text.startswith(f"{group}: ") for text in words)

    def worst_fit(self, group: str) -> Any:
        """The category that the main model misses by most."""
        rows, main = self.rows(schema.FIT, group), getattr(self.assumed, "main_case", "")
        own = [row for row in rows if row.case == main] or rows
        return max(own, key=lambda row: abs(row.reported - row.fitted))

    @property
    def weights(self) -> dict[str, dict[str, float]]:
        """Of each distribution in the model average, by group."""
        weights: dict[str, dict[str, float]] = {}
        for row in self.rows(schema.FAMILIES) or self.rows(schema.POOLED_FAMILIES):
            weights.setdefault(getattr(row, "group", ""), {}).setdefault(row.family, row.weight)
        return weights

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

    def summaries(self, group: str | None = None) -> dict[str, str]:
        """By what JAGS was given: a printed summary is dropped where its table rules it out."""
        runs = self.findings.runs.items()
        own = (run for case, run in runs if group in (None, case.rpartition("/")[0]))
        used = set().union(*(_summaries_in(run.job.data) for run in own))
        return {name: words for name, words in SUMMARIES.items() if name in used}

    def as_read(self, group: str | None = None) -> list[dict[str, Any]]:
        tables = self.findings.as_read
        return [table for table in tables if table["group"] == group] or tables

    def rows(self, sheet: schema.Sheet, group: str | None = None) -> list[Any]:
        return [row for row in self.findings.rows_in(sheet) if group is None or row.group == group]

    @property
    def has_size_by_category(self) -> bool:
        is_paper = getattr(self.assumed, "method", None) == "paper"
        return self.has_table and (is_paper or not self.findings.as_read)

    def sizes(self, group: str | None = None) -> list[float]:
        """The effective sample sizes."""
        if self.has_size_by_category:
            return [row.effective_size for row in self.rows(schema.STRATA, group)]
        return [table["size"] for table in self.as_read(group)] or self.inputs("size")

    @property
    def has_open_top(self) -> bool:
        return any(re.search("^over | or more", row.read_as) for row in self.rows(schema.STRATA))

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
