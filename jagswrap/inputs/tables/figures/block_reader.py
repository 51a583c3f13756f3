"""Step 3: read each group of a block, and say what became of each row and column."""

import contextlib
import dataclasses
import math
from dataclasses import dataclass, field

from jagswrap.core.messages import Message
from jagswrap.inputs.tables.cells import form_of, is_p_value, read_figures
from jagswrap.inputs.tables.evidence import Evidence, Printed
from jagswrap.inputs.tables.figures import checks, periods
from jagswrap.inputs.tables.figures.account import (
    footnote_marks,
    group_names,
    other_rows,
    sizes_contradict,
    unused_columns,
)
from jagswrap.inputs.tables.figures.category_rows import (
    category_labels,
    check_other_rows,
    without_parts,
    without_subtotals,
)
from jagswrap.inputs.tables.figures.column_roles import find_distributions
from jagswrap.inputs.tables.figures.denominators import as_denominators
from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.figures.divisions import shares_its_size, sums_by_name
from jagswrap.inputs.tables.figures.fields import read_fields
from jagswrap.inputs.tables.figures.sample_size import PrintedSize, refuse_population, stated_size
from jagswrap.inputs.tables.figures.summary_rows import read_summary_rows
from jagswrap.inputs.tables.figures.table_builder import build_table
from jagswrap.inputs.tables.headings import (
    STATISTICS,
    is_statistic,
    name_in,
    weighting_in,
)
from jagswrap.inputs.tables.layout.blocks import Block, Entry
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.proof import GIVEN, TYPED, UNCHECKED, Standing
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.tables.shares import is_cumulative
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.inputs.vocabulary import has, in_order


@dataclass
class BlockResult:
    """Each group's data, or the RowError that says why the group could not be read."""

    groups: list[tuple[str | None, Evidence | RowError]] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    by_percentages: bool = False  # whether percentages that sum to 100 confirm the reading
    # For a person who compares a group with its source, or mends one that could not be read
    columns: dict[str | None, list[int]] = field(default_factory=dict)
    fields: dict[str | None, GroupFields] = field(default_factory=dict)
    refused: dict[str | None, Evidence] = field(default_factory=dict)  # all but its table
    entries: list[Entry] = field(default_factory=list)  # without subtotals


def is_numeric(block: Block) -> bool:
    """False for categories such as schooling."""
    strata, others = block.of_kind("stratum"), block.of_kind("other")
    if len(strata) > 1:
        return len(strata) >= len(others) or not all(e.text.isalpha() for e in strata)
    return bool(block.of_kind("summary")) and not strata


def read_block(block: Block, options: TableSettings) -> BlockResult:
    result = BlockResult(messages=[*block.cautions, *footnote_marks(block)])
    try:
        if block.of_kind("summary") and not block.of_kind("stratum"):
            _read_summaries_alone(block, options, result)
        else:
            block = as_denominators(block) if options.denominators else block
            block = without_parts(block, options.source, result.messages)
            block = without_subtotals(block, options.source, result.messages)
            _read_categories(block, options, result)
    except RowError as error:
        result.groups = [(block.group, error)]
    result.groups = [
        (group, _finished(one, block, options) if isinstance(one, Evidence) else one)
        for group, one in result.groups
    ]
    result.refused = {
        group: _finished(outline, block, options) for group, outline in result.refused.items()
    }
    result.entries = block.entries
    return result


def _finished(evidence: Evidence, block: Block, options: TableSettings) -> Evidence:
    """With its recall period, and the standings that every kind of block has."""
    is_a_time = bool(evidence.unit) or has(block.heading, "time", "age")
    proof, recall = dict(evidence.proof), periods.recall_of(block, options, is_a_time)
    if evidence.summaries:
        proof["summaries"] = checks.of_summaries(evidence.summaries, evidence.table)
    if evidence.table:
        proof["top"] = checks.of_top(evidence.table, options.is_typed)
    if evidence.group:
        proof.setdefault("group", checks.of_name(evidence.group, options.is_spaced))
    if evidence.unit is None and has(block.heading, "partners") and not has(block.heading, "time"):
        del proof["unit"]  # a count has none
    if recall:
        proof["recall"] = recall[1]
    if options.is_typed:
        proof = {part: TYPED if one == UNCHECKED else one for part, one in proof.items()}
    return dataclasses.replace(evidence, recall=recall and recall[0], proof=proof)


def _one_to_a_column(found: list[GroupFields], row: int) -> list[GroupFields]:
    """In `60 (35, 20, 5)`, the figures in brackets are parts of the group and not further ones."""
    first: dict[int, GroupFields] = {}
    for one in found:
        earlier = first.setdefault(one.fields[0].column, one)
        if earlier is not one and not earlier.count and not one.error:
            earlier.error = RowError(row, "tables.groups-in-a-cell")
    return list(first.values())


def _joined(outer: str | None, inner: str | None) -> str | None:
    return ", ".join(filter(None, (outer, inner))) or None


def _read_categories(block: Block, options: TableSettings, result: BlockResult) -> None:
    labels, others = category_labels(block), block.of_kind("other")
    unit, of_unit = periods.unit_of(block, labels, options, result.messages)
    fields = read_fields(block)
    found = find_distributions(block, fields, is_cumulative(labels))
    if not found:
        faults = [field.fault for field in fields if field.fault]
        raise faults[0] if faults else RowError(labels[0].row, "tables.no-counts")
    good = [one for one in found if not one.error]
    if good:  # beside a distribution, percentages of something else are merely unused
        found = [
            one
            for one in found
            if not one.error
            or len(one.fields) > 1
            or one.fields[0].size
            or not any(g.count for g in good)
        ]
    found = _one_to_a_column(found, labels[0].row)
    checks.check_totals(found, block.context)

    def evidence_of(one: GroupFields, group: str | None, size: PrintedSize | None) -> Evidence:
        own = options.for_group(group)
        if one.count and one.count.column in block.checked:
            one.count.check = "percentages"
        table, printed = build_table(block, one, labels, unit, size, own)
        table.group = group
        table.says_completed = has(f"{block.heading} {block.context}", "completed")
        sizes = list(filter(None, [own.n, one.size, size and size.people]))
        proof = checks.of_figures(one, table, sizes, _of_size(own.n, size)) | {"unit": of_unit}
        if group:
            proof["group"] = checks.of_name(group, options.is_spaced, one)
        return Evidence(group, table.size, table, unit=unit, printed=printed, proof=proof)

    headings = [
        next((f.headings for f in one.fields if f.names), one.fields[0].headings) for one in found
    ]
    if sizes_contradict(found):
        headings = [[] for _ in found]
    names = group_names(headings, [one.columns.start for one in found], result.messages)
    for at, (name, one) in enumerate(zip(names, found, strict=True)):
        group, alone = _joined(block.group, name), len(found) == 1
        stop = found[at + 1].columns.start if at + 1 < len(found) else len(block.columns)
        start = one.columns.start
        columns = range(len(block.columns)) if alone else range(start, max(stop, start + 1))
        title = options.title or ("" if one.count else options.caption)
        stated = stated_size(block, columns, alone, "" if block.group else title)
        if one.parts and stated and shares_its_size(one, stated.people):
            stated = None
        result.fields[group] = one
        result.columns[group] = [field.column for field in one.fields]
        if one.interval and one.interval.first_column:
            result.columns[group].append(one.interval.first_column)
        beside = columns if alone or len(one.columns) < 2 else one.columns
        try:
            if not one.error or not good:
                check_other_rows(others, one, stated.people if stated else None)
            if one.error:
                raise one.error
            evidence = evidence_of(one, group, stated)
            summaries = read_summary_rows(block, beside, unit, result.messages)
        except RowError as error:
            result.groups.append((group, error))
            summaries, printed = Summaries(), Printed([], stated and stated.people, one.is_weighted)
            with contextlib.suppress(RowError):
                summaries = read_summary_rows(block, beside, unit, [])
            outline = Evidence(
                group,
                math.nan,
                None,
                summaries,
                unit=unit,
                printed=printed,
                proof={"unit": of_unit},
            )
            result.refused[group] = outline
            continue
        result.groups.append((group, dataclasses.replace(evidence, summaries=summaries)))
        result.by_percentages |= one.share is not None
    were_read = [
        one
        for one, (_, read) in zip(found, result.groups, strict=True)
        if isinstance(read, Evidence)
    ]
    for name, total in sums_by_name(were_read).items():
        if (group := _joined(block.group, name)) not in dict(result.groups):
            result.groups.append((group, evidence_of(total, group, None)))
    overruled = [field for one in found if not one.size for field in one.also]
    used = {field.column for one in found for field in one.fields if field not in overruled}
    used |= {one.interval.first_column or one.interval.column for one in found if one.interval}
    named = {_joined(block.group, name): one for name, one in zip(names, found, strict=True)}
    result.messages += [*unused_columns(block, used), *other_rows(block, named, options.source)]


def _of_size(given: float | None, printed: PrintedSize | None) -> Standing:
    if given:
        return GIVEN
    return printed.standing if printed else Standing("stated", "row")


def _owners(block: Block) -> list[range]:
    """The columns of each group. Those under one heading are one group's only if each holds a
    different statistic."""
    summaries, spans = block.of_kind("summary"), list[range]()
    named = max(len(in_order(entry.text, (*STATISTICS, "error"))) for entry in summaries)
    for at, headings in enumerate(block.columns):
        cells = [entry.cells[at] for entry in summaries]
        is_test = at > 0 and not headings and all(is_p_value(cell) for cell in cells if cell)
        if is_statistic(" ".join(headings)) or (is_test and "(" in form_of(summaries[0].cells[0])):
            continue
        above = [block.columns[other] for other in spans[-1]] if spans else []
        is_same = bool(above and headings) and _named(above[0]) == _named(headings)
        is_whole = any(form_of(cell) not in ("n", "r", "(n)", "(r)", "") for cell in cells)
        is_again = headings in above and any(cells) and (is_whole or above.count(headings) >= named)
        if is_same and not is_again:
            spans[-1] = range(spans[-1].start, at + 1)
        else:
            spans.append(range(at, at + 1))
    return [
        span for span in spans if any(read_figures(e.cells[at]) for e in summaries for at in span)
    ]


def _named(headings: list[str]) -> list[str]:
    return list(filter(None, map(name_in, headings)))


def _read_summaries_alone(block: Block, options: TableSettings, result: BlockResult) -> None:
    unit, of_unit = periods.unit_of(block, [], options, result.messages)
    spans = _owners(block)
    headings = [block.columns[span.start] for span in spans]
    names = group_names(headings, [span.start for span in spans], result.messages) if spans else []
    for name, columns in zip(names, spans, strict=True):
        group, row = _joined(block.group, name), block.entries[0].row
        result.columns[group] = list(columns)
        try:
            weighted = [
                at for at in columns if weighting_in(" ".join(block.columns[at])) == "weighted"
            ]
            filled = [
                at for at in weighted if any(read_figures(e.cells[at]) for e in block.entries)
            ]
            summaries = read_summary_rows(block, filled or columns, unit, result.messages)
            if not summaries:
                continue
            title = "" if block.group else options.title or options.caption
            stated, n = (
                stated_size(block, columns, len(spans) == 1, title),
                options.for_group(group).n,
            )
            if n is None and stated:
                refuse_population(stated.people, stated.words, row)
            proof = {"unit": of_unit} | ({"size": _of_size(n, stated)} if n or stated else {})
            n = n or (stated.people if stated else None)
            size = (n or math.nan) / options.design_effect
            evidence = Evidence(
                group, size, None, summaries, unit=unit, printed=Printed(n=n), proof=proof
            )
            result.groups.append((group, evidence))
        except RowError as error:
            result.groups.append((group, error))
    if not result.groups:
        raise RowError(block.entries[0].row, "tables.no-summaries")
