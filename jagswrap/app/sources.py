"""List a source's variables, and open one beside its printed form. This runs in the helper."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.app.form import Form
from jagswrap.app.messages import ABOUT_THE_HEADING, GRID, Fault, Messages, PageVoice
from jagswrap.app.questions import QUESTIONS
from jagswrap.app.replies import Entry, Listing, Opened, Source
from jagswrap.core.analysis import (
    from_tables,
)
from jagswrap.core.errors import InputError
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.pdf.document import PdfFile
from jagswrap.inputs.tables.layout.sheets import read_sheets

MOST_SHOWN_ROWS, MOST_SHOWN_COLUMNS = 300, 40
_ANY_SIZE = 997  # lets percentages be read, whose sample size the user then gives


def example() -> Listing:
    """The sample report, with the answers that the sample study gives."""
    jagswrap.examples("example")
    study = tomllib.loads(Path("example/study.toml").read_text("utf-8"))
    steps = [step for kind in from_tables() for step in study.get(kind, {}).values()]
    answers = {step["variable"]: {k: step[k] for k in step if k in QUESTIONS} for step in steps}
    return list_variables(Source("example/report.pdf", "the Eswatini example", answers=answers))


def _read(source: Source, **narrowing: Any) -> tuple[dict[str, Any], Messages]:
    keywords = source.options | {k: value for k, value in narrowing.items() if value is not None}
    try:
        result = jagswrap.read_table(source.path, progress=True, **keywords)
        read, said = result.to_dict(), findings_of(result).said
    except InputError as error:
        if Fault.of(error).field != "n":
            raise
        result = jagswrap.read_table(source.path, n=_ANY_SIZE, **keywords)
        read = result.to_dict()
        said = [one for one in findings_of(result).said if not _is_of_any_size(one)]
        for table in read["tables"]:
            table["size"] = table["printed"]["n"] = None
    shown = (one for one in said if one.id not in ABOUT_THE_HEADING)
    return read, Messages.of(shown, PageVoice(source.name))


def _is_of_any_size(said: Message) -> bool:
    numbers = (value for value in said.values.values() if isinstance(value, int | float))
    return _ANY_SIZE in numbers or any(name.name == "n" for name in said.named())


def list_variables(source: Source) -> Listing:
    try:
        read, messages = _read(source)
    except InputError as error:
        return Listing(source, [], Messages(), Fault.of(error, PageVoice(source.name)))
    contents = read.get("contents", [])
    numbers = {(one["page"], one["caption"]): one["table"] for one in contents}
    entries = []
    for table in read["tables"]:
        page, caption = table.get("page"), table.get("caption", "")
        number = numbers.get((page, caption)) if caption else None
        entries.append(Entry(table["variable"], table["group"], page, number, caption, table))
    entries += [
        Entry(name, None, one["page"], one["table"], one["caption"])
        for one in contents
        for name in one["unread"]
    ]
    return Listing(source, entries, messages)


def open_variable(listing: Listing | None, entry: Entry | None) -> Opened:
    """With no entry, an empty table to type in, beside the source if there is one."""
    if listing is None:
        return Opened(Form(), Messages())
    source, entry = listing.source, entry or Entry(None)
    table, messages = _reading_of(listing, entry)
    origin = ", ".join(filter(None, [source.name, entry.place]))
    if table is None:
        form = Form(entry.variable or "", origin=origin)
    else:
        form = Form.of_reading(table, origin, is_alone=len(listing.entries) == 1)
    for words, answers in source.answers.items():
        if words in form.variable.casefold():
            form = replace(form, values={**form.values, **answers})
    opened = Opened(form, messages, source, entry.page or 1)
    try:
        return _with_original(opened, source, entry)
    except InputError:  # which was shown when the file was read
        return opened


def _reading_of(listing: Listing, entry: Entry) -> tuple[dict[str, Any] | None, Messages]:
    """A variable gives its own notes and warnings only when it is read alone."""
    if entry.variable is None or (len(listing.entries) == 1 and entry.reading):
        return entry.reading, listing.messages if entry.reading else Messages()
    place = {"page": entry.page and listing.source.options.get("page")}
    try:
        read, messages = _read(
            listing.source,
            variable=entry.variable,
            table_number=entry.table_number,
            group=entry.group and [entry.group],
            **place,
        )
    except InputError as error:
        if entry.reading:
            return entry.reading, listing.messages
        return None, Messages([Fault.of(error, PageVoice(listing.source.name)).text])
    if entry.reading is None and len(read["tables"]) > 1:
        messages.warnings.append(GRID.say(message("app.first-group")))
    return entry.reading or read["tables"][0], messages


def _with_original(opened: Opened, source: Source, entry: Entry) -> Opened:
    content = Path(source.path).read_bytes()
    if b"%PDF-" in content[:1024]:
        with PdfFile(content, source.name) as document:
            return replace(opened, pages=document.length)
    sheets = read_sheets(source.path, source.options.get("encoding"), source.options.get("sheet"))
    same = [one for one in sheets.cells if one.caption == entry.caption] or sheets.cells
    holding = [one for one in same if any(entry.variable in row for row in one.rows)] or same
    rows = [row[:MOST_SHOWN_COLUMNS] for one in holding for row in one.rows if any(row)]
    return replace(opened, cells=rows[:MOST_SHOWN_ROWS])


def page_picture(source: Source, number: int) -> bytes:
    with PdfFile(Path(source.path).read_bytes(), source.name) as document:
        return document.picture(number)
