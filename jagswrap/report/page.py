"""A result as sections of text, tables and figures, for the terminal and HTML alike."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, Text
from jagswrap.core.wording import in_words, number
from jagswrap.report.headline import Headline
from jagswrap.report.terms import Terms
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

type Files = dict[str, Callable[[], str | bytes]]  # by name, with what makes the contents


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    size: tuple[float, float]  # inches
    draw: Callable[["Figure"], None]
    shows: str = ""  # all that it depends on, if it is worth finding again and not redrawing


@dataclass
class Section:
    title: str
    text: Sequence[Text] = field(default_factory=list)
    table: pd.DataFrame | None = None  # of text, ready to show
    picture: Picture | None = None
    in_terminal: bool = False  # when all is asked for, or if the headline has no lines
    listings: dict[str, str] = field(default_factory=dict)  # text files to link to and show
    excerpts: dict[str, str] = field(default_factory=dict)  # as in Findings; beside the table
    messages: list[Message] = field(default_factory=list)  # listed at its end
    supplement: "Sequence[Section]" = ()  # to methods: the detail that a paper has no room for


@dataclass
class Page:
    title: str
    sections: list[Section]
    headline: Headline = field(default_factory=Headline)
    files: Files = field(default_factory=dict)  # further ones
    folders: dict[str, str] = field(default_factory=dict)  # of a study's steps, by their names

    @property
    def methods(self) -> Section | None:
        return next((section for section in self.sections if section.supplement), None)

    @property
    def pictures(self) -> list[Picture]:
        return [section.picture for section in self.sections if section.picture]

    @property
    def of_answer(self) -> list[Section]:
        return [] if self.headline.lines else [one for one in self.sections if one.in_terminal]

    @property
    def folded(self) -> list[Section]:
        return [one for one in self.sections if self.headline.lines or not one.in_terminal]

    @property
    def for_paper(self) -> list[str]:
        table = [name for name in self.files if name == "parameters.docx"]
        return [*table, *(["methods.txt", "supplement.docx"] if self.methods else [])]


def fixed(value: float, spec: str) -> str:
    no_minus_zero = "+z" + spec[1:] if spec.startswith("+") else "z" + spec
    return "" if math.isnan(value) else format(value, no_minus_zero)


def interval(lower: float, upper: float, show: Callable[[float], str] = number) -> str:
    if math.isnan(lower) and math.isnan(upper):
        return ""
    return f"({show(lower) or '–'}, {show(upper) or '–'})"


def percent(proportion: float) -> str:
    return fixed(100 * proportion, ".1f")


def formatted(frame: pd.DataFrame, columns: dict[str, str | Callable[[Any], str]]) -> pd.DataFrame:
    """A table of text from a column name or a function of the row. Blank columns are dropped."""
    rows = list(frame.itertuples(index=False))
    cells = {
        title: [cell(row) if callable(cell) else str(getattr(row, cell)) for row in rows]
        for title, cell in columns.items()
    }
    return pd.DataFrame({title: column for title, column in cells.items() if any(column)})


def is_numeric(cells: pd.Series) -> bool:
    return all(re.fullmatch(r"[-+<(]?([\d.,e%!)–\-+ (]|to)*", cell) for cell in cells)


def digits_for(estimate: float, lower: float, upper: float) -> int:
    """Three digits, or as many as it takes to tell the ends of a narrow interval apart."""
    width = upper - lower
    if not (0 < width < math.inf and 0 < abs(estimate) < math.inf):
        return 3
    return min(10, max(3, 2 + math.floor(math.log10(abs(estimate) / width))))


def _digits(row: Any) -> int:
    return digits_for(row.estimate, row.lower, row.upper)


def estimates_table(estimates: pd.DataFrame, terms: Terms, named: bool = True) -> pd.DataFrame:
    """Unless `named`, the section's title says what the rows are estimates of."""
    return formatted(
        estimates,
        {
            **terms.columns(estimates["case"], named),
            "Quantity": lambda row: terms.quantity(row.quantity),
            "Estimate": lambda row: number(row.estimate, _digits(row)),
            terms.interval: lambda row: interval(
                row.lower, row.upper, lambda end: number(end, _digits(row))
            ),
            "Unit": lambda row: row.unit if isinstance(row.unit, str) else "",
            "MC error": lambda row: number(row.mcse, 1),
        },
    )


def diagnostics_section(findings: Findings, terms: Terms) -> Section:
    rows = findings[schema.DIAGNOSTICS]
    table = formatted(
        rows,
        {
            **terms.columns(rows["case"]),
            "Quantity": lambda row: terms.quantity(row.quantity),
            "SD": lambda row: number(row.sd),
            "MC error": lambda row: number(row.mcse, 2),
            "Bulk ESS": lambda row: fixed(row.ess, ",.0f"),
            "Tail ESS": lambda row: fixed(row.ess_tail, ",.0f"),
            "R-hat": lambda row: fixed(row.rhat, ".3f"),
        },
    )
    text = (
        f"These come from ArviZ. R-hat should be under {MOST_RHAT}, and each effective sample size "
        f"(ESS) over {LEAST_ESS}. MC error is the Monte Carlo standard error of the estimate. A "
        "single chain is compared with itself in halves."
    )
    return Section("Diagnostics", [text], table)


def settings_section(findings: Findings) -> Section:
    items = {**findings.settings, **findings.versions}
    items.pop("study_text", None)
    hashes = dict(items.pop("inputs", {})) | {
        run.job.model_name: run.job.model_hash for run in findings.runs.values()
    }
    shown = {
        in_words(name.replace("stay_", "duration_")): ", ".join(map(str, value))
        if isinstance(value, list)
        else str(value)
        for name, value in items.items()
        if value not in (None, [])
    }
    shown |= {f"SHA-256 of {name}": sha256[:16] for name, sha256 in hashes.items()}
    table = pd.DataFrame({"Setting": list(shown), "Value": list(shown.values())})
    return Section("Settings and versions", table=table)
