"""How far other assumptions would move the answers, as a table and as a plot."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from jagswrap.core.messages import Text
from jagswrap.core.wording import capitalised
from jagswrap.report.answer import concerns, subject
from jagswrap.report.drawing import colour, shortened
from jagswrap.report.headline import Headline
from jagswrap.report.page import Picture, Section, formatted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DRAWN = 10
FIGURE = "sensitivity"


class Change(NamedTuple):
    """How far an answer moves under another assumption."""

    group: str
    assumption: Text
    quantity: str
    change: float  # as a proportion


def sensitivity_table(rows: pd.DataFrame) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Result": "input",
        "Group": "group",
        "If instead": "assumption",
        "Quantity": "quantity",
        "Change": lambda row: f"{row.change:+z.0%}",
    }
    return formatted(rows, columns)


def _about(row: Any) -> list[str]:
    return [part for part in (row.input, row.group) if part not in ("", "pooled")]


def _draw(figure: Figure, rows: list[Any], headline: Headline) -> None:
    axes, percents = figure.subplots(), [100 * row.change for row in rows]
    places = range(len(rows))
    bars = axes.barh(places, percents, 0.55, color=[colour(value < 0) for value in percents])
    axes.bar_label(bars, [f"{value:+z.0f}%".replace("-", "−") for value in percents], padding=2)
    names = []
    for row in rows:
        whose = shortened(subject(_about(row), headline), 28)
        moved = f"{whose}: {row.quantity}" if whose else capitalised(row.quantity)
        words = row.assumption.partition(" (")[0]  # without any option
        condition = f"if {words[:1].lower()}{words[1:]}"
        names.append(f"{moved}\n{textwrap.shorten(condition, 60, placeholder='…')}")
    axes.set_yticks(places, names)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color="black", linewidth=0.7)
    low, high = min(0, *percents), max(0, *percents)
    room = 0.28 * (high - low) or 1  # for the bars' labels
    axes.set(xlim=(low - room, high + room), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlabel("Change in the estimate (%)")


def sensitivity_sections(
    changes: pd.DataFrame, headline: Headline, drawn: pd.DataFrame | None = None
) -> list[Section]:
    """The table has all the `changes`. The plot has those, or those `drawn`, of the answer."""
    rows = [
        row
        for row in (changes if drawn is None else drawn).dropna(subset="change").itertuples()
        # A pooled result's other years would only repeat its rows.
        if not row.group.startswith("year/")
        and any(concerns(_about(row), line) for line in headline.lines if not line.is_assumed)
    ]
    if not rows:
        return []
    largest = sorted(rows, key=lambda row: -abs(row.change))[:MOST_DRAWN]
    size = (5.4, 0.6 + 0.38 * len(largest))
    shows = repr([(subject(_about(row), headline), *row[2:]) for row in largest])
    picture = Picture(FIGURE, size, lambda figure: _draw(figure, largest, headline), shows)
    text = (
        "Each row gives the change in an estimate under another assumption, all else being equal."
    )
    if len(rows) > len(largest):
        text += f" The plot has the {MOST_DRAWN} largest."
    table = sensitivity_table(changes.replace({"input": dict(headline.labels)}))
    title = "How far each assumption moves the answer"
    return [Section(title, [text], table, picture, in_terminal=True)]
