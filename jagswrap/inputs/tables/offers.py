"""Every group of every variable in a file, for a person to choose from, check and mend.

Unlike a reading, this keeps the groups that could not be read, and where each one's cells are.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Level, Message
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.tables.cells import is_blank, read_figures
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.figures.block_reader import BlockResult
from jagswrap.inputs.tables.figures.denominators import denominator_in
from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.figures.fields import Field
from jagswrap.inputs.tables.headings import name_in
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.tables.layout.orientation import holds
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.layout.sheets import Sheets
from jagswrap.inputs.tables.proof import cautions_for, recall_caution
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.tables.variables import Variable, find_variables, sheets_in
from jagswrap.inputs.vocabulary import unmarked

_STRAY = "tables.possible-groups"  # each of these columns has an offer of its own
_OF_AN_OUTCOME = ("tables.outcomes", "tables.prevalence", "tables.events")  # so none is copied
# A fault of the whole group is also placed at its first row.
OF_ONE_ROW = ("tables.unreadable-cell", "tables.empty-cell", "tables.percentages-contradict")


@dataclass
class Offer:
    evidence: Evidence  # with no table, if it could not be read
    sheet: Cells
    marked: set[tuple[int, int]]  # its cells, by row number and column
    messages: list[Message]
    error: RowError | None = None
    # If its figures fail a check: each row's label, count, percentage and limits, as printed
    rows: list[list[str | float | None]] = field(default_factory=list)
    has_denominators: bool = False  # as in 8/80
    odd_row: int | None = None  # the likeliest to be wrong, among these or its printed rows


def offers_in(file: Sheets, layout: str | None, denominators: bool) -> list[Offer]:
    """Variables that could be read come first, and the likeliest first among those."""
    sheets = sheets_in(file, None)
    for sheet in sheets:
        find_variables(sheet, TableSettings("", None, 1, None, denominators), layout)
    variables = [one for sheet in sheets for one in sheet.variables if one.is_numeric]
    variables.sort(key=lambda one: (holds(one.read), one.likelihood), reverse=True)
    offers = [
        offer
        for variable in variables
        for block, result in variable.read
        for offer in _offers_of(variable, block, result)
    ]
    if not offers:
        errors = (sheet.refusal(sheet.error) for sheet in sheets if sheet.error)
        raise next(errors, refusal("tables.no-figures", source=file.name))
    return offers


def _offers_of(variable: Variable, block: Block, result: BlockResult) -> Iterator[Offer]:
    sheet = variable.sheet
    entries = [one for one in result.entries if one.kind in ("stratum", "missing", "summary")]
    in_grid = [one for one in entries if one.kind != "summary"]
    shared = [one for one in result.messages if one.id != _STRAY]
    shared += [replace(one, level=Level.CAUTION) for one in block.assumed]
    listed = (said.values["columns"] for said in result.messages if said.id == _STRAY)
    strays = {number - 2 for columns in listed for number, _ in columns}
    strays -= {column for columns in result.columns.values() for column in columns}
    has_denominators = any(denominator_in(cell) for one in entries for cell in one.cells)

    def offer(evidence: Evidence, columns: Sequence[int]) -> Offer:
        evidence = replace(evidence, variable=variable.name, place=variable.place)
        said = [*shared, *(evidence.table.messages if evidence.table else [])]
        said += [*cautions_for([evidence], sheet.source, True), *recall_caution(evidence)]
        marked = _marked(sheet.cells, entries, columns, block.across)
        made = Offer(evidence, sheet.cells, marked, said, has_denominators=has_denominators)
        is_sure = evidence.table and not evidence.is_assumed("counts")
        return made if is_sure else replace(made, odd_row=_against_total(result))

    def named(column: int) -> str:
        name = name_in(" ".join(block.columns[column])) or f"column {column + 2}"
        return ", ".join(filter(None, [block.group, name]))

    for group, one in result.groups:
        columns = result.columns.get(group, [])
        if isinstance(one, Evidence):
            is_one_of_several = strays and columns and group == block.group
            own = replace(one, group=named(columns[0])) if is_one_of_several else one
            yield _with_contradictions(offer(own, columns), result.fields.get(group), in_grid)
            continue
        if group in result.refused:
            fields, outline = result.fields[group], result.refused[group]
            is_of_outcome = one.message.id in _OF_AN_OUTCOME
            rows = _rows_of_column(in_grid, None) if is_of_outcome else _rows_in(fields, in_grid)
        else:
            outline, columns = Evidence(group, math.nan), [0] if len(block.columns) == 1 else []
            rows = _rows_of_column(in_grid, 0 if columns else None)
        faulty = [at for at, entry in enumerate(in_grid) if entry.row == one.row]
        is_placed = len(faulty) == 1 and (faulty[0] > 0 or one.message.id in OF_ONE_ROW)
        made = replace(offer(outline, columns), error=one, rows=rows)
        yield replace(made, odd_row=faulty[0]) if is_placed else made
    for column in sorted(one for one in strays if named(one) not in result.refused):
        made = offer(Evidence(named(column), math.nan), [column])
        error = RowError(entries[0].row, "tables.no-group")
        yield replace(made, error=error, rows=_rows_of_column(in_grid, column))


def _with_contradictions(offer: Offer, fields: GroupFields | None, entries: list[Entry]) -> Offer:
    """A reading sets aside a total or a percentage that disagrees, but it may be the right one."""
    said, printed = {one.id: one.values for one in offer.messages}, offer.evidence.printed
    if "tables.total-differs" in said:
        printed = replace(printed, n=said["tables.total-differs"]["size"])
    if fields and "tables.misprint" in said:
        offer = replace(offer, rows=_rows_in(replace(fields, share=fields.also[0]), entries))
    return replace(offer, evidence=replace(offer.evidence, printed=printed))


def _against_total(result: BlockResult) -> int | None:
    """The only category in which the groups do not add up to a column of totals."""
    strata = [entry for entry in result.entries if entry.kind == "stratum"]
    adds_up = []
    for entry in strata:
        cells = (read_figures(entry.cells[own[0]]) for own in result.columns.values())
        counts = [cell.numbers[0].value for cell in cells if cell and cell.numbers]
        adds_up.append(len(counts) > 2 and 2 * max(counts) == sum(counts))
    return adds_up.index(False) if adds_up.count(False) == 1 and len(strata) > 2 else None


def _rows_of_column(entries: list[Entry], column: int | None) -> list[list[str | float | None]]:
    cells = (None if column is None else entry.cells[column] for entry in entries)
    return [
        [unmarked(entry.text), cell and unmarked(cell), None, None, None]
        for entry, cell in zip(entries, cells, strict=True)
    ]


def _rows_in(one: GroupFields, entries: list[Entry]) -> list[list[str | float | None]]:
    """Where arithmetic found no roles, the headings give them, or else whole numbers are counts."""
    scalars = [own for own in one.also if not own.is_interval and not (one.count or one.share)]
    counts = [own for own in scalars if own.role == "count" or (not own.role and own.is_whole)]
    count = one.count or next(iter(counts), None)
    share = one.share or next((own for own in scalars if own is not count), None)
    to_percent = 100 / share.scale if share else 1

    def figure(own: Field | None, entry: Entry, factor: float = 1) -> str | float | None:
        if own is None or is_blank(cell := entry.cells[own.column]):
            return None
        if (figures := read_figures(cell)) is None:
            return None if own.slot else unmarked(cell)
        return factor * figures.numbers[own.slot].value if figures.numbers[own.slot :] else None

    limits = iter(one.interval.values * to_percent if one.interval else [])
    rows: list[list[str | float | None]] = []
    for entry in entries:
        ends = next(limits, [np.nan] * 2) if entry.kind == "stratum" else [np.nan] * 2
        figures = [figure(count, entry), figure(share, entry, to_percent)]
        rows.append([unmarked(entry.text), *figures, *(None if np.isnan(x) else x for x in ends)])
    return rows


def _marked(
    sheet: Cells, entries: list[Entry], columns: Sequence[int], is_across: bool
) -> set[tuple[int, int]]:
    """A block does not know its place in the sheet, so its cells are found by their text."""
    rows = dict(zip(sheet.numbers, sheet.rows, strict=True))

    def places(entry: Entry, text: str) -> list[int]:
        """Or those of which it is the denominator."""
        cells = enumerate(rows.get(entry.row, []))
        return [at for at, cell in cells if text and text in (cell, denominator_in(cell))]

    if is_across:
        return {(e.row, at) for e in entries for c in columns for at in places(e, e.cells[c])}
    marked = {(entry.row, at) for entry in entries for at in places(entry, entry.text)[:1]}
    # Two columns may have the same figures. All of a block's columns are shifted alike.
    shifts = Counter(
        at - column
        for entry in entries
        for column, text in enumerate(entry.cells)
        for at in places(entry, text)
    )
    for shift, _ in shifts.most_common(1):
        marked |= {
            (entry.row, column + shift)
            for entry in entries
            for column in columns
            if column + shift in places(entry, entry.cells[column])
        }
    return marked
