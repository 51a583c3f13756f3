"""Where each cell is an outcome's `n/N`, the Ns are the numbers of people in the categories."""

import dataclasses

from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import name_in
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.tables.layout.shape import RowError


def denominator_in(cell: str) -> str:
    figures = read_figures(cell)
    return f"{figures.denominator:.0f}" if figures and figures.denominator is not None else ""


def as_denominators(block: Block) -> Block:
    """Keep only the number tested from each `8/80 (10.0)`."""
    entries = [Entry(e.row, e.text, list(map(denominator_in, e.cells))) for e in block.entries]
    if not any(any(entry.cells) for entry in entries):
        raise RowError(entries[0].row, "tables.no-denominators")
    columns = [[*filter(None, map(name_in, headings)), "n"] for headings in block.columns]
    rows = [entry.cells for entry in block.of_kind("stratum")]
    checked = [at for at in range(len(columns)) if all(_gives_percentage(row, at) for row in rows)]
    return dataclasses.replace(block, entries=entries, columns=columns, sizes=[], checked=checked)


def _gives_percentage(cells: list[str], at: int) -> bool:
    """Whether the n/N at this place gives a percentage in its own cell or the next."""
    own, *beside = map(read_figures, cells[at : at + 2])
    if not own or not own.denominator:
        return False
    count, *others = [number for one in (own, *beside) if one for number in one.numbers]
    percent = 100 * count.value / own.denominator
    return any(abs(percent - number.value) <= 2 * number.rounding for number in others[:1])
