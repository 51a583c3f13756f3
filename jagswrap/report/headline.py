"""What an analysis puts first: the few estimates to use, and what a reviewer would ask of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text
from jagswrap.core.units import MONTHS
from jagswrap.core.wording import number

type Row = dict[str, Any]


@dataclass(frozen=True)
class Line:
    """A row of the answer."""

    what: str  # as it would stand within a sentence
    row: Row  # with an estimate, its lower and upper limits, and a unit
    about: tuple[str, ...] = ()  # its step and its group, as a message has them
    name: str = ""  # in a transmission model
    distribution: str = ""
    source: str = ""
    is_assumed: bool = False
    basis: str = ""  # the estimate from which a parameter was made
    status: str = ""  # in a study: estimated, assumed or derived
    has_own_name: bool = False  # its step gives it, so what is said of a model is not about it
    heading: str = ""  # over its part of the table
    depends_on: tuple[str, ...] = ()  # other steps, whose cautions bear on it too


@dataclass(frozen=True)
class Headline:
    """With no lines, the answer is its sentences and the page's sections for the terminal."""

    sentences: Sequence[Text] = ()
    rows: Sequence[Row] = ()  # those that the JSON names, which are released
    lines: Sequence[Line] = ()
    interval: str = "95% interval"
    assumptions: Sequence[Text] = ()  # for the report
    needs_names: bool = False  # the model has names of its own, by which a reader sets the values
    labels: Mapping[str, str] = field(default_factory=dict)  # of a study's steps, by their names


def rows_of(findings: Findings, case: str, quantity: str) -> list[Row]:
    """In every group."""
    return [
        row
        for row in findings.rows
        if row["quantity"] == quantity and row["case"].rpartition("/")[2] == case
    ]


def row_of(findings: Findings, case: str, quantity: str) -> Row | None:
    rows = (row for row in findings.rows if (row["case"], row["quantity"]) == (case, quantity))
    return next(rows, None)


def with_meanings(
    findings: Findings, case: str, meanings: Mapping[str, str]
) -> list[tuple[Row, str]]:
    """One case's rows, in every group, whose quantities have a meaning."""
    rows = (row for row in findings.rows if row["case"].rpartition("/")[2] == case)
    return [(row, meanings[row["quantity"]]) for row in rows if row["quantity"] in meanings]


def lines_of(findings: Findings, case: str, words: Mapping[str, str]) -> list[Line]:
    """Group by group, with the quantities in the order of `words`."""
    by_case: dict[str, dict[str, Row]] = {}
    for row, _ in with_meanings(findings, case, words):
        by_case.setdefault(row["case"], {})[row["quantity"]] = row
    return [
        Line(what, rows[quantity], tuple(filter(None, [name.rpartition("/")[0]])))
        for name, rows in by_case.items()
        for quantity, what in words.items()
        if quantity in rows
    ]


def assumed_line(what: str, value: float, unit: str, distribution: str = "") -> Line:
    row = {"estimate": value, "lower": math.nan, "upper": math.nan, "unit": unit}
    return Line(
        what, row, distribution=distribution, source="Assumed", is_assumed=True, status="assumed"
    )


def assumed_span(what: str, low: float, high: float, on_log_scale: bool = False) -> Line:
    """From its ends in months, which may be equal."""
    unit = "years" if high >= 24 else "months" if high >= 1 else "days"
    low, high = low / MONTHS[unit], high / MONTHS[unit]
    middle = math.sqrt(low * high) if on_log_scale else (low + high) / 2
    family = "log-uniform" if on_log_scale else "uniform"
    distribution = f"{family}(min {low:.4g}, max {high:.4g})" if low < high else ""
    return assumed_line(what, middle, unit[:-1] if math.isclose(middle, 1) else unit, distribution)


def stated(row: Row, interval: str = "") -> str:
    """As in `6.8 years (95% credible interval 4.3 to 8.9)`."""
    is_proportion = str(row["unit"]).startswith("proportion")
    unit = "" if is_proportion or not row["unit"] else f" {row['unit']}".replace(" %", "%")
    middle, lower, upper = (
        number(100 * row[name]) + "%" if is_proportion else number(row[name])
        for name in ("estimate", "lower", "upper")
    )
    if math.isnan(row["lower"]) or math.isnan(row["upper"]):
        return middle + unit
    return f"{middle}{unit} ({f'{interval} {lower}'.lstrip()} to {upper})"
