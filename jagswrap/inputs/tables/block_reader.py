"""Step 3: read each group of a block, and say what became of each row and column."""

from dataclasses import dataclass, field

from jagswrap.inputs.tables.blocks import Block
from jagswrap.inputs.tables.category_rows import (
    category_labels,
    check_other_rows,
    without_subtotals,
)
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.column_roles import find_distributions
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.fields import read_fields
from jagswrap.inputs.tables.headings import name_in, weighting_in
from jagswrap.inputs.tables.sample_size import refuse_population, stated_size
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.tables.shape import Refusal
from jagswrap.inputs.tables.shares import is_cumulative
from jagswrap.inputs.tables.summary_rows import read_summary_rows
from jagswrap.inputs.tables.table_builder import build_table
from jagswrap.inputs.tables.time_unit import find_unit
from jagswrap.inputs.vocabulary import has


@dataclass
class BlockResult:
    """Each group's data, or the Refusal that says why the group could not be read."""

    groups: list[tuple[str | None, Evidence | Refusal]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    by_percentages: bool = False  # whether percentages that sum to 100 confirm the reading


def is_numeric(block: Block) -> bool:
    """False for categories such as schooling."""
    strata, others = block.of_kind("stratum"), block.of_kind("other")
    if len(strata) > 1:
        return len(strata) >= len(others) or not all(e.text.isalpha() for e in strata)
    return bool(block.of_kind("summary")) and not strata


def read_block(block: Block, options: TableSettings) -> BlockResult:
    result = BlockResult()
    try:
        if block.of_kind("summary") and not block.of_kind("stratum"):
            _read_summaries_alone(block, options, result)
        else:
            _read_categories(without_subtotals(block, result.notes), options, result)
    except Refusal as refusal:
        result.groups = [(block.group, refusal)]
    return result


def _group_names(names: list[tuple[str, ...]], columns: list[range]) -> list[str | None]:
    """The lowest headings that tell the groups apart."""
    if len(names) == 1:
        return [None]
    for depth in range(1, max(map(len, names)) + 1):
        short = [", ".join(headings[-depth:]) or "Total" for headings in names]
        if len(set(short)) == len(short):
            return list(short)
    return [
        ", ".join([*headings, f"column {at.start + 2}"])
        for headings, at in zip(names, columns, strict=True)
    ]


def _joined(outer: str | None, inner: str | None) -> str | None:
    return ", ".join(filter(None, (outer, inner))) or None


def _read_categories(block: Block, options: TableSettings, result: BlockResult) -> None:
    labels, others = category_labels(block), block.of_kind("other")
    unit = find_unit(block, labels, options, result.warnings)
    fields = read_fields(block)
    found = find_distributions(block, fields, is_cumulative(labels))
    if not found:
        doubts = [field.doubt for field in fields if field.doubt]
        cause = (
            'no column holds counts or proportions. Name one "count", "percent" or "proportion".'
        )
        raise doubts[0] if doubts else Refusal(labels[0].row, cause)
    good = [one for one in found if not one.refusal]
    if good:  # beside a distribution, percentages of something else are merely unused
        found = [
            one
            for one in found
            if not one.refusal
            or len(one.fields) > 1
            or one.fields[0].size
            or not any(g.count for g in good)
        ]
    names = _group_names([one.names for one in found], [one.columns for one in found])
    for at, (name, one) in enumerate(zip(names, found, strict=True)):
        group, alone = _joined(block.group, name), len(found) == 1
        stop = found[at + 1].columns.start if at + 1 < len(found) else len(block.columns)
        start = one.columns.start
        columns = range(len(block.columns)) if alone else range(start, max(stop, start + 1))
        stated = stated_size(block, columns, alone, "" if block.group else options.title)
        try:
            if not one.refusal or not good:
                check_other_rows(others, one, stated[0] if stated else None)
            if one.refusal:
                raise one.refusal
            table = build_table(block, one, labels, unit, stated, options)
            summaries = read_summary_rows(
                block,
                columns if alone or len(one.columns) < 2 else one.columns,
                unit,
                result.notes,
            )
        except Refusal as refusal:
            result.groups.append((group, refusal))
            continue
        table.group = group
        table.says_completed = has(f"{block.heading} {block.context}", "completed")
        result.groups.append((group, Evidence(group, table.size, table, summaries, None, unit)))
        result.by_percentages |= one.share is not None
    used = {field.column for one in found for field in one.fields}
    columns_used = used | {one.interval.first_column for one in found if one.interval}
    unused = [
        " ".join(headings) or f"column {at + 2}"
        for at, headings in enumerate(block.columns)
        if at not in columns_used and any(entry.cells[at] for entry in block.of_kind("stratum"))
    ]
    if unused:
        result.notes.append(f"These columns were not used: {'; '.join(dict.fromkeys(unused))}.")
    result.notes += [f'"{entry.text[:60]}" is not a category and was not used.' for entry in others]


def _read_summaries_alone(block: Block, options: TableSettings, result: BlockResult) -> None:
    unit = find_unit(block, [], options, result.warnings)
    owners: dict[tuple[str, ...], list[int]] = {}
    for at, headings in enumerate(block.columns):
        if not has(" ".join(headings), "other_statistic"):
            group_headings = tuple(filter(None, map(name_in, headings)))
            owners.setdefault(
                group_headings if group_headings or headings or not at else (f"column {at + 2}",),
                [],
            ).append(at)
    spans = [range(places[0], places[-1] + 1) for places in owners.values()]
    for name, columns in zip(_group_names(list(owners), spans), spans, strict=True):
        group, row = _joined(block.group, name), block.entries[0].row
        try:
            weighted = [
                at for at in columns if weighting_in(" ".join(block.columns[at])) == "weighted"
            ]
            filled = [
                at for at in weighted if any(read_figures(e.cells[at]) for e in block.entries)
            ]
            summaries = read_summary_rows(block, filled or columns, unit, result.notes)
            if not summaries:
                continue
            stated = stated_size(
                block, columns, len(spans) == 1, "" if block.group else options.title
            )
            if options.n is None and stated is None:
                raise Refusal(
                    row, "summary statistics alone do not give the sample size. Give --n."
                )
            if options.n is None and stated:
                refuse_population(*stated, row)
            size = (options.n or (stated[0] if stated else 0)) / options.design_effect
            result.groups.append((group, Evidence(group, size, None, summaries, None, unit)))
        except Refusal as refusal:
            result.groups.append((group, refusal))
    if not result.groups:
        raise Refusal(
            block.entries[0].row, "no mean, median or quartiles could be read. Check the row."
        )
