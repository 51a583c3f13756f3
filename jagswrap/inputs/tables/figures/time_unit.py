"""The unit of time of a block: from its headings, labels or cells, or from --unit."""

import re

from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.tables.labels import Label
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.vocabulary import has

# "Age of partnership (weeks)" is a time, and "Clients (week)" is a count.
_UNIT_AT_END = re.compile(r"(?i)[(,] ?(?:in )?(?:days|weeks|months|years)\)?$")


def find_unit(
    block: Block, labels: list[Label], options: TableSettings, messages: list[Message]
) -> str | None:
    in_labels = {
        end.unit for label in labels for end in (label.low, label.high) if end and end.unit
    }
    in_cells = [f.unit for e in block.of_kind("summary") for c in e.cells if (f := read_figures(c))]
    counts_partners = has(block.heading, "partners") and not has(block.heading, "time")
    names_a_unit = units_in(block.heading.split()[0]) if counts_partners else []
    if counts_partners and not (in_labels or names_a_unit or _UNIT_AT_END.search(block.heading)):
        return options.unit
    columns = " ".join(map(" ".join, block.columns))
    summaries = " ".join(entry.text for entry in block.of_kind("summary"))
    places = [block.heading, *block.parents, summaries, columns]
    found = next(filter(None, map(units_in, places)), [])
    found = (
        found or sorted(in_labels, key=MONTHS.__getitem__)[-1:] or list(filter(None, in_cells))[:1]
    )
    if not found and not has(block.heading, "partners"):
        found = units_in(options.title)
    if options.unit:
        if found and options.unit not in [*found, *in_labels]:
            messages.append(message("tables.unit-differs", printed=found[0], given=options.unit))
        return options.unit
    if len(found) > 1 and not all(
        end.unit for label in labels for end in (label.low, label.high) if end
    ):
        row = block.entries[0].row
        raise RowError(row, "tables.two-units", units=found)
    return found[-1] if found else None
