"""A headline, and the phrases that every kind uses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text
from jagswrap.core.wording import listed, number

MOST_LISTED = 3

type Row = dict[str, Any]


@dataclass(frozen=True)
class Headline:
    sentences: Sequence[Text]  # those that state an assumption are messages of that level
    rows: Sequence[Row] = ()  # the estimates that it speaks of
    main: int = 0  # the place of the sentence that has the number to quote
    advice: Sequence[Text] = ()  # what to run next, which a study leaves out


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


def stated(row: Row, interval: str = "") -> str:
    """As in `6.8 years (95% credible interval 4.3 to 8.9)`. Only the first figure names it."""
    is_proportion = str(row["unit"]).startswith("proportion")
    unit = "" if is_proportion or not row["unit"] else f" {row['unit']}"
    middle, lower, upper = (
        number(100 * row[name]) + "%" if is_proportion else number(row[name])
        for name in ("estimate", "lower", "upper")
    )
    if math.isnan(row["lower"]) or math.isnan(row["upper"]):
        return middle + unit
    return f"{middle}{unit} ({f'{interval} {lower}'.lstrip()} to {upper})"


def for_each_group(rows: Sequence[Row], interval: str = "") -> str:
    def of_group(row: Row, first: bool) -> str:
        group = row["case"].rpartition("/")[0]
        return stated(row, interval * first) + (f" for {group}" if group else "")

    if len(rows) <= MOST_LISTED:
        return listed([of_group(row, row is rows[0]) for row in rows])
    lowest, *_, highest = sorted(rows, key=lambda row: row["estimate"])
    return f"between {of_group(lowest, True)} and {of_group(highest, False)}"


def with_meanings(
    findings: Findings, case: str, meanings: Mapping[str, str]
) -> list[tuple[Row, str]]:
    """For a study's table: one case's rows, in every group, whose quantities have a meaning."""
    rows = (row for row in findings.rows if row["case"].rpartition("/")[2] == case)
    return [(row, meanings[row["quantity"]]) for row in rows if row["quantity"] in meanings]
