"""The mean, SD, median and quartiles that a table prints for one group."""

import itertools
from collections.abc import Iterable

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.cells import Number, Range, mixes_units, read_figures
from jagswrap.inputs.tables.headings import PAIRS, STATISTICS, is_statistic, units_in
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.inputs.vocabulary import has, in_order

_ALTERNATIVES = ({"mean", "median"}, {"sd", "error"}, {"iqr", "range"})


def _named_parts(names: list[str], parts: list[Number | Range]) -> dict[str, Number | Range]:
    """Match `median (IQR)` to `3 (1-5)`, stopping where they no longer fit."""
    found: dict[str, Number | Range] = {}
    for at, name in enumerate(names):
        if not parts:
            break
        part = parts.pop(0)
        if name in PAIRS and isinstance(part, Number):
            if len(parts) > len(names) - at - 1 and isinstance(parts[0], Number):
                part = Range(part, parts.pop(0))  # type: ignore[arg-type]
            else:
                part = part.pair or part
        elif name not in PAIRS and isinstance(part, Range):
            if names[at : at + 2] == ["q1", "q3"]:
                found["iqr"] = part
            break
        found[name] = part
    return found


def _statistics(entry: Entry, block: Block) -> list[str]:
    names = list(dict.fromkeys(in_order(entry.text, (*STATISTICS, "interval", "error"))))
    cells = " ".join(entry.cells)
    for centre, spreads in {"mean": ("sd", "error"), "median": ("iqr", "range")}.items():
        for text in (cells, block.context) if names == [centre] else ():
            named = set(in_order(text, ("iqr", *spreads))) & set(spreads)
            if len(named) == 1:
                return [centre, *named]
    return names


def _certain(names: list[str], cells: list[str], count: int) -> list[str]:
    """The names before the first ambiguity, such as `Mean/median` over one number."""
    if any(map(mixes_units, cells)):
        return []
    for at, pair in enumerate(itertools.pairwise(names)):
        if count < len(names) and set(pair) in _ALTERNATIVES:
            return names[:at]
    in_cells = in_order(" ".join(cells), ("iqr", "range", "sd", "error", "interval"))
    return names[:1] if in_cells and in_cells[0] not in names else names


def read_summary_rows(
    block: Block, columns: Iterable[int], unit: str | None, messages: list[Message]
) -> Summaries:
    figures: dict[str, End] = {}
    columns = [at for at in columns if not is_statistic(" ".join(block.columns[at]))]
    for entry in block.of_kind("summary"):
        cells = [printed for at in columns if (printed := read_figures(entry.cells[at]))]
        parts = [part for cell in cells if not cell.is_size for part in cell.parts]
        if any([n.percent for n in cell.numbers] == [False, True] for cell in cells):
            parts = []  # a count and its percentage, as of those "above the median"
        names = _statistics(entry, block)
        leads_with_n = len(cells) > 1 and cells[0].form == "n" and cells[1].form != "n"
        if leads_with_n and len(parts) > len(names):
            parts.pop(0)  # how many answered
        if parts and has(f"{entry.text} {block.heading}", "transformed"):
            if not block.of_kind("stratum"):
                raise RowError(entry.row, "tables.transformed")
            names = []
        count = len(parts)
        found = _named_parts(_certain(names, [entry.cells[at] for at in columns], count), parts)
        if isinstance(quartiles := found.pop("iqr", None), Range):
            found |= {"q1": quartiles.low, "q3": quartiles.high}
        row_unit = next(
            iter([*(cell.unit for cell in cells if cell.unit), *units_in(entry.text)]), unit
        )
        used = {
            name: End(part.value, False, row_unit if unit else None, 2 * part.rounding)
            for name, part in found.items()
            if isinstance(part, Number) and name in Summaries().named()
        }
        figures = used | figures
        if count > len(used) - isinstance(quartiles, Range):
            messages.append(
                message("tables.summary-unused", row=entry.row, label=entry.text, used=list(used))
            )
    summaries = Summaries.from_named(figures)
    if not summaries.in_order:
        raise RowError(block.of_kind("summary")[0].row, "tables.median-outside")
    return summaries
