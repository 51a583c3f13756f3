"""The variables in a file's tables, and the choice among them."""

import re
import textwrap
from dataclasses import dataclass, field, replace

from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.tables.beside import ColumnBeside
from jagswrap.inputs.tables.evidence import TablePlace
from jagswrap.inputs.tables.figures.block_reader import is_numeric
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.tables.layout.orientation import Read, holds, read_panel
from jagswrap.inputs.tables.layout.shape import RowError, find_panels
from jagswrap.inputs.tables.layout.sheets import Sheets
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.vocabulary import CAPTION, has, plain, unmarked

MOST_LISTED = 40


@dataclass
class Variable:
    name: str
    sheet: "SourceTable"
    read: Read = field(default_factory=list)

    @property
    def is_numeric(self) -> bool:
        return any(is_numeric(block) for block, _ in self.read)

    @property
    def place(self) -> TablePlace | None:
        """With the page on which its own figures start."""
        row, place = self.read[0][0].entries[0].row, self.sheet.place
        return place and replace(place, page=self.sheet.cells.pages.get(row, place.page))

    @property
    def likelihood(self) -> int:
        """How much it looks like a number of partners or a duration, from 0 to 2."""
        words = self.name or self.sheet.cells.caption
        is_timed = has(words, "time") or bool(units_in(words))
        if has(words, "partners") or (is_timed and has(words, "risk")):
            return 2
        return int(is_timed and not has(words, "age"))


@dataclass
class SourceTable:
    """One table of a document, or one sheet of any other file."""

    source: str
    cells: Cells
    place: TablePlace | None
    variables: list[Variable] = field(default_factory=list)
    footnotes: list[int] = field(default_factory=list)
    beside: list[ColumnBeside] = field(default_factory=list)
    error: RowError | None = None

    def refusal(self, error: RowError) -> InputError:
        rows = zip(self.cells.numbers, self.cells.rows, strict=True)
        cells = [cell[:40] for at, row in rows if at == error.row for cell in row[:20]]
        table, cause = self.place and self.place.worded(), error.message
        fault = message("tables.at", source=self.source, table=table, row=error.row, cause=cause)
        return refusal("tables.unreadable", fault=fault, cells=cells)


def _described(variables: list[Variable]) -> list[Message]:
    """With their places, if they are from several tables."""
    are_apart = len({id(one.sheet) for one in variables}) > 1
    ranked = sorted(variables, key=lambda one: -one.likelihood) if are_apart else variables
    places = (one.place.worded() if are_apart and one.place else None for one in ranked)
    return [
        message("tables.variable", name=one.name, table=table)
        for one, table in zip(ranked, places, strict=True)
    ]


def sheets_in(file: Sheets, asked: str | None) -> list[SourceTable]:
    """All of them, or the tables that `--table` names."""
    sheets = [
        SourceTable(
            file.name,
            cells,
            TablePlace(at, cells.page, cells.caption) if file.is_document else None,
        )
        for at, cells in enumerate(file.cells, start=1)
    ]
    if not sheets:
        missed = [one for one in file.messages if one.is_caution]
        raise refusal("tables.none-found", source=file.name, cautions=missed)
    if asked is None:
        return sheets
    if not file.is_document:
        raise refusal("tables.table-without-document", source=file.name)
    wanted = plain(number[1] if (number := CAPTION.fullmatch(asked)) else asked).strip()
    places = [(sheet, sheet.place) for sheet in sheets if sheet.place]
    chosen = [sheet for sheet, place in places if plain(place.number) == wanted]
    if not chosen and not re.fullmatch(r"\w?[\d.]+", wanted):
        chosen = [sheet for sheet, place in places if wanted in plain(place.caption)]
    if not chosen:
        known = [place.worded() for _, place in places[:MOST_LISTED]]
        raise refusal("tables.which-table", asked=asked, source=file.name, tables=known)
    return chosen


def find_variables(sheet: SourceTable, options: TableSettings, layout: str | None) -> None:
    sheet.variables, options = (
        [],
        replace(
            options,
            source=sheet.source,
            is_typed=sheet.cells.is_typed,
            is_spaced=sheet.cells.separator == " ",
        ),
    )
    try:
        panels = find_panels(sheet.cells)
        read = [pair for panel in panels for pair in read_panel(panel, options, layout)]
    except RowError as error:
        sheet.error = error
        return
    sheet.footnotes = [number for panel in panels for number, _ in panel.footnotes]
    by_name: dict[str, Variable] = {}
    for block, result in read:
        name = block.variable
        earlier = by_name[name].read if name in by_name else []
        taken = {group for _, one in earlier for group, _ in one.groups}
        if taken & {group for group, _ in result.groups}:
            where = next(
                filter(None, [block.earlier_heading, *block.parents[:1]]),
                f"row {block.entries[0].row}",
            )
            name = f"{name} ({where})".strip()
        by_name.setdefault(name, Variable(name, sheet)).read.append((block, result))
    for one in by_name.values():  # the first of several must not seem to be the only one
        block = one.read[0][0]
        where = block.earlier_heading or "".join(block.parents[:1])
        repeats = (
            other.read[0][0].variable == one.name for other in by_name.values() if other is not one
        )
        if where and any(repeats):
            one.name = f"{one.name} ({where})".strip()
    sheet.variables = list(by_name.values())


def sheets_to_use(
    file: Sheets, sheets: list[SourceTable], messages: list[Message]
) -> list[SourceTable]:
    """Every table of a document, but only the first good sheet of a workbook."""
    found = [sheet for sheet in sheets if sheet.variables]
    if not found:
        for sheet in sheets:
            if sheet.error:
                raise sheet.refusal(sheet.error)
        raise refusal("tables.no-figures", source=file.name)
    if file.is_document:
        return found
    good = [sheet for sheet in found if any(holds(one.read) for one in sheet.variables)]
    if len(good) > 1:
        title = good[0].cells.title
        messages.append(message("files.sheet-read", source=file.name, title=title))
    return (good or found)[:1]


def _matches(variables: list[Variable], asked: str) -> list[Variable]:
    """The closest kind of match that any variable has."""
    wanted, numeric = plain(asked), [one for one in variables if one.is_numeric]
    words = set(re.findall(r"\w+", wanted))
    at_a_word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}")  # "age" does not ask for "usage"

    def in_full(one: Variable) -> list[str]:
        block = one.read[0][0]
        heading, parent = block.heading, block.earlier_heading or " ".join(block.parents[:1])
        return [plain(f"{heading} {parent}"), plain(f"{parent} {heading}")]

    def is_alone(one: Variable) -> bool:
        return sum(other.is_numeric for other in one.sheet.variables) == 1

    def about(one: Variable) -> str:
        """What stands below a document's table may be any prose."""
        return one.sheet.cells.caption if one.sheet.place else one.read[0][0].context

    kinds = (
        [one for one in numeric if plain(one.name) == wanted],
        [one for one in numeric if at_a_word.search(plain(one.name))],
        [one for one in variables if plain(one.name) == wanted],
        [one for one in numeric if any(map(at_a_word.search, in_full(one)))],
        [one for one in variables if any(map(at_a_word.search, in_full(one)))],
        [one for one in numeric if words and words <= set(re.findall(r"\w+", in_full(one)[0]))],
        [one for one in numeric if is_alone(one) and at_a_word.search(plain(about(one)))],
        [one for one in numeric if any(wanted in text for text in in_full(one))],
    )
    return next(filter(None, kinds), [])


def _footnotes(sheet: SourceTable) -> Message:
    """A document shows no row numbers, so there they are known by their first words."""
    rows, numbers = (
        dict(zip(sheet.cells.numbers, sheet.cells.rows, strict=True)),
        sheet.footnotes[:20],
    )
    texts = (unmarked(" ".join(rows[number])) for number in numbers if sheet.place)
    starts = [textwrap.shorten(text, 40, placeholder="...") for text in texts]
    return message("tables.footnotes", rows=numbers, starts=starts)


def choose_variables(
    sheets: list[SourceTable], asked: str | None, to_fit: bool, messages: list[Message]
) -> list[Variable]:
    variables = [one for sheet in sheets for one in sheet.variables]
    numeric, source = [one for one in variables if one.is_numeric], sheets[0].source
    if asked is not None:
        chosen = _matches(variables, asked)
        if len(chosen) != 1:
            raise refusal(
                "tables.which-variable",
                asked=asked,
                source=source,
                matches=len(chosen),
                variables=_described(chosen or numeric or variables),
                can_narrow=len(sheets) > 1,
            )
    else:
        chosen = numeric or variables[:1]
        if to_fit and len(chosen) > 1:
            raise refusal("tables.several-variables", source=source, variables=_described(chosen))
    sheet = chosen[0].sheet
    if all(one.sheet is sheet for one in chosen) and (asked or to_fit or len(sheets) == 1):
        if sheet.cells.unseen:
            messages.append(
                message("tables.unseen", texts=[one[:40] for one in sheet.cells.unseen])
            )
        if sheet.footnotes:
            messages.append(_footnotes(sheet))
        names = {one.name for one in chosen}
        if unused := [one.name for one in sheet.variables if one.name and one.name not in names]:
            messages.append(
                message("tables.variables-unused", names=unused, was_chosen=bool(asked))
            )
    return chosen
