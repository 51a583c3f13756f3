"""A variable's unit of time and its recall period. Its own label overrules the text around it."""

import re
from collections.abc import Iterator

from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import recall_in, units_in
from jagswrap.inputs.tables.labels import Label
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.proof import GIVEN, Standing, assumed, stated
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.vocabulary import has

# "Age of partnership (weeks)" is a time, and "Clients (week)" is a count.
_UNIT_AT_END = re.compile(rf"(?i)[(,] ?(?:in )?(?:{'|'.join(MONTHS)})\)?$")
_WHO_WAS_ASKED = re.compile(r"(?i)\b(?:among|of those)\b[^,;()]*\b(?:who|with|\w+ing)\b[^,;()]*")


def _around(block: Block, options: TableSettings, topic: str) -> Iterator[tuple[str, Standing]]:
    """The texts that may or may not be about this variable, the likeliest first."""
    yield block.footnote, assumed("footnote")
    yield block.earlier_heading, assumed("earlier heading")
    if options.is_only_variable or has(block.heading, topic):
        is_its_label = not block.heading and has(options.caption, "partners", "time", "risk")
        yield options.caption, stated("label") if is_its_label else assumed("caption")
    if options.is_only_variable:
        yield options.notes, assumed("footnote")


def recall_of(
    block: Block, options: TableSettings, is_a_time: bool
) -> tuple[float, Standing] | None:
    """In months."""
    # "Among women who sold sex in the past year" says who was asked, and not about what time.
    label = _WHO_WAS_ASKED.sub("", block.heading)
    own = [(label, stated("label")), *((text, stated("heading")) for text in block.parents[:1])]
    around = () if is_a_time else _around(block, options, "partners")
    found = (
        (recall_in(text), standing)
        for text, standing in [*own, *around, (block.heading, assumed("eligibility rule"))]
    )
    return next(((months, standing) for months, standing in found if months), None)


def unit_of(
    block: Block, labels: list[Label], options: TableSettings, messages: list[Message]
) -> tuple[str | None, Standing]:
    ends = [end for label in labels for end in (label.low, label.high) if end]
    in_labels = {end.unit for end in ends if end.unit}
    counts_partners = has(block.heading, "partners") and not has(block.heading, "time")
    names_a_unit = units_in(block.heading.split()[0]) if counts_partners else []
    if counts_partners and not (in_labels or names_a_unit or _UNIT_AT_END.search(block.heading)):
        return options.unit, GIVEN if options.unit else assumed("default")
    summaries = block.of_kind("summary")
    in_cells = [
        one.unit for e in summaries for c in e.cells if (one := read_figures(c)) and one.unit
    ]
    above = [
        *block.parents,
        " ".join(e.text for e in summaries),
        " ".join(map(" ".join, block.columns)),
    ]
    candidates = [
        (units_in(block.heading), stated("label")),
        *((units_in(text), stated("heading")) for text in above),
        (sorted(in_labels, key=MONTHS.__getitem__)[-1:] or in_cells[:1], stated("categories")),
    ]
    if not has(block.heading, "partners"):
        candidates += [
            (units_in(text), standing) for text, standing in _around(block, options, "time")
        ]
    found, standing = next((one for one in candidates if one[0]), ([], assumed("default")))
    if options.unit:
        if found and options.unit not in [*found, *in_labels]:
            messages.append(message("tables.unit-differs", printed=found[0], given=options.unit))
        return options.unit, GIVEN
    if len(found) > 1 and not all(end.unit for end in ends):
        raise RowError(block.entries[0].row, "tables.two-units", units=found)
    return found[-1] if found else None, standing
