"""Fill the page's templates. Jinja escapes all that a user or a file gave."""

import functools
import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from jagswrap.app import form as grids
from jagswrap.app.checking import check_step, held_back
from jagswrap.app.editing import step_named
from jagswrap.app.fields import OTHERS, Field, fields_of
from jagswrap.app.form import Form
from jagswrap.app.kept import Kept, base_name
from jagswrap.app.labels import labels_of
from jagswrap.app.messages import READING, Fault
from jagswrap.app.notes import StepNotes
from jagswrap.app.study_text import Written
from jagswrap.app.tab import Tab
from jagswrap.core.analysis import Question, analyses, on_page
from jagswrap.inputs.tables.layout.sheets import MOST_MEGABYTES
from jagswrap.studies.options import PARAMETERS

FEWEST_ROWS = 4


def _prose(text: str) -> Markup:
    parts = enumerate(re.split(r"`([^`]+)`", text))
    return Markup().join(
        Markup("<code>{}</code>").format(x) if at % 2 else escape(x) for at, x in parts
    )


@functools.cache
def _templates() -> Environment:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    made = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    made.trim_blocks = made.lstrip_blocks = True
    made.filters["prose"] = _prose
    made.globals |= {"grids": grids, "Question": Question, "Field": Field, "READING": READING}
    # A browser cuts longer text short, and what is left is still too long for the reader.
    made.globals |= {"PARAMETERS": PARAMETERS, "LONGEST_PASTE": MOST_MEGABYTES * 1_000_000 + 1}
    return made


def refusal(fault: Fault) -> str:
    return (
        _templates().from_string("<main><p class=fault>{{ text }}</p></main>").render(vars(fault))
    )


def page(tab: Tab, last_action: int) -> str:
    shown = {
        "tab": tab,
        "last_action": last_action,
        "studies": {name: tab.shelf.title(name) for name in tab.shelf.names()},
        "files": f"studies/{tab.desk.folder.name}",
    }

    def filled(**more: Any) -> str:
        template = _templates().get_template("page.html")
        return template.render(
            shown | more, address=urlencode(tab.address), refused=tab.faults + faults
        )

    with tab.catching() as faults:
        return filled(**_of_study(tab, tab.kept()))
    return filled(kept=None)


def _of_study(tab: Tab, kept: Kept) -> dict[str, Any]:
    if tab.step not in (*kept.steps, PARAMETERS):
        tab.step = ""
    if tab.source not in kept.notes.sources:
        tab.source = ""
    desk, steps = tab.desk, kept.steps
    is_current = desk.answered == kept.stamp
    faults = {name: one for name, one in desk.answer.faults.items() if name in (*steps, "")}
    if not desk.answer.rows:  # then the model's only fault may be that it has nothing yet
        faults = {name: one for name, one in faults.items() if name != PARAMETERS or one.field}
    labels, missing = labels_of(kept), (kept.missing(step) for step in steps.values())
    shown = {
        "kept": kept,
        "labels": labels,
        "answer": desk.answer,
        "is_current": is_current,
        "faults": faults,
        "unfitted": [name for name in desk.answer.unfitted if name in steps],
        "missing": list(dict.fromkeys(base_name(path) for own in missing for _, path in own)),
        "model": on_page()[PARAMETERS].questions["target"].choices.get(_target(kept)),
        "kinds": {kind: one for kind, one in on_page().items() if kind != PARAMETERS},
        "own_kinds": [kind for kind in on_page() if analyses()[kind].own_name],
        "names": [row.in_formulas for row in desk.answer.rows if row.in_formulas],
        "is_at_a_formula": tab.step in steps
        and analyses()[steps[tab.step].kind].own_name == "derived",
    }
    if tab.source:
        return shown | _of_source(tab, kept)
    if tab.step:
        step = step_named(kept, tab.step)
        fault = held_back(kept, step) or (faults.get(step.name) if is_current else None)
        return shown | _of_step(kept, step, fault)
    return shown | {"panel": "add"}


def _target(kept: Kept) -> str:
    return str(step_named(kept, PARAMETERS).values.get("target"))


def _of_source(tab: Tab, kept: Kept) -> dict[str, Any]:
    listing = tab.desk.listings.get(tab.source)
    entries = list(enumerate(listing.entries if listing else []))
    asked = kept.steps[tab.step].values if tab.step in kept.steps else {}
    variable, group = (str(asked.get(key, "")).casefold() for key in ("variable", "group"))
    likely = [
        at
        for at, one in entries
        if variable in one.form.variable.casefold() and group in one.form.group.casefold()
        if not one.notes.refusal
    ]
    return {
        "panel": "source",
        "source": kept.notes.sources[tab.source],
        "listing": listing,
        "places": [(place, list(own)) for place, own in groupby(entries, lambda x: x[1].place)],
        "chosen": min(likely, default=0),
        "loses_groups": asked and len({entries[at][1].form.group for at in likely}) > 1,
    }


def _of_step(kept: Kept, step: Written, fault: Fault | None) -> dict[str, Any]:
    analysis, form = analyses()[step.kind], kept.form_of(step)
    shown = {"step": step, "analysis": analysis, "step_fault": fault, "form": form}
    if not analysis.on_page or (step.name in kept.steps and not step.section):
        return shown | {"panel": "fixed"}
    notes = kept.notes.steps.get(step.name, StepNotes())
    files = [
        path for path in dict.fromkeys([*kept.notes.sources, *kept.inputs()]) if _is_data(path)
    ]
    fields = fields_of(step, form is not None, files) if notes.is_kind_known else []
    folds: dict[str, list[Field]] = {"": []}
    for one in sorted(fields, key=lambda one: one.question.fold == OTHERS):
        folds.setdefault(one.question.fold, []).append(one)
    shown |= {
        "panel": "step",
        "notes": notes,
        "folds": folds,
        "may_be_grid": _may_be_grid(kept, step),
    }
    if form is None:
        return shown
    return shown | {
        "checked": check_step(step, form),
        "rows": _rows(form, notes, fault),
        "source": kept.notes.sources.get(notes.source),
        "is_of_grid": fault and fault.field not in ("kind", *(one.key for one in fields)),
    }


def _is_data(path: str) -> bool:
    return not path.endswith(".toml") and not path.startswith(("results/", "."))


def _may_be_grid(kept: Kept, step: Written) -> bool:
    """Records cannot be, and a grid has no columns for a follow-up."""
    page, values = analyses()[step.kind].on_page, step.values
    is_file = (
        isinstance(values.get("table"), str) and values["table"] and kept.file(values["table"])
    )
    is_by_category = values.get("after") and not re.search(
        r"\d *(of|/) *\d", str(values.get("left"))
    )
    is_records = values.get("column") or values.get("preset")
    return bool(page and page.takes_grid and is_file and not (is_by_category or is_records))


def _rows(form: Form, notes: StepNotes, fault: Fault | None) -> list[list[tuple[str, str]]]:
    """Each cell's text, and its mark: wrong, edited, unconfirmed or none."""
    length = min(max(FEWEST_ROWS, len(form.rows) + 1, notes.rows_shown), grids.MOST_ROWS)
    rows: Sequence[Sequence[str]] = [*form.rows, *[[""] * len(grids.COLUMNS)] * length][:length]
    odd = notes.odd_row if notes.is_in_doubt_as_read(form.numbers) else None
    if odd is None and fault and fault.row:
        odd = fault.row - grids.FIRST_ROW
    is_unconfirmed = notes.needs_a_check and "counts" in notes.unconfirmed

    def mark(at: int, column: int, text: str) -> str:
        if at == odd and column and text:
            return "wrong"
        read = [row[column - 1] for row in (notes.as_read or [])[:-1]]  # rows may have moved
        if column and text and any(read) and text not in read:
            return "edited"
        return "unconfirmed" if is_unconfirmed and column and text else ""

    return [
        [(text, mark(at, column, text)) for column, text in enumerate(row)]
        for at, row in enumerate(rows)
    ]
