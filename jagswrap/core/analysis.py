"""The record that declares an analysis, and the list of them from which every front end works.

A record loads no numerical library. The rest of its folder is loaded when it is needed: `fit.py`,
`report.py` and any `assumptions.py`.
"""

import functools
import importlib
import importlib.util
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from jagswrap.core.assumptions import Saved
from jagswrap.core.options.declare import Options
from jagswrap.core.schema import Sheet

# In the order of `jagswrap --help`
FOLDERS = (
    "studies",
    "analyses.read",
    "analyses.duration",
    "analyses.partners",
    "analyses.pool",
    "analyses.survival",
    "analyses.concurrency",
    "analyses.proportion",
    "analyses.mean",
    "analyses.assumed",
    "analyses.derived",
    "analyses.parameters",
    "analyses.run",
    "analyses.crosscheck",
    "analyses.replicate",
)

type Keywords = dict[str, Any]


@dataclass(frozen=True)
class Question:
    """A field of the web page."""

    name: str  # how a message refers to it
    text: str
    default: str  # what a blank means
    why: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    fold: str = ""  # the heading under which it is folded away, unless it matters to everyone
    may_be_no: bool = False  # the answer "no" means the same as a blank


@dataclass(frozen=True)
class OnPage:
    """How the web page offers a step. It folds away the options that have no question."""

    title: str
    questions: Mapping[str, Question]  # by option
    takes_grid: bool = False  # a table of categories, which can be edited there


@dataclass(frozen=True)
class FromTable:
    """How an analysis of one published table is proposed for a table that was read."""

    # Whether a table that `read_table` gave is of this kind; told also if its file has no other
    suits: Callable[[dict[str, Any], bool], bool]
    draft: Callable[[dict[str, Any]], list[str]]  # the lines of a step for that table


@dataclass(frozen=True)
class Analysis:
    folder: str  # `__name__`
    name: str  # of its command, of its sections in a study, and the `kind` of its results
    options: type[Options]
    function: str = ""  # the public one, in `fit.py`; with none, it is only a step of a study
    help: str = ""
    example: str = ""
    files: Sequence[str] = ()  # all that it may write, so that a clash is found before the work
    # A command writes one CSV table, or a report's folder, and after a JAGS fit its draws too.
    output: Literal["table", "report", "fit"] = "report"
    # The end of its default folder's name, where that is not the name of its input
    label: Callable[[Keywords], str | None] | None = None
    # The files for each value of its first argument that gives a result of the kind NAME-VALUE
    variants: Mapping[str, Sequence[str]] = field(default_factory=dict)
    is_step: bool = False  # a study can run it, through `prepare` in `fit.py`
    heading: str = ""  # over a step's rows in a paper's table, unless the study gives another
    # If a step gives a parameter under its own name: whether that is estimated, assumed or derived
    own_name: Literal["estimated", "assumed", "derived", None] = None
    gives: Sequence[str] = ()  # the options of other analyses that take its result
    takes_unasked: str = ""  # its own option that a study may fill; see `Prepared.would_take`
    from_table: FromTable | None = None
    on_page: OnPage | None = None

    def load(self, module: str, name: str) -> Any:
        return getattr(importlib.import_module(f"{self.folder}.{module}"), name)

    @property
    def assumptions(self) -> type[Saved]:
        has_own = importlib.util.find_spec(f"{self.folder}.assumptions")
        return self.load("assumptions", "Assumptions") if has_own else Saved


def report_files(sheets: Sequence[Sheet], figures: str = "", *others: str) -> list[str]:
    drawn = [f"{name}.{suffix}" for name in figures.split() for suffix in ("png", "pdf")]
    tables = [f"{sheet.name}.csv" for sheet in sheets]
    return ["report.html", "result.nc", "estimates.csv", *tables, *drawn, *others]


@functools.cache
def analyses() -> dict[str, Analysis]:
    records = (importlib.import_module(f"jagswrap.{folder}").ANALYSIS for folder in FOLDERS)
    return {record.name: record for record in records}


def analysis_of(kind: str) -> Analysis:
    return analyses().get(kind) or analyses()[kind.rpartition("-")[0]]


def commands() -> dict[str, Analysis]:
    return {name: one for name, one in analyses().items() if one.function}


def steps() -> dict[str, Analysis]:
    return {name: one for name, one in analyses().items() if one.is_step}


def makers(keyword: str) -> list[str]:
    """The kinds of result that an option takes."""
    return [name for name, one in analyses().items() if keyword in one.gives]


def on_page() -> dict[str, OnPage]:
    return {name: one.on_page for name, one in analyses().items() if one.on_page}


def from_tables() -> dict[str, FromTable]:
    return {name: one.from_table for name, one in analyses().items() if one.from_table}
