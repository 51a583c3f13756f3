"""The Shiny app. A tab sends each action as one input, and gets the whole page as one output."""

from pathlib import Path
from urllib.parse import parse_qsl

from htmltools import HTMLDependency, Tag, tags
from shiny import App, Inputs, Outputs, Session, reactive, render, ui

from jagswrap.app import views
from jagswrap.app.actions import ACTIONS, follow_reading, take_upload
from jagswrap.app.desk import Desks
from jagswrap.app.kept import Shelf
from jagswrap.app.messages import Fault
from jagswrap.app.tab import Tab
from jagswrap.core.errors import JagswrapError
from jagswrap.inputs.tables.layout.sheets import MOST_DOCUMENT_MEGABYTES

SECONDS_BETWEEN_LOOKS = 0.25
# These need scripts within the page, which its security policy forbids.
_UNUSED = ("bootstrap-datepicker", "shiny-busy-indicators")


def shiny_app(shelf: Shelf, desks: Desks) -> App:
    def open_tab(input: Inputs, output: Outputs, session: Session) -> None:
        with reactive.isolate():
            address = dict(parse_qsl(session.clientdata.url_search().removeprefix("?")))
        try:
            tab = Tab(shelf, desks, address)
        except JagswrapError as error:
            refused = views.refusal(Fault(error.message.text()))
            output(id="page")(render.text(lambda: refused))
            return
        session.on_ended(tab.close)
        _serve(tab, input)

    return App(_shell(), open_tab, static_assets=Path(__file__).with_name("www"))


def _shell() -> Tag:
    most_bytes = MOST_DOCUMENT_MEGABYTES * 1_000_000
    return ui.page_fluid(
        *(HTMLDependency(name, "999") for name in _UNUSED),  # an empty one replaces Shiny's
        ui.head_content(
            tags.link(rel="stylesheet", href="page.css"),
            tags.link(rel="icon", href="data:,"),
            *(tags.script(src=f"{name}.js", defer=True) for name in ("page", "grid", "files")),
        ),
        tags.div(
            tags.strong("jagswrap has stopped, so this page is out of date and takes no edits. "),
            "Your work is kept",
            tags.span(", except perhaps for your last edit", id="last-edit"),
            ". Run ",
            tags.code("jagswrap app"),
            " again, and the page will come back by itself.",
            id="stopped",
            role="alert",
            hidden=True,
        ),
        tags.div(ui.input_file("file", "", multiple=True), data_most_bytes=most_bytes, hidden=True),
        tags.div(id="page"),
        title="jagswrap",
        lang="en",
    )


def _serve(tab: Tab, input: Inputs) -> None:
    # The browser shows a page only if that follows all of the actions that it has sent.
    last_action, changes = reactive.value(0), reactive.value(0)

    @reactive.effect
    @reactive.event(input.action)
    def act() -> None:
        given = input.action()
        with tab.catching() as tab.faults:
            ACTIONS[given["do"]](tab, given)
        last_action.set(given["number"])

    @reactive.effect
    @reactive.event(input.file)
    def upload() -> None:
        """A study comes before the files that it names."""
        tab.faults = []
        for file in sorted(input.file(), key=lambda one: not one["name"].lower().endswith(".toml")):
            with tab.catching() as faults:
                take_upload(tab, Path(file["datapath"]), file["name"])
            tab.faults += faults
            Path(file["datapath"]).unlink(missing_ok=True)
        changes.set(changes() + 1)

    def keep_up() -> object:
        """Start any work that is due. What it returns changes whenever the page should."""
        with tab.catching() as faults:
            if follow_reading(tab, kept := tab.kept()):
                kept = tab.kept()
            tab.desk.keep_up(kept)
            return repr([kept.stamp, kept.notes, tab.moves, tab.desk.changes, tab.shelf.names()])
        return faults

    @reactive.poll(keep_up, SECONDS_BETWEEN_LOOKS)
    def outside_changes() -> None:
        """Those of a helper, another tab or an editor."""

    @render.text
    def page() -> str:
        outside_changes(), changes()
        keep_up()
        return views.page(tab, last_action())
