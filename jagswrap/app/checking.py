"""Read a grid as a fit would, and find what holds a step back before the study is run."""

import functools
import re
import statistics
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.app.form import FIGURES, FIRST_ROW, Form
from jagswrap.app.kept import Kept, base_name
from jagswrap.app.messages import Fault, PageVoice
from jagswrap.app.study_text import Written
from jagswrap.core.analysis import from_tables, on_page
from jagswrap.core.errors import JagswrapError
from jagswrap.core.messages import message
from jagswrap.inputs.tables.headings import is_age
from jagswrap.studies.draft import kind_of

_FILE = "grid.csv"
_VOICE = PageVoice([*FIGURES, "unit", "recall", "design_effect", "edges"], files={_FILE: ""})
# Whether these apply depends on the kind of step, which `read_table` is not told.
_OF_THE_KIND = ("read.unit-assumed", "read.ages")
_DISAGREEMENTS = ("tables.weighted", "tables.misprint", "tables.percentages-contradict")


@dataclass(frozen=True)
class Checked:
    fault: Fault | None = None
    strata: list[dict[str, Any]] = field(default_factory=list)
    kind: str | None = None  # that its heading suggests
    cautions: list[str] = field(default_factory=list)


def check_step(step: Written, form: Form) -> Checked:
    asks_unit = step.kind in from_tables() and "unit" in on_page()[step.kind].questions
    unit, n = step.values.get("unit") if asks_unit else None, step.values.get("n")
    if step.kind in from_tables() and is_age(form.variable):
        return Checked(Fault.said("app.ages"))
    return _check(form, str(unit or ""), str(n or ""), asks_unit)


@functools.lru_cache(512)
def _check(form: Form, unit: str, n: str, asks_unit: bool) -> Checked:
    if form.is_empty:
        return Checked(Fault.said("app.empty-grid", is_to_do=True))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, _FILE)).write_text(form.as_csv(), "utf-8-sig")
        try:
            read = findings_of(jagswrap.read_table(path, unit=unit or None, n=n or None))
        except JagswrapError as error:
            cause = error.message.values.get("fault", error.message).values.get("cause")
            if getattr(cause, "id", None) in _DISAGREEMENTS:
                return Checked(_disagreement(form))
            return Checked(Fault.of(error.message, _VOICE))
    table, said = read.as_read[0], [one for one in read.said if one.id not in _OF_THE_KIND]
    kind = kind_of(table, is_alone=False)
    if not form.is_weighted and any(one.id in _DISAGREEMENTS for one in said):
        return Checked(_disagreement(form), kind=kind)
    if asks_unit and not table["unit"]:
        said.append(message("app.unit-assumed"))
    # A row that is in the grid and not in the chart needs its reason in plain sight.
    shown = (one for one in said if one.is_caution or any(at.value for at in one.named("place")))
    return Checked(None, table["strata"], kind, [_VOICE.say(replace(x, about=())) for x in shown])


def _disagreement(form: Form) -> Fault:
    """At the row that is furthest from the total which most rows imply."""
    pairs = {
        number: (float(row[1]), float(text))
        for number, row in enumerate(form.rows, FIRST_ROW)
        if row[1].isdecimal()
        and re.fullmatch(r"\d+\.?\d*", text := row[2].replace(",", ".").rstrip("% "))
    }
    totals = [count / percent for count, percent in pairs.values() if percent]
    if not any(totals):
        return Fault.said("app.disagree", row=None)
    usual, people = statistics.median(totals), sum(count for count, _ in pairs.values())
    row = max(pairs, key=lambda number: abs(pairs[number][0] - usual * pairs[number][1]))
    count, percent = pairs[row]
    found = Fault.said("app.disagree", row=row, count=count, crude=count / people, percent=percent)
    return replace(found, row=row)


def held_back(kept: Kept, step: Written) -> Fault | None:
    """Why the page will not run a step, whatever the study would make of it."""
    for key, path in kept.missing(step):
        return Fault.said("app.file-needed", key, name=base_name(path))
    if (form := kept.form_of(step)) is None:
        return None
    notes = kept.notes_on(step.name)
    if notes.refusal and notes.is_in_doubt_as_read(form.numbers):
        return Fault(notes.refusal)
    if fault := check_step(step, form).fault:
        return fault
    return None if notes.is_kind_known else Fault.said("app.kind-needed", "kind", is_to_do=True)
