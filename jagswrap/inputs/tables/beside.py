"""Columns that say something about each category, and so are no part of its distribution."""

from collections.abc import Callable
from dataclasses import dataclass

from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.tables.cells import read_figures


@dataclass(frozen=True)
class ColumnBeside:
    heading: str
    cells: dict[int, str]  # by the row's number; absent where the row does not reach its heading


def take_columns(cells: Cells, is_wanted: Callable[[str], bool]) -> list[ColumnBeside]:
    """Empty the columns that have a wanted heading."""
    taken = []
    for at, header in enumerate(cells.rows):
        for column, heading in enumerate(header):
            # Several words in the first column are a title, or the name of the variable.
            may_be_one = heading and not read_figures(heading) and (column or " " not in heading)
            if not may_be_one or not is_wanted(heading):
                continue
            found = {}
            for number, row in zip(cells.numbers[at:], cells.rows[at:], strict=True):
                if len(row) == len(header):  # or else its cells may have slipped
                    found[number] = row[column]
                    row[column] = ""
            del found[cells.numbers[at]]
            taken.append(ColumnBeside(heading, found))
    return taken
