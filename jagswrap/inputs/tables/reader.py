"""Read a published table into one checked Table for each group."""

import re

from jagswrap.errors import InputError, require_positive
from jagswrap.inputs.files.grid import Grid, Source, read_grid
from jagswrap.inputs.tables.cells import Values, read_cell
from jagswrap.inputs.tables.columns import Layout, find_layout, header_score
from jagswrap.inputs.tables.labels import is_missing, is_total, read_label, unreadable
from jagswrap.inputs.tables.shares import PrintedGroup, Table, build_table

MOST_MEGABYTES = 5
MOST_STRATA = 60
MOST_GROUPS = 100
_REMARK = re.compile(r"(?i)(?:source|notes?|abbreviations?|data)\b|[*†‡§#]|[a-z][ .)] ?[A-Za-z]{3}")


def read_tables(
    source: Source,
    *,
    n: float | None = None,
    design_effect: float = 1.0,
    unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[Table]:
    if n is not None:
        require_positive("--n", n)
    require_positive("--design-effect", design_effect, 1000)
    grid = read_grid(source, header_score, MOST_MEGABYTES, encoding, sheet)
    if not grid.rows:
        raise InputError(f"{grid.name} has no rows below its header. Add one for each stratum.")
    if len(grid.rows) > MOST_GROUPS * (MOST_STRATA + 2):
        raise InputError(
            f"{grid.name} has {len(grid.rows):,} rows; the limit is {MOST_STRATA} strata in each "
            f"of {MOST_GROUPS} groups. This command takes a summary table, one row a stratum."
        )
    layout = find_layout(grid)
    groups = _read_groups(grid, layout)
    in_percent = any(re.search("%|perc|pct", column.words) for column in layout.values)
    tables = [
        build_table(group, unit or layout.unit, in_percent, n, design_effect) for group in groups
    ]
    tables[0].notes[:0] = grid.notes
    return tables


def _dots_group_thousands(grid: Grid, layout: Layout) -> bool:
    """Whether a count of `1.499` is 1499, as in German, or a weighted count."""
    counts = [
        (re.split(r"\s*[(\[]", row[column.index])[0], number)
        for column in layout.values
        for row, number in zip(grid.rows, grid.numbers, strict=True)
        if column.role == "count"
    ]
    dotted = [(text, number) for text, number in counts if re.fullmatch(r"\d+\.\d+", text)]
    if not dotted or grid.separator is None:
        return False
    if not all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text, _ in dotted):
        return False
    text, number = dotted[0]
    if grid.separator == ";" or any(re.fullmatch(r"[1-9]\d{1,2}", text) for text, _ in counts):
        grid.notes.append(f'{grid.place(number)}: "{text}" was read as {text.replace(".", "")}.')
        return True
    raise InputError(
        f'{grid.place(number)}: the count "{text}" could be {text.replace(".", "")} or a decimal. '
        "Write counts without a thousands mark, or with fewer decimals."
    )


def _read_values(row: list[str], layout: Layout, place: str, dots_group: bool) -> Values:
    values = Values()
    for column in layout.values:
        try:
            read_cell(row[column.index], column, values, dots_group)
        except ValueError:
            fix = (
                'Name its column "count", "percent" or "proportion".'
                if column.role == "value"
                else 'Write a number of zero or more, like "38.3", "38.3 (27.5, 49.1)" or '
                '"396 (28.7%)".'
            )
            raise InputError(f'{place}: cannot read "{row[column.index]}". {fix}') from None
    return values


def _read_groups(grid: Grid, layout: Layout) -> list[PrintedGroup]:
    dots_group = _dots_group_thousands(grid, layout)
    groups: dict[str, PrintedGroup] = {}
    name = None
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        text, place = row[layout.stratum], grid.place(number)
        label = read_label(text, number)
        has_numbers = any(re.search(r"\d", row[column.index]) for column in layout.values)
        remark = label is None and bool(_REMARK.match(next(filter(None, row))))
        if layout.group is not None and row[layout.group]:
            if not text and is_total(row[layout.group]):
                continue
            name = row[layout.group]  # a merged cell names the rows below it too
        if label is None and (remark or not has_numbers):
            if text:
                grid.notes.append(f'{place} is not a stratum and was skipped: "{text[:60]}".')
            continue
        if layout.group is not None and name is None:
            raise InputError(f"{place} has no group. Fill in the group column.")
        group = groups.setdefault((name or "").casefold(), PrintedGroup(grid.name, name))
        values = _read_values(row, layout, place, dots_group)
        if label is not None:
            group.labels.append(label)
            group.values.append(values)
        elif is_total(text):
            group.total = values
        elif is_missing(text):
            group.missing.append(values)
        else:
            raise unreadable(text, place)
        if len(group.labels) > MOST_STRATA or len(groups) > MOST_GROUPS:
            raise InputError(
                f"{place} is past the limit of {MOST_STRATA} strata in each of {MOST_GROUPS} "
                "groups. Merge strata, or split the file."
            )
    for group in groups.values() or [PrintedGroup(grid.name, None)]:
        if len(group.labels) < 2:
            which = f'group "{group.name}"' if group.name else "the table"
            raise InputError(
                f"{grid.name}: {which} needs at least two strata and has {len(group.labels)}. "
                "Add a row for each stratum, so that together they cover everyone."
            )
    return list(groups.values())
