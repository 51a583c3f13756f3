"""What happens in one browser tab. Each has its own folder and helper, which end with it."""

import itertools
import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from htmltools import TagChild, TagList, tags
from shiny import Inputs, Outputs, Session, reactive, render, ui

from jagswrap.app import layout, views
from jagswrap.app.helper import Helper
from jagswrap.app.messages import Fault
from jagswrap.app.questions import READING
from jagswrap.app.replies import Entry, Opened, Source
from jagswrap.app.variable import Variable, variable_server
from jagswrap.app.work import Work
from jagswrap.inputs.tables.layout.sheets import MOST_DOCUMENT_MEGABYTES

MOST_TABS, MOST_VARIABLES = 8, 30  # each tab's helper holds about 250 MB
_PASTED = "the pasted table"
_helpers: set[Helper] = set()


def open_tab(input: Inputs, output: Outputs, session: Session) -> None:
    if len(_helpers) >= MOST_TABS:
        crowded = Fault(f"jagswrap is open in {MOST_TABS} tabs. Close one, and reload this.")
        output(id="refusal")(render.ui(lambda: views.fault(crowded)))
        return
    _helpers.add(helper := Helper())

    def close() -> None:
        _helpers.remove(helper)
        helper.close()

    session.on_ended(close)
    opening = Work(helper, session)
    variables: reactive.Value[dict[str, Variable]] = reactive.value({})
    _take_sources(input, session, helper, opening)
    _open_variables(session, helper, opening, variables)
    _offer_downloads(input, output, Work(helper, session, "making"), variables)


def _label(entry: Entry) -> str:
    name = ", ".join(filter(None, [entry.variable or "The table", entry.group]))
    placed = f"{name} ({entry.place})" if entry.place else name
    return f"{placed}: not read" if entry.reading is None else placed


def _take_sources(input: Inputs, session: Session, helper: Helper, opening: Work) -> None:
    reading = Work(helper, session, "reading")
    refused: reactive.Value[Fault | None] = reactive.value(None)
    numbers = itertools.count(1)

    def read(source: Source) -> None:
        options = {key: value for key in READING if (value := input[key]())}
        refused.set(None)
        reading.start("list_variables", replace(source, options=options))

    @reactive.effect
    @reactive.event(input.file)
    def take_file() -> None:
        upload = input.file()[0]
        # Of the user's name for it, only a plain extension reaches the disk.
        suffix = re.search(r"\.[A-Za-z0-9]{1,8}$|$", upload["name"])
        path = f"source-{next(numbers)}{suffix[0] if suffix else ''}"
        shutil.move(upload["datapath"], helper.folder / path)
        read(Source(path, " ".join(upload["name"][-views.LONGEST_TEXT :].split())))

    @reactive.effect
    @reactive.event(input.too_large)
    def refuse_file() -> None:
        limit = f"is larger than the limit of {MOST_DOCUMENT_MEGABYTES} MB"
        refused.set(
            Fault(f"{input.too_large()} {limit}. Print the pages that you need to a new PDF.")
        )

    @reactive.effect
    @reactive.event(input.read_pasted)
    def take_pasted() -> None:
        path = f"source-{next(numbers)}.txt"
        Path(helper.folder, path).write_text(input.pasted(), "utf-8", errors="replace")
        read(Source(path, _PASTED))

    @reactive.effect
    @reactive.event(input.example)
    def take_example() -> None:
        reading.start("example")

    @reactive.effect
    @reactive.event(input.read_again)
    def read_again() -> None:
        if reading.value:
            read(reading.value.source)

    @reactive.effect
    @reactive.event(input.type)
    def type_a_table() -> None:
        opening.start("open_variable", reading.value, None)

    @reactive.effect
    @reactive.event(input.open)
    def open_the_chosen() -> None:
        opening.start("open_variable", reading.value, reading.value.entries[int(input.entry())])

    @reactive.effect
    def open_the_only_one() -> None:
        if (listing := reading.value) and len(listing.entries) == 1:
            opening.start("open_variable", listing, listing.entries[0])

    def fault_at(is_pasted: bool) -> TagChild:
        listing = reading.value
        if listing and listing.fault and (listing.source.name == _PASTED) == is_pasted:
            text = listing.fault.text
            return views.fault(Fault(text[0].upper() + text[1:] if is_pasted else text))
        return None

    @render.ui
    def file_fault() -> TagChild:
        return views.fault(refused() or reading.fault) or fault_at(is_pasted=False)

    @render.ui
    def pasted_fault() -> TagChild:
        return fault_at(is_pasted=True)

    @render.ui
    def choice() -> TagChild:
        listing = reading.value
        if not listing:
            return tags.p("The variables of your table will be listed here.", class_="help")
        if not listing.entries:
            advice = 'No variable could be read. "Type a table" opens an empty one beside it.'
            return TagList(tags.p(advice), views.messages(listing.messages))
        several = views.messages(listing.messages) if len(listing.entries) > 1 else None
        return TagList(layout.choice(list(map(_label, listing.entries))), several)


def _open_variables(
    session: Session, helper: Helper, opening: Work, variables: reactive.Value[dict[str, Variable]]
) -> None:
    names: Iterator[str] = (f"variable{number}" for number in itertools.count(1))

    def add(name: str, opened: Opened) -> None:
        def remove() -> None:
            ui.remove_nav_panel("variables", name, session=session)
            variables.set({key: one for key, one in variables().items() if key != name})

        panel = ui.nav_panel(
            layout.variable_label(name), layout.variable_panel(name, opened), value=name
        )
        ui.insert_nav_panel("variables", panel, select=True)
        variables.set(variables() | {name: variable_server(name, helper, opened, remove)})

    @reactive.effect
    @reactive.event(opening.outcome)
    def open_it() -> None:
        fault = opening.fault
        if len(variables()) >= MOST_VARIABLES:
            fault = Fault(f"A page may hold {MOST_VARIABLES} variables. Remove one first.")
        if fault:
            ui.notification_show(fault.text, type="error", duration=None)
        else:
            add(next(names), opening.value)


def _offer_downloads(
    input: Inputs, output: Outputs, making: Work, variables: reactive.Value[dict[str, Variable]]
) -> None:
    def contents() -> tuple[Any, ...]:
        forms = [one.form() for one in variables().values() if one.is_fitted()]
        return forms, input.title().strip(), input.source().strip(), input.target()

    @reactive.effect
    @reactive.event(input.make)
    def make() -> None:
        making.outcome.set(None if contents()[0] else Fault("Fit at least one variable first."))
        if contents()[0]:
            making.start("report", *contents())

    @render.ui
    def included() -> TagChild:
        left_out = "is left out until you fit it as it now stands"
        return views.listed(
            [
                f"{one.form().title} {'is included' if one.is_fitted() else left_out}."
                for one in variables().values()
            ]
        )

    @render.ui
    def made() -> TagChild:
        if not (report := making.value):
            return views.fault(making.fault)
        if report.contents != contents():
            return tags.p("You have changed something. Make the report again.", class_="warning")
        advice = "To repeat it, unzip the study and run `jagswrap study study.toml`."
        return TagList(
            layout.downloads(),
            tags.p(views.prose(advice), class_="help"),
            views.messages(report.messages),
            views.table(report.parameters),
        )

    def offer(name: str) -> None:
        @output(id=name.partition(".")[0])
        @render.download_button(filename=name)
        def _() -> Iterator[bytes]:
            yield making.value.files[name]

    for name in layout.DOWNLOADS:
        offer(name)
