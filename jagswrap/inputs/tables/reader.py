"""Read a published table: its shape, then the role of each column, then each group."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.messages import Level, Message, about, message
from jagswrap.core.names import option
from jagswrap.core.options.values import SampleSizes
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.tables.beside import take_columns
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.figures.sample_size import read_sizes, sizes_by_group
from jagswrap.inputs.tables.headings import is_age
from jagswrap.inputs.tables.layout.orientation import holds
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.tables.layout.sheets import (
    Progress,
    Sheets,
    found_in,
    search_sheets,
)
from jagswrap.inputs.tables.proof import cautions_for
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.tables.shares import Table
from jagswrap.inputs.tables.variables import (
    SourceTable,
    Variable,
    choose_variables,
    find_variables,
    sheets_in,
    sheets_to_use,
)
from jagswrap.inputs.vocabulary import plain

MOST_GROUPS, MOST_PAGE = 100, 100_000
_ANY_SIZE = 1000  # stands in for the groups' sizes until the groups are known


@dataclass
class Reading:
    evidence: list[Evidence] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    # Where a document has several tables and none was chosen: each one, likely ones first.
    contents: list[dict[str, Any]] = field(default_factory=list)
    is_whole_file: bool = False  # the file holds this variable and no other
    pictures: dict[int, bytes] = field(default_factory=dict)  # of the table on each page of a PDF


def read_evidence(
    source: Source,
    *,
    variable: str | None = None,
    groups: Sequence[str] = (),
    n: SampleSizes | None = None,
    design_effect: float = 1.0,
    unit: str | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    page: str | int | None = None,
    table_number: str | int | None = None,
    denominators: bool = False,
    to_fit: bool = False,
    may_be_ages: bool = False,
    is_beside: Callable[[str], bool] | None = None,
    progress: Progress | None = None,
) -> Reading:
    """Every variable that can be read. `to_fit` insists on one, with all of its groups whole.

    A column whose heading `is_beside` is not read, and its cells go with the evidence.
    """
    sizes = read_sizes(n)
    require_positive(option.design_effect, design_effect, 1000)
    one_size = sizes if isinstance(sizes, float) or sizes is None else _ANY_SIZE
    options = TableSettings("", one_size, design_effect, unit, denominators)
    number = None if table_number is None else str(table_number)

    def variables_in(file: Sheets) -> tuple[Reading, list[SourceTable], list[Variable]]:
        """With none chosen, the reading lists a document's tables."""
        tables, reading = sheets_in(file, number), Reading(messages=file.messages)
        for table in tables:
            table.beside = take_columns(table.cells, is_beside) if is_beside else []
            find_variables(table, options, layout)
        if len(tables) > 1 and file.is_document and variable is None and not to_fit:
            _list(tables, reading)
            return reading, tables, []
        used = sheets_to_use(file, tables, reading.messages)
        return reading, used, choose_variables(used, variable, to_fit, reading.messages)

    # A table without a caption is numbered by its place among all of them.
    words = "" if (number or "").startswith("#") else variable or ""
    parts = search_sheets(source, encoding, sheet, pages_in(page), words, progress)
    reading, used, chosen = found_in(parts, variables_in)
    if not chosen:
        return reading
    name = used[0].source
    if to_fit and variable is None and not may_be_ages and is_age(chosen[0].name):
        raise refusal("tables.only-ages", source=name, name=chosen[0].name)
    names = _choose_groups(chosen, groups, reading)
    if isinstance(sizes, Mapping | list):
        by_group = sizes_by_group(sizes, names, lambda text: group_named(text, names, name))
        find_variables(chosen[0].sheet, replace(options, sizes=by_group), layout)
        chosen = choose_variables(used, variable, to_fit, [])
    elif sizes and len(names) > 1:
        reading.messages.append(message("tables.one-size", count=len(names)))
    _gather(chosen, names, to_fit and bool(groups), to_fit, reading)
    reading.messages = list(dict.fromkeys(reading.messages))
    reading.is_whole_file = sum(len(table.variables) for table in used) == 1
    if len(chosen) == 1 or len(used) == 1:
        rows = (entry.row for one in chosen for block, _ in one.read for entry in block.entries)
        reading.pictures = chosen[0].sheet.cells.pictures_of(rows)
    if place := chosen[0].place:
        reading.messages.insert(
            0, message("tables.found-in", source=name, where=place.worded(with_caption=True))
        )
    return reading


def read_tables(source: Source, **options: Any) -> list[Table]:
    reading = read_evidence(source, to_fit=True, **options)
    return [one.table for one in reading.evidence if one.table]


def pages_in(asked: str | int | None) -> list[int] | None:
    if asked is None:
        return None
    pages: list[int] = []
    for part in str(asked).split(","):
        match = re.fullmatch(r" *(\d{1,6})(?:\.0)? *(?:[-–:] *(\d{1,6}) *)?", part)
        if not match or not 0 < int(match[1]) <= int(match[2] or match[1]) <= MOST_PAGE:
            raise refusal("tables.not-pages", asked=asked)
        pages = sorted({*pages, *range(int(match[1]), int(match[2] or match[1]) + 1)})
    return pages


def _list(tables: list[SourceTable], reading: Reading) -> None:
    """Each variable's own messages wait until it is chosen."""
    with_cautions = []
    for table in sorted(tables, key=_promise, reverse=True):
        numeric = [one for one in table.variables if one.is_numeric]
        numeric.sort(key=lambda one: -one.likelihood)
        usable = [one for one in numeric if holds(one.read)]
        for one in usable:
            alone = Reading()
            _gather([one], _group_names([one]), False, False, alone)
            reading.evidence += alone.evidence
            said = [each for read in alone.evidence if read.table for each in read.table.messages]
            if any(each.is_caution for each in alone.messages + said):
                with_cautions.append(one.name)
        assert table.place
        reading.contents.append(
            {
                "page": table.place.page,
                "table": table.place.number,
                "caption": table.place.caption,
                "variables": [one.name for one in usable],
                "unread": [one.name for one in numeric if not holds(one.read)],
            }
        )
    if with_cautions:
        reading.messages.append(message("tables.variables-have-cautions", names=with_cautions))


def _promise(table: SourceTable) -> tuple[int, bool]:
    numeric = [one for one in table.variables if one.is_numeric]
    return max((one.likelihood for one in numeric), default=0), any(
        holds(one.read) for one in numeric
    )


def _group_names(variables: list[Variable]) -> list[str | None]:
    results = (result for one in variables for _, result in one.read)
    return list(dict.fromkeys(group for result in results for group, _ in result.groups))


def group_named(text: str, names: list[str | None], source: str) -> str | None:
    exact = [name for name in names if plain(name or "") == plain(text)]
    matches = exact or [name for name in names if plain(text) in plain(name or "")]
    if len(matches) != 1:
        known = [name or "" for name in names]
        raise refusal("tables.which-group", text=text, source=source, groups=known)
    return matches[0]


def _choose_groups(
    variables: list[Variable], asked: Sequence[str], reading: Reading
) -> list[str | None]:
    names, sheet = _group_names(variables), variables[0].sheet
    results = [
        one for variable in variables for _, result in variable.read for _, one in result.groups
    ]
    if names == [None] and all(isinstance(one, RowError) for one in results):
        raise sheet.refusal(next(one for one in results if isinstance(one, RowError)))
    if len(asked) == 1 and asked[0] not in names:  # a name may hold a comma
        asked = [text.strip() for text in asked[0].split(",")]
    chosen = [group_named(text, names, sheet.source) for text in asked] or names
    if len(chosen) > MOST_GROUPS:
        raise refusal("tables.too-many-groups", source=sheet.source, most=MOST_GROUPS)
    if left := [name or "" for name in names if name not in chosen]:
        reading.messages.append(message("tables.groups-unused", groups=left))
    return chosen


def _gather(
    variables: list[Variable],
    groups: list[str | None],
    insist: bool,
    to_fit: bool,
    reading: Reading,
) -> None:
    """With `insist`, every one of the groups must be readable."""
    unread = []
    for variable in variables:
        label = variable.name if len(variables) > 1 else None
        names: dict[str, Any] = {"variable": variable.name or None, "place": variable.place}
        names["beside"], start = variable.sheet.beside, len(reading.evidence)
        for block, result in variable.read:
            # What was assumed in place of the printed words needs checking before it is fitted.
            own = [replace(one, level=Level.CAUTION) if to_fit else one for one in block.assumed]
            reading.messages += about(label, result.messages + own)
            for group, one in result.groups:
                if isinstance(one, Evidence) and math.isnan(one.size) and group in groups:
                    if to_fit:
                        one = RowError(block.entries[0].row, "tables.summaries-need-n")
                    else:
                        reading.messages += about(label, [message("tables.fit-needs-n")])
                if isinstance(one, RowError) and (group in groups or group is None):
                    if insist or (to_fit and block.group and not block.across):
                        raise variable.sheet.refusal(one)
                    unread.append((label, group, one))
                elif isinstance(one, Evidence) and group in groups:
                    reading.evidence.append(replace(one, **names))
        is_alone = len(variable.sheet.variables) == 1
        may_be_used = to_fit or is_alone or variable.likelihood > 0
        cautions = cautions_for(reading.evidence[start:], variable.sheet.source, may_be_used)
        reading.messages += about(label, cautions)
    if unread and not reading.evidence:
        raise variables[0].sheet.refusal(unread[0][2])
    for label, group, error in unread:
        said = message("tables.group-unread", group=group, row=error.row, cause=error.message)
        reading.messages += about(label, [said])
