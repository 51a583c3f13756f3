"""Read a panel's blocks, with the categories down its rows or across its columns."""

import dataclasses
import re

from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.figures.block_reader import BlockResult, is_numeric, read_block
from jagswrap.inputs.tables.layout.blocks import Block, blocks_across, blocks_down, has_topic
from jagswrap.inputs.tables.layout.shape import Panel, RowError
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.vocabulary import has, plain

type Read = list[tuple[Block, BlockResult]]


def holds(read: Read) -> bool:
    return any(isinstance(one, Evidence) for _, result in read for _, one in result.groups)


def _read_blocks(blocks: list[Block], panel: Panel, options: TableSettings) -> Read:
    above = " ".join([panel.title, *map(" ".join, panel.headings)])
    options = dataclasses.replace(
        options,
        caption=panel.title,
        notes=f"{panel.notes()} {panel.notes(above)}",
        is_only_variable=len({block.heading for block in blocks}) == 1,
    )
    for block in blocks:
        block.footnote = panel.notes(" ".join([block.heading, *block.parents]))
    return [(block, read_block(block, options)) for block in blocks]


def read_panel(panel: Panel, options: TableSettings, layout: str | None) -> Read:
    """Categories run down the rows or across the columns, whichever way the percentages sum."""
    down = _read_blocks(blocks_down(panel), panel, options)
    across = _read_blocks(blocks_across(panel), panel, options) if layout != "down" else []
    if layout == "across":
        return across
    if not across:
        return down

    def proof(read: Read) -> float:
        numeric = [result for block, result in read if len(block.of_kind("stratum")) > 1]
        return sum(result.by_percentages for result in numeric) / max(1, len(numeric))

    def is_background(read: Read) -> bool:
        """Ages and calendar years name groups far more often than they are the subject."""
        numeric = [block for block, _ in read if is_numeric(block) and block.of_kind("stratum")]
        firsts = [plain(block.of_kind("stratum")[0].text) for block in numeric]
        return all(
            has(block.heading, "age") or (re.match(r"\d\d", first) and not has_topic(block.heading))
            for block, first in zip(numeric, firsts, strict=True)
        )

    if is_background(across) != is_background(down):
        is_down = is_background(across) or (proof(down) > 0.5 and not holds(across))
        return down if is_down else across
    if (proof(across) > 0.5) != (proof(down) > 0.5):
        return across if proof(across) > 0.5 else down
    if holds(across) and holds(down):
        raise RowError(panel.rows[0].number, "tables.which-layout")
    return across if holds(across) else down
