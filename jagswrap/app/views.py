"""Pieces of HTML. Text is given to tags as their children, so htmltools escapes all of it."""

import base64
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
from htmltools import Tag, TagChild, TagList, tags

from jagswrap.app.messages import Fault, Messages
from jagswrap.app.questions import COLUMNS
from jagswrap.app.replies import Answer

FEWEST_ROWS, MOST_ROWS, LONGEST_TEXT = 4, 61, 200
FIRST_ROW = 2  # as in a spreadsheet, and so in messages, the headings are row 1
_TOO_LARGE = "Those cells do not fit here. Give a whole table to “Or paste a table”, in step 1."


def prose(text: str) -> TagList:
    parts = re.split(r"`([^`]+)`", text)
    return TagList(*(tags.code(part) if at % 2 else part for at, part in enumerate(parts)))


def fault(found: Fault | None) -> Tag | None:
    return tags.p(prose(found.text), class_="fault", role="alert") if found else None


def messages(found: Messages, title: str = "Notes") -> TagList:
    warnings = [
        tags.p(tags.strong("Warning: "), prose(text), class_="warning") for text in found.warnings
    ]
    notes = tags.details(tags.summary(f"{title} ({len(found.notes)})"), listed(found.notes))
    return TagList(*warnings, notes if found.notes else None)


def listed(texts: Sequence[str]) -> Tag:
    return tags.ul(*(tags.li(prose(text)) for text in texts))


def table(frame: pd.DataFrame) -> Tag:
    head = tags.tr(*(tags.th(str(title), scope="col") for title in frame))
    return tags.table(tags.thead(head), _body(frame.to_numpy().tolist()), class_="table table-sm")


def _body(rows: Sequence[Sequence[str]]) -> Tag:
    return tags.tbody(*(tags.tr(*map(tags.td, row)) for row in rows))


def scrolling(content: TagChild, label: str) -> Tag:
    """It takes the focus, so that the arrow keys can scroll it."""
    return tags.div(content, class_="original", tabindex="0", role="region", aria_label=label)


def source_table(rows: Sequence[Sequence[str]]) -> Tag:
    return scrolling(tags.table(_body(rows), class_="table table-sm"), "The source table")


def picture(png: bytes, description: str) -> Tag:
    return tags.img(src="data:image/png;base64," + base64.b64encode(png).decode(), alt=description)


def grid(name: str, rows: Sequence[Sequence[str]]) -> Tag:
    """page.js makes it one input, whose value is a list of rows."""
    blank = [[""] * len(COLUMNS)] * max(1, FEWEST_ROWS - len(rows))
    head = tags.tr(*(tags.th(title, scope="col") for title in ("Row", *COLUMNS.values())))
    body = [_grid_row(number, row) for number, row in enumerate([*rows, *blank], FIRST_ROW)]
    return tags.div(
        tags.table(tags.thead(head), tags.tbody(*body)),
        tags.button("Add a row", type="button", class_="btn btn-sm btn-outline-secondary add-row"),
        tags.p(_TOO_LARGE, class_="fault", role="alert", hidden=True),
        id=name,
        class_="grid-input",
        data_most_rows=MOST_ROWS,
    )


def _grid_row(number: int, cells: Sequence[str]) -> Tag:
    fields = (
        tags.input(
            type="text",
            value=cell,
            maxlength=LONGEST_TEXT,
            aria_label=f"{title}, row {number}",
            data_shiny_no_bind_input=True,
        )
        for title, cell in zip(COLUMNS.values(), cells, strict=True)
    )
    return tags.tr(tags.th(str(number), scope="row"), *map(tags.td, fields))


def bar_chart(strata: Sequence[dict[str, Any]]) -> Tag | None:
    if not strata:
        return None
    highest = max(one["share"] for one in strata)
    bars = [
        tags.div(
            tags.span(one["label"]),
            tags.span(tags.span(style=f"width: {100 * one['share'] / highest:.1f}%"), class_="bar"),
            tags.span(f"{one['share']:.1%}"),
        )
        for one in strata
    ]
    return tags.figure(tags.figcaption("The table as it will be fitted"), *bars, class_="chart")


def answer(found: Answer) -> TagList:
    changes, (main, *others) = found.sensitivities, found.sentences
    return TagList(
        tags.div(tags.p(tags.strong(main)), *map(tags.p, others), class_="headline"),
        messages(Messages(found.messages.warnings)),
        table(found.estimates),
        tags.div(
            tags.div(tags.h4("The fit"), picture(found.figure, "Fitted and reported proportions")),
            tags.div(
                tags.h4("The assumptions"),
                listed([*found.assumptions, *found.messages.notes]),
                None if changes is None else table(changes),
            ),
            class_="side-by-side",
        ),
    )


def work(name: str, cancel: Tag) -> Tag:
    """Progress and the button that cancels. page.js shows it while the work goes on."""
    bar = tags.progress(max="100", aria_label="Progress")
    return tags.div(bar, tags.span(role="status"), cancel, id=name, class_="work", hidden=True)
