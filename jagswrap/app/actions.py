"""What the page's buttons and fields do. Each reads the study's folder, changes it and saves it."""

import contextlib
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from jagswrap.app import archives, editing
from jagswrap.app.form import LONGEST_TEXT, Form
from jagswrap.app.kept import PICTURES, SOURCES, Kept, base_name, write
from jagswrap.app.messages import READING
from jagswrap.app.notes import SourceNotes, StepNotes
from jagswrap.app.running import Effort
from jagswrap.app.sources import Entry
from jagswrap.app.tab import Tab
from jagswrap.core import resources
from jagswrap.core.analysis import from_tables, on_page
from jagswrap.core.errors import refusal
from jagswrap.inputs.tables.layout.sheets import MOST_DOCUMENT_MEGABYTES

type Given = Mapping[str, Any]

ACTIONS: dict[str, Callable[[Tab, Given], None]] = {}


def action(function: Callable[[Tab, Given], None]) -> Callable[[Tab, Given], None]:
    """The page asks for it by its name."""
    ACTIONS[function.__name__] = function
    return function


@contextlib.contextmanager
def _changing(tab: Tab) -> Iterator[Kept]:
    yield (kept := tab.kept())
    kept.save()


# Studies


@action
def show(tab: Tab, given: Given) -> None:
    """The part that is in view stays as it is, with anything that is being typed in it."""
    if (part := (given.get("step", ""), given.get("source", ""))) != (tab.step, tab.source):
        tab.show(*part)


@action
def switch(tab: Tab, given: Given) -> None:
    name = given.get("study", "")
    tab.go_to(name if name in tab.shelf.names() else tab.new_name())


@action
def forget(tab: Tab, _: Given) -> None:
    desk = tab.desk
    desk.stop_all()
    tab.go_to(tab.new_name())
    tab.shelf.forget(desk.folder.name)


@action
def fit(tab: Tab, _: Given) -> None:
    tab.desk.ask_for(Effort.FIT)


@action
def report(tab: Tab, _: Given) -> None:
    tab.desk.ask_for(Effort.REPORT)


@action
def cancel(tab: Tab, given: Given) -> None:
    if "source" in given:
        tab.desk.stop_reading(given["source"])
    else:
        tab.desk.stop_fitting()


# Steps


@action
def add(tab: Tab, given: Given) -> None:
    with _changing(tab) as kept:
        tab.show(editing.add_step(kept, given["kind"]))


@action
def answer(tab: Tab, given: Given) -> None:
    name, key, typed = tab.present_name(given["step"]), given["key"], given["value"]
    with _changing(tab) as kept:
        if key == "name":
            tab.note_renaming(name, editing.rename(kept, name, typed))
        elif key == "kind":
            editing.set_kind(kept, name, typed)
        elif key == "is_checked":
            editing.set_checked(kept, name, bool(typed))
        else:
            editing.set_field(kept, name, key, typed)
        if key == "label" and given["is_final"]:
            tab.note_renaming(name, editing.follow_label(kept, name))


@action
def grid(tab: Tab, given: Given) -> None:
    name = tab.present_name(given["step"])
    with _changing(tab) as kept:
        editing.set_grid(kept, name, given)
        if given["is_final"]:
            tab.note_renaming(name, editing.follow_label(kept, name))


@action
def restore_row(tab: Tab, given: Given) -> None:
    with _changing(tab) as kept:
        editing.restore_row(kept, tab.present_name(given["step"]))


@action
def return_to_file(tab: Tab, given: Given) -> None:
    editing.return_to_file(tab.kept(), name := tab.present_name(given["step"]))
    tab.show(name)


@action
def turn(tab: Tab, given: Given) -> None:
    if (page := given["value"].strip()).isdecimal():
        with _changing(tab) as kept:
            kept.notes_on(tab.present_name(given["step"])).page = int(page[:6])


@action
def remove(tab: Tab, given: Given) -> None:
    editing.remove(tab.kept(), tab.present_name(given["step"]))
    tab.show()


@action
def restore(tab: Tab, given: Given) -> None:
    with _changing(tab) as kept:
        editing.restore(kept, given["step"])
        tab.show(given["step"])


# Sources


def take_upload(tab: Tab, path: Path, name: str) -> None:
    """It is a study, or a file that the study lacks, or else a new source."""
    name = " ".join(name[-LONGEST_TEXT:].split())
    if archives.is_study(path, name):
        archives.open_study(path, name, tab.shelf.folder / (study := tab.new_name()))
        tab.go_to(study)
        tab.show(next(iter(tab.kept().steps)))
        return
    with _changing(tab) as kept:
        if not archives.supply(kept, path, name):
            _add_source(tab, kept, name, path.read_bytes(), SourceNotes(name, name))


def _add_source(tab: Tab, kept: Kept, file: str, content: str | bytes, notes: SourceNotes) -> None:
    write(kept.folder / (path := kept.free_path(file, SOURCES)), content)
    kept.notes.sources[path] = notes
    tab.desk.read(kept, path)
    tab.show(source=path)


@action
def too_large(_: Tab, given: Given) -> None:
    raise refusal("app.too-large", name=given["name"], megabytes=MOST_DOCUMENT_MEGABYTES)


@action
def paste(tab: Tab, given: Given) -> None:
    if not given["text"].strip():
        raise refusal("app.nothing-pasted")
    with _changing(tab) as kept:
        number = 1 + sum(one.name.startswith("pasted") for one in kept.notes.sources.values())
        notes = SourceNotes(f"pasted table {number}", "A pasted table")
        _add_source(tab, kept, "pasted.txt", given["text"], notes)


@action
def example(tab: Tab, _: Given) -> None:
    """The sample report, with the answers that the sample study gives."""
    folder = resources.DATA / "examples"
    study = tomllib.loads((folder / "study.toml").read_text("utf-8"))
    notes = SourceNotes("the Eswatini example", study["source"])
    for kind in from_tables():
        for step in study[kind].values():
            asked = step.keys() & on_page()[kind].questions.keys()
            notes.answers[step["variable"]] = {key: step[key] for key in sorted(asked)}
    with _changing(tab) as kept:
        _add_source(tab, kept, "eswatini.pdf", (folder / "report.pdf").read_bytes(), notes)


@action
def compare(tab: Tab, given: Given) -> None:
    """List the variables of a step's own file, so that one can become its grid."""
    with _changing(tab) as kept:
        step = editing.step_named(kept, given["step"])
        path, name = step.values["table"], base_name(step.values["table"])
        notes = kept.notes.sources.setdefault(path, SourceNotes(name, name, was_opened=True))
        notes.options = {key: str(step.values[key]) for key in READING if step.values.get(key)}
        tab.desk.read(kept, path)
        tab.show(step.name, path)


@action
def reading(tab: Tab, given: Given) -> None:
    path, key, typed = given["source"], given["key"], " ".join(given["value"].split())
    with _changing(tab) as kept:
        if key == "citation":
            editing.cite_as(kept, path, typed or kept.notes.sources[path].name)
        elif typed != kept.notes.sources[path].options.get(key, ""):
            kept.notes.sources[path].options[key] = typed
            tab.desk.read(kept, path)


@action
def read_again(tab: Tab, given: Given) -> None:
    tab.desk.read(tab.kept(), given["source"])


@action
def remove_source(tab: Tab, given: Given) -> None:
    with _changing(tab) as kept:
        if users := kept.users_of(path := given["source"]):
            raise refusal("app.source-in-use", users=users)
        tab.desk.stop_reading(path)
        beside = [one for one in kept.notes.steps.values() if one.source == path]
        pictures = {kept.notes.sources.pop(path).picture}
        pictures |= {excerpt["picture"] for one in beside for excerpt in one.excerpts}
        for one in beside:
            one.source, one.excerpts, one.cells = "", [], []
        for file in map(kept.file, [path, *(f"{PICTURES}/{name}" for name in pictures if name)]):
            if file:
                file.unlink()
    tab.show()


@action
def open_table(tab: Tab, given: Given) -> None:
    """A variable of a source, or else an empty grid, beside any source."""
    path, entry, cited = given.get("source", ""), Entry(Form(), StepNotes()), "A typed table"
    with _changing(tab) as kept:
        if path:
            listing, source = tab.desk.listings[path], kept.notes.sources[path]
            source.was_opened, source.pages, source.picture = (
                True,
                listing.pages,
                listing.photograph,
            )
            entry = listing.entries[int(given["entry"])] if "entry" in given else listing.blank
            pictures = [listing.photograph, *(one["picture"] for one in entry.notes.excerpts)]
            tab.desk.keep_pictures(path, list(filter(None, pictures)))
            cited = source.citation
            for words, answers in source.answers.items():
                if words in entry.form.variable.casefold():
                    entry = replace(entry, keys=entry.keys | answers)
        if name := given.get("step"):
            editing.replace_file(kept, name, entry, path, cited)
        tab.show(name or editing.add_table(kept, entry, path, cited))


def follow_reading(tab: Tab, kept: Kept) -> bool:
    """Read the source that is shown. With nothing to choose, open it, and return True."""
    path, listing = tab.source, tab.desk.listings.get(tab.source)
    if path not in kept.notes.sources or path in tab.desk.reading:
        return False
    if listing is None:
        tab.desk.read(kept, path)
        return False
    is_plain = listing.photograph or listing.is_scan or len(listing.entries) == 1
    if kept.notes.sources[path].was_opened or not is_plain:
        return False
    open_table(tab, {"source": path} | ({"entry": 0} if listing.entries else {}))
    return True
