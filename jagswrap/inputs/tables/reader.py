"""Read a published table: its shape, then the role of each column, then each group."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from jagswrap.errors import InputError, require_positive
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.tables.block_reader import BlockResult, is_numeric, read_block
from jagswrap.inputs.tables.blocks import Block, blocks_across, blocks_down, has_topic
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.settings import TableSettings
from jagswrap.inputs.tables.shape import Panel, Refusal, find_panels
from jagswrap.inputs.tables.shares import Table
from jagswrap.inputs.tables.sheets import read_sheets
from jagswrap.inputs.vocabulary import has, plain

MOST_GROUPS = 100

type Read = list[tuple[Block, BlockResult]]


@dataclass
class Reading:
    evidence: list[Evidence] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_evidence(
    source: Source,
    *,
    variable: str | None = None,
    groups: Sequence[str] = (),
    n: float | None = None,
    design_effect: float = 1.0,
    unit: str | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    to_fit: bool = False,
) -> Reading:
    """Every variable that can be read. `to_fit` insists on one, with all of its groups whole."""
    if n is not None:
        require_positive("--n", n)
    require_positive("--design-effect", design_effect, 1000)
    name, sheets, notes = read_sheets(source, encoding, sheet)
    options, reading = TableSettings(name, n, design_effect, unit), Reading(notes=notes)
    cells = sheets[0]
    try:
        cells, variables = _choose_sheet(sheets, options, layout, reading)
        chosen = _choose_variables(variables, variable, to_fit, name, reading)
        _gather(chosen, groups, to_fit, name, reading)
    except Refusal as refusal:
        rows = [row for at, row in zip(cells.numbers, cells.rows, strict=True) if at == refusal.row]
        split = " | ".join(cell[:40] for row in rows for cell in row[:20])
        raise InputError(
            f"{name}, row {refusal.row}: {refusal.cause}\n  The row was split as: {split}"
        ) from None
    return reading


def read_tables(source: Source, **options: object) -> list[Table]:
    reading = read_evidence(source, to_fit=True, **options)  # type: ignore[arg-type]
    return [one.table for one in reading.evidence if one.table]


def _holds(read: Read) -> bool:
    return any(isinstance(one, Evidence) for _, result in read for _, one in result.groups)


def _read_blocks(blocks: list[Block], panel: Panel, options: TableSettings) -> Read:
    if len({block.heading for block in blocks}) == 1:
        options = dataclasses.replace(options, title=panel.context)
    return [(block, read_block(block, options)) for block in blocks]


def _read_panel(panel: Panel, options: TableSettings, layout: str | None) -> Read:
    """Categories run down the rows or across the columns, whichever way the percentages sum."""
    down = _read_blocks(blocks_down(panel), panel, options)
    across = _read_blocks(blocks_across(panel), panel, options) if layout != "down" else []
    if layout == "across" or not across:
        return across if layout == "across" else down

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
        if is_background(across) or not (proof(down) > 0.5 and not _holds(across)):
            return down if is_background(across) else across
        return down
    if (proof(across) > 0.5) != (proof(down) > 0.5):
        return across if proof(across) > 0.5 else down
    if _holds(across) and _holds(down):
        raise Refusal(
            panel.rows[0].number,
            "both the rows and the columns could be the categories. Give --layout down or "
            "--layout across.",
        )
    return across if _holds(across) else down


def _choose_sheet(
    sheets: list[Cells], options: TableSettings, layout: str | None, reading: Reading
) -> tuple[Cells, dict[str, Read]]:
    found = []
    for cells in sheets:
        try:
            panels = find_panels(cells)
            read = [pair for panel in panels for pair in _read_panel(panel, options, layout)]
        except Refusal:
            if len(sheets) == 1:
                raise
            continue
        if read:
            found.append((cells, panels, read))
    if not found:
        raise InputError(
            f"{options.source} has no rows with a label and figures. Write a header and one row "
            'for each category, such as "category,count" and "0-2,115".'
        )
    good = [sheet for sheet in found if _holds(sheet[2])]
    cells, panels, read = (good or found)[0]
    if len(good) > 1:
        reading.notes.append(
            f'{options.source}: the sheet "{cells.title}" was read. Choose another with --sheet.'
        )
    if footnotes := [str(number) for panel in panels for number, _ in panel.footnotes]:
        reading.notes.append(f"These rows were read as footnotes: {', '.join(footnotes[:20])}.")
    variables: dict[str, Read] = {}
    for block, result in read:
        name = block.variable
        taken = {group for _, earlier in variables.get(name, []) for group, _ in earlier.groups}
        if taken & {group for group, _ in result.groups}:
            where = next(filter(None, block.parents[:1]), f"row {block.entries[0].row}")
            name = f"{name} ({where})".strip()
        variables.setdefault(name, []).append((block, result))
    return cells, variables


def _listed(names: Sequence[str | None]) -> str:
    return "; ".join(f'"{name or ""}"' for name in names[:40])


def _choose_variables(
    variables: dict[str, Read], asked: str | None, to_fit: bool, source: str, reading: Reading
) -> dict[str, Read]:
    numeric = {
        name: read for name, read in variables.items() if any(is_numeric(b) for b, _ in read)
    }
    if asked is not None:
        wanted = plain(asked)
        exact = [name for name in variables if plain(name) == wanted]
        partial = [name for name in numeric if wanted in plain(name)]
        wider = [
            name
            for name, read in variables.items()
            if wanted in plain(" ".join([read[0][0].heading, *read[0][0].parents[:1]]))
        ]
        in_title = [
            name
            for name, read in numeric.items()
            if len(numeric) == 1 and wanted in plain(read[0][0].context)
        ]
        matches = exact or partial or wider or in_title
        if len(matches) != 1:
            problem = "matches more than one" if matches else "matches none"
            raise InputError(
                f'--variable "{asked}" {problem} of the variables in {source}: '
                f"{_listed(matches or list(numeric or variables))}. Give words that match exactly "
                "one."
            )
        chosen = {matches[0]: variables[matches[0]]}
    else:
        chosen = numeric or dict(list(variables.items())[:1])
        if to_fit and len(chosen) > 1:
            raise InputError(
                f"{source} holds {len(chosen)} variables: {_listed(list(chosen))}. "
                "Pick one with --variable."
            )
        (first, *_) = chosen
        if to_fit and has(first, "age") and not has(first, "partners", "time"):
            raise InputError(
                f'The only categories in {source} are those of "{first}", which is an age. Check '
                "the table with `jagswrap read`, or confirm your choice with --variable "
                f'"{first}".'
            )
    if unused := [name for name in variables if name not in chosen]:
        why = (
            "These variables were not used"
            if asked is not None
            else "These variables were not used, as their categories are not numeric"
        )
        reading.notes.append(f"{why}: {_listed(unused)}.")
    return chosen


def _choose_groups(names: list[str | None], asked: Sequence[str], source: str) -> list[str | None]:
    chosen = []
    for text in asked:
        exact = [name for name in names if plain(name or "") == plain(text)]
        matches = exact or [name for name in names if plain(text) in plain(name or "")]
        if len(matches) != 1:
            known = f"Its groups are {_listed(names)}." if any(names) else "It has no groups."
            raise InputError(f'--group "{text}" does not name one group of {source}. {known}')
        chosen += matches
    return chosen or names


def _gather(
    variables: dict[str, Read], groups: Sequence[str], to_fit: bool, source: str, reading: Reading
) -> None:
    names = list(
        dict.fromkeys(
            g for read in variables.values() for _, result in read for g, _ in result.groups
        )
    )
    if len(groups) == 1 and groups[0] not in names:  # a name may hold a comma
        groups = [text.strip() for text in groups[0].split(",")]
    chosen = _choose_groups(names, groups, source)
    if len(chosen) > MOST_GROUPS:
        raise InputError(
            f"{source} exceeds the limit of {MOST_GROUPS} groups. Pick some with --group."
        )
    if left := [name for name in names if name not in chosen]:
        reading.notes.append(f"These groups were not used: {_listed(left)}.")
    refusals = []
    for variable, read in variables.items():
        prefix = f"{variable}: " if len(variables) > 1 else ""
        for block, result in read:
            reading.notes += [prefix + note for note in result.notes]
            reading.warnings += [prefix + warning for warning in result.warnings]
            for group, one in result.groups:
                if isinstance(one, Refusal) and (group in chosen or group is None):
                    if to_fit and (groups or (block.group and not block.across)):
                        raise one
                    refusals.append((prefix, group, one))
                elif isinstance(one, Evidence) and group in chosen:
                    reading.evidence.append(dataclasses.replace(one, variable=variable or None))
    if refusals and not reading.evidence:
        raise refusals[0][2]
    for prefix, group, refusal in refusals:
        which = f'the group "{group}"' if group else "this"
        reading.warnings.append(
            f"{prefix}Could not read {which}, at row {refusal.row}: {refusal.cause}"
        )
