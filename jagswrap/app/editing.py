"""The changes that the page makes to a study's steps. The caller saves them."""

import copy
import re
from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import Any

from jagswrap.app.checking import check_step
from jagswrap.app.fields import WITH_NO_MODEL, declared_for, parsed
from jagswrap.app.form import MOST_ROWS, Form
from jagswrap.app.kept import Kept, is_inside, write
from jagswrap.app.labels import free_name, is_taken, label_for, labels_of
from jagswrap.app.notes import Removed, StepNotes
from jagswrap.app.sources import Entry
from jagswrap.app.study_text import Section, Written, heading_of
from jagswrap.core.analysis import analyses, from_tables, on_page
from jagswrap.core.errors import refusal
from jagswrap.core.options.declare import Declared, Purpose
from jagswrap.studies.file.reader import LONGEST_NAME, MOST_STEPS
from jagswrap.studies.options import PARAMETERS

TEXTS = ("title", "label", "source", "heading")  # keys that are no option of an analysis
MOST_REMOVED = 10
_EDITED, _UNCHECKED = ", edited", ", unchecked"


def step_named(kept: Kept, name: str) -> Written:
    """[parameters] is written only once it has a key."""
    if name not in (*kept.steps, PARAMETERS, ""):
        raise refusal("app.step-gone")
    return kept.steps.get(name, Written(name, name, {})) if name else kept.text.top


def add_step(kept: Kept, kind: str, words: str = "") -> str:
    if len(kept.steps.keys() - {PARAMETERS}) >= MOST_STEPS:
        raise refusal("app.too-many-steps", most=MOST_STEPS)
    name = free_name(kept, words, kind)
    has_headings = any(step.values.get("heading") for step in kept.steps.values())
    kept.text.insert(Section("\n", heading_of(kind, name)))
    kept.notes.steps[name] = StepNotes(is_named=False)
    if has_headings:  # or it would fall under the last one
        kept.text.set(name, "heading", analyses()[kind].heading)
    return name


def add_table(kept: Kept, entry: Entry, source: str, cited: str) -> str:
    """`source` is the path of the file beside which it stands, if there is one."""
    label = label_for(entry.form)
    name = add_step(kept, entry.kind or next(iter(from_tables())), label or "new table")
    kept.text.set(name, "label", label or None)
    kept.text.set(name, "source", _citation(cited, entry))
    _give_grid(kept, name, entry, source)
    kept.notes_on(name).is_kind_known = entry.kind is not None
    kept.notes_on(name).is_named = bool(label)
    return name


def replace_file(kept: Kept, name: str, entry: Entry, source: str, cited: str) -> None:
    """A step takes a grid in place of its file, and loses the keys that found its table there."""
    step = step_named(kept, name)
    for key, one in step.declared.items():
        is_of_file = one.option.purpose in (Purpose.TABLE, Purpose.FILE)
        if is_of_file and key not in ("unit", "n", "design_effect"):
            kept.text.set(name, key, None)
    cited = step.values.get("source") or kept.text.top.values.get("source") or cited
    kept.text.set(name, "source", _citation(cited, entry))
    _give_grid(kept, name, entry, source)
    now = kept.steps[name].values
    changed = (key for key in step.values | now if step.values.get(key) != now.get(key))
    kept.notes_on(name).with_its_file = {key: step.values.get(key) for key in changed}


def return_to_file(kept: Kept, name: str) -> None:
    path = step_named(kept, name).values["table"]
    for key, value in kept.notes.steps.pop(name, StepNotes()).with_its_file.items():
        kept.text.set(name, key, value)
    kept.save()  # before its grid goes, so that a failure loses nothing
    if not kept.users_of(path) and (file := kept.file(path)):
        file.unlink()


def _citation(cited: str, entry: Entry) -> str:
    return ", ".join(filter(None, [cited, entry.place]))


def _mark_citation(kept: Kept, name: str, form: Form) -> None:
    """So that the paper's table says it too, wherever the study is run."""
    notes, cited = kept.notes_on(name), str(kept.steps[name].values.get("source", ""))
    if notes.as_read and cited:
        cited = cited.removesuffix(_UNCHECKED).removesuffix(_EDITED)
        cited += _EDITED if form.numbers != notes.as_read else ""
        kept.text.set(name, "source", cited + (_UNCHECKED if notes.needs_a_check else ""))


def set_checked(kept: Kept, name: str, is_checked: bool) -> None:
    kept.notes_on(name).is_checked = is_checked
    _mark_citation(kept, name, _form_named(kept, name))


def cite_as(kept: Kept, source: str, citation: str) -> None:
    """The tables that came from it follow, unless the user has written their sources anew."""
    old = kept.notes.sources[source].citation
    kept.notes.sources[source].citation = citation
    for name, step in kept.steps.items():
        cited = str(step.values.get("source", ""))
        if kept.notes_on(name).source == source and cited.startswith(old):
            kept.text.set(name, "source", citation + cited.removeprefix(old))


def _give_grid(kept: Kept, name: str, entry: Entry, source: str) -> None:
    path, step = kept.free_path(f"{name}.csv"), kept.steps[name]
    kept.write_form(path, entry.form)
    kept.text.set(name, "table", path)
    for key, value in entry.keys.items():
        if key in step.declared and not step.values.get(key):
            kept.text.set(name, key, value)
    kept.notes.steps[name] = copy.deepcopy(entry.notes)
    kept.notes.steps[name].source = source
    _mark_citation(kept, name, entry.form)


def set_field(kept: Kept, name: str, key: str, typed: str) -> None:
    step = step_named(kept, name)
    value = (" ".join(typed.split()) or None) if key in TEXTS else parsed(step, key, typed)
    if (name, key) == (PARAMETERS, "target"):
        taken = step.declared if value else WITH_NO_MODEL
        _keep_only(kept, step, taken)
    kept.text.set(name, key, value)
    if key == "table" and not step.values.get("source") and value in kept.notes.sources:
        kept.text.set(name, "source", kept.notes.sources[value].citation)


def _keep_only(kept: Kept, step: Written, taken: Collection[str]) -> None:
    """Its other answers are set aside, and come back once it takes them again."""
    aside = kept.notes_on(step.name).set_aside
    for key in [key for key in aside if key in taken]:
        kept.text.set(step.name, key, aside.pop(key))
    for key in (key for key in step.values if key not in taken):
        aside[key] = step.values[key]
        kept.text.set(step.name, key, None)


def follow_label(kept: Kept, name: str) -> str:
    """Until a step is named or used, its name comes from its label. It returns the name."""
    step = kept.steps.get(name)
    if not step or kept.notes_on(name).is_named or _users_of(kept, name):
        return name
    if not (label := step.values.get("label")):
        return name
    return _retitle(kept, name, step.kind, free_name(kept, label, step.kind, besides=name))


def rename(kept: Kept, name: str, typed: str) -> str:
    step, new = step_named(kept, name), "_".join(typed.split())
    if new == name:
        return name
    if not re.fullmatch(r"[^\W\d_][\w-]*", new) or len(new) > LONGEST_NAME:
        raise refusal("app.bad-name", name=typed[:80], most=LONGEST_NAME)
    if is_taken(kept, new, besides=name):
        raise refusal("app.name-taken", name=new)
    if users := _users_of(kept, name):
        raise refusal("app.name-in-use", name=name, users=users)
    kept.notes_on(name).is_named = True
    return _retitle(kept, name, step.kind, new)


def _retitle(kept: Kept, name: str, kind: str, new: str) -> str:
    kept.text.retitle(name, kind, new)
    kept.notes.steps[new] = kept.notes.steps.pop(name, StepNotes())
    return new


def _users_of(kept: Kept, name: str) -> list[str]:
    """The labels of the steps that refer to it."""
    word, labels = re.compile(rf"(?<![\w-]){re.escape(name)}(?![\w-])"), labels_of(kept)
    users = []
    for other, step in kept.steps.items():
        declared = step.declared
        keys = (key for key in step.values if key in declared and _may_name_a_step(declared[key]))
        if other != name and any(word.search(str(step.values[key])) for key in keys):
            users.append(labels[other])
    return users


def _may_name_a_step(declared: Declared) -> bool:
    option = declared.option
    is_in_text = option.name in ("formula", "group_share")
    return is_in_text or option.study_only or option.reads == "file"


def set_kind(kept: Kept, name: str, kind: str) -> None:
    step = step_named(kept, name)
    kept.notes_on(name).is_kind_known = bool(kind)
    if not kind or kind == step.kind or not on_page()[kind].takes_grid:
        return
    taken = [*declared_for(Written(kind, name, {}), has_grid=True), "table", *TEXTS]
    _keep_only(kept, step, taken)
    if step.values.get("heading") == analyses()[step.kind].heading:
        kept.text.set(name, "heading", analyses()[kind].heading)
    kept.text.retitle(name, kind, name)


def _form_named(kept: Kept, name: str) -> Form:
    if (form := kept.form_of(step_named(kept, name))) is None:
        raise refusal("app.step-gone")
    return form


def set_grid(kept: Kept, name: str, typed: Mapping[str, Any]) -> None:
    notes = kept.notes_on(name)
    notes.rows_shown = len(typed["rows"])
    notes.removed_row = typed.get("removed") or notes.removed_row
    parts = ("variable", "group", "rows", "figures", "weighted")
    _set_form(kept, name, Form.of(*(typed[part] for part in parts)))


def restore_row(kept: Kept, name: str) -> None:
    old, notes = _form_named(kept, name), kept.notes_on(name)
    if notes.removed_row and len(old.rows) < MOST_ROWS:
        (at, cells), notes.removed_row = notes.removed_row, []
        rows = [*old.rows[:at], cells, *old.rows[at:]]
        _set_form(kept, name, Form.of(old.variable, old.group, rows, old.figures, old.is_weighted))


def _set_form(kept: Kept, name: str, form: Form) -> None:
    step, old = step_named(kept, name), _form_named(kept, name)
    if form == old:
        return
    kept.write_form(step.values["table"], form)
    if step.values.get("label", "") == label_for(old):
        kept.text.set(name, "label", label_for(form) or None)
    _mark_citation(kept, name, form)
    if not kept.notes_on(name).is_kind_known and (kind := check_step(step, form).kind):
        set_kind(kept, name, kind)


def remove(kept: Kept, name: str) -> None:
    step, label = step_named(kept, name), labels_of(kept)[name]
    form, later = kept.form_of(step), list(kept.steps)[list(kept.steps).index(name) + 1 :]
    section, at = kept.text.remove(name)
    files = {}
    if form and not kept.users_of(path := step.values["table"]):
        files[path] = form.as_csv()
    # A heading runs on over the steps below it.
    for below in (kept.steps[one] for one in later[:1] if one != PARAMETERS):
        if step.values.get("heading") and below.section and not below.values.get("heading"):
            kept.text.set(below.name, "heading", step.values["heading"])
    notes = asdict(kept.notes.steps.pop(name, StepNotes()))
    parts = [section.above, section.heading, section.body]
    kept.notes.removed.append(Removed(name, label, parts, at, notes, files))
    del kept.notes.removed[:-MOST_REMOVED]
    kept.save()  # before its file goes, so that a failure loses nothing
    for path in files:
        kept.place(path).unlink()


def restore(kept: Kept, name: str) -> None:
    gone = next((one for one in kept.notes.removed if one.name == name), None)
    if gone is None:
        raise refusal("app.step-gone")
    kept.text.insert(Section(*gone.section), gone.at)
    for path in filter(is_inside, gone.files):
        write(kept.place(path), gone.files[path].encode("utf-8-sig"))
    kept.notes.steps[name] = StepNotes(**gone.notes)
    kept.notes.removed.remove(gone)
