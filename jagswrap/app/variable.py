"""What happens in one variable's panel: checking each edit, and fitting."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from htmltools import TagChild, TagList, tags
from shiny import Inputs, Outputs, Session, module, reactive, render, ui

from jagswrap.app import views
from jagswrap.app.form import Form
from jagswrap.app.helper import Helper
from jagswrap.app.messages import Fault
from jagswrap.app.questions import COLUMNS, FIGURES, QUESTIONS
from jagswrap.app.replies import Opened
from jagswrap.app.work import Work


@dataclass(frozen=True)
class Variable:
    form: Callable[[], Form]
    is_fitted: Callable[[], bool]  # as it now stands


def _tidied(text: object) -> str:
    return " ".join(str(text or "")[: views.LONGEST_TEXT].split())


def _entered(input: Inputs, first: Form) -> Form:
    rows = [[_tidied(cell) for cell in row[: len(COLUMNS)]] for row in input.rows()]
    rows = rows[: views.MOST_ROWS]
    while rows and not any(rows[-1]):
        rows.pop()
    values = {key: _tidied(input[key]()) for key in (*FIGURES, *QUESTIONS)}
    is_edited = rows != list(first.rows) or any(
        values[key] != first.values[key] for key in FIGURES if first.values.get(key)
    )
    origin = f"{first.origin}, edited" if is_edited and first.values else first.origin
    return replace(
        first, variable=_tidied(input.variable()), rows=rows, values=values, origin=origin
    )


def _place(fault: Fault) -> str:
    if fault.field in QUESTIONS:
        return fault.field
    return "figures" if fault.field in FIGURES else "grid"


@module.server
def variable_server(
    input: Inputs,
    output: Outputs,
    session: Session,
    helper: Helper,
    opened: Opened,
    remove: Callable[[], None],
) -> Variable:
    checking, drawing = Work(helper, session), Work(helper, session)
    fitting = Work(helper, session, "fitting")
    last_tried: reactive.Value[Form | None] = reactive.value(None)
    last_answer: reactive.Value[Any] = reactive.value(None)

    @reactive.calc
    def form() -> Form:
        return _entered(input, opened.form)

    def is_fitted() -> bool:
        return last_answer() is not None and last_answer().form == form()

    def fault_of_fit() -> Fault | None:
        return fitting.fault if last_tried() == form() else None

    @reactive.effect
    def check_each_edit() -> None:
        if form().is_empty:
            checking.outcome.set(None)
        else:
            checking.start("check", form())

    @reactive.effect
    @reactive.event(checking.outcome)
    def suggest_the_kind() -> None:
        if checking.value and checking.value.kind and not input.kind():
            ui.update_select("kind", selected=checking.value.kind)

    @reactive.effect
    def draw_the_page() -> None:
        if opened.pages and input.shown_page() in range(1, opened.pages + 1):
            drawing.start("page_picture", opened.source, int(input.shown_page()))

    @reactive.effect
    @reactive.event(input.fit)
    def fit() -> None:
        last_tried.set(form())
        fitting.outcome.set(None)
        fitting.start("fit", form())

    @reactive.effect
    def keep_the_answer() -> None:
        if fitting.value:
            last_answer.set(fitting.value)

    @reactive.effect
    @reactive.event(input.remove)
    def leave() -> None:
        fitting.cancel()
        remove()

    def show_faults_at(place: str) -> None:
        @output(id=f"{place}_fault")
        @render.ui
        def _() -> TagChild:
            found = fault_of_fit() or checking.fault
            return views.fault(found) if found and _place(found) == place else None

    for place in ("grid", "figures", *QUESTIONS):
        show_faults_at(place)

    @render.text
    def label() -> str:
        return form().title

    @render.ui
    def checked() -> TagChild:
        found = checking.value
        return found and TagList(
            views.bar_chart(found.table["strata"]), views.messages(found.messages)
        )

    @render.ui
    def page_picture() -> TagChild:
        png = drawing.value
        return views.picture(png, "The page of the PDF") if png else views.fault(drawing.fault)

    @render.ui
    def answer() -> TagChild:
        if fault := fault_of_fit():
            return views.fault(Fault(f"This was not fitted. {fault.text}"))
        if last_answer() is None:
            return None
        shown = views.answer(last_answer())
        if is_fitted():
            return tags.div(shown, class_="answer")
        changed = "You have changed something since this answer. Fit again."
        return TagList(tags.p(changed, class_="warning"), tags.div(shown, class_="outdated"))

    return Variable(form, is_fitted)
