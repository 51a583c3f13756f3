"""Work out from a table's header what each column holds."""

import re
from dataclasses import dataclass

from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Grid
from jagswrap.inputs.spans import unit_of
from jagswrap.inputs.tables.labels import looks_like_date, plain, read_label

_COUNT = r"(?:n|no|counts?|number|freq|frequency|respondents|participants)"
_SHARE = r"(?:%|percent|percentage|per cent|pct|proportion|prop|share|fraction|prevalence)"
_INTERVAL = r"(?:(?:95 ?%? ?)?(?:ci|confidence interval)|95 ?% interval|interval)"
_QUALIFIER = r"(?:(?:un)?weighted|(?:un)?adjusted|crude|rds(?: ii)?|sample|population|of total)"
_ROLES = (
    ("group", r"(?:sub)?groups?"),
    ("stratum", r"strat(?:um|a)|category|categories|label|range|class"),
    ("lower", rf"(?:{_INTERVAL} |95 ?%? )?(?:lower|low|lo|lcl|lci|ll|lb)\b.*|2\.5 ?%"),
    ("upper", rf"(?:{_INTERVAL} |95 ?%? )?(?:upper|high|hi|ucl|uci|ul|ub)\b.*|97\.5 ?%"),
    ("interval", rf"{_INTERVAL}(?: {_SHARE})?"),
    ("count", rf"{_COUNT}(?: of (?:respondents|participants|people))?(?: {_SHARE}.*)?"),
    ("share", rf"{_SHARE}s?(?: .*)?|(?:p|mean|estimate)(?: {_SHARE})?(?: {_INTERVAL})?"),
)


@dataclass(frozen=True)
class Column:
    index: int
    role: str  # a role of _ROLES, or "value" where only the cells can tell
    words: str

    @property
    def mentions_count(self) -> bool:
        return bool(re.search(rf"\b{_COUNT}\b", self.words))

    @property
    def mentions_error(self) -> bool:
        return bool(re.search(r"\b(?:se|standard error)\b", self.words))


@dataclass(frozen=True)
class Layout:
    stratum: int
    group: int | None
    values: list[Column]
    unit: str | None  # named in the stratum's heading, as in "Months selling sex"


def _words(heading: str) -> str:
    words = re.sub(r"\bn ?= ?[\d,]+", "", plain(heading))
    return " ".join(re.sub(r"[_()\[\],;/:-]|(?<!\d)\.", " ", words).split())


def _role(heading: str) -> str | None:
    words = " ".join(re.sub(rf"\b{_QUALIFIER}\b", " ", _words(heading)).split())
    return next((role for role, pattern in _ROLES if re.fullmatch(pattern, words)), None)


def header_score(row: list[str]) -> float:
    roles = {_role(cell) for cell in row[:100] if cell} - {None}
    wide = sum(map(bool, row)) > 1
    return len(roles) if wide and roles & {"count", "share", "stratum"} else 0


def find_layout(grid: Grid) -> Layout:
    roles = [_role(heading) for heading in grid.header]
    if not header_score(grid.header) and any(read_label(cell) for cell in grid.header):
        raise InputError(
            f'{grid.name} has no header. Add a first row such as "stratum,count" or '
            '"stratum,percent,lower,upper".'
        )
    for single in ("group", "stratum"):
        if roles.count(single) > 1:
            raise InputError(f"{grid.name} has two {single} columns. Keep one.")
    filled = [index for index in range(len(roles)) if any(row[index] for row in grid.rows)]
    unknown = [index for index in filled if roles[index] is None]
    stratum = roles.index("stratum") if "stratum" in roles else _stratum_column(grid, unknown)
    values = [
        Column(index, role, _words(grid.header[index]))
        for index in filled
        if (role := roles[index]) and role not in ("group", "stratum")
    ]
    others = [index for index in unknown if index != stratum]
    if not any(column.role in ("count", "share") for column in values):
        if len(others) != 1:
            raise InputError(
                f"{grid.name}: found no column of counts or shares among "
                f'{", ".join(filter(None, grid.header))}. Name one "count", "percent" or '
                '"proportion". Several groups go one below the other, with a "group" column.'
            )
        values.append(Column(others.pop(), "value", ""))
    if ignored := [grid.header[index] for index in others if grid.header[index]]:
        grid.notes.append(f"{grid.name}: these columns were not used: {', '.join(ignored)}.")
    units = [unit_of(word) for word in _words(grid.header[stratum]).split() if len(word) > 2]
    group = roles.index("group") if "group" in roles else None
    return Layout(stratum, group, _one_of_each(values, grid), next(filter(None, units), None))


def _stratum_column(grid: Grid, candidates: list[int]) -> int:
    def likeness(index: int) -> float:
        cells = [row[index] for row in grid.rows[:200]]
        # Plain numbers could be anything, so they count for less than ranges.
        weights = [0.5 if re.fullmatch(r"[\d.,]+", cell) else 1 for cell in cells]
        readable = [bool(read_label(cell)) or looks_like_date(cell) for cell in cells]
        return sum(w for w, ok in zip(weights, readable, strict=True) if ok)

    if not candidates:
        raise InputError(f'{grid.name} has no column of strata. Name that column "stratum".')
    return max(candidates, key=likeness)


def _one_of_each(values: list[Column], grid: Grid) -> list[Column]:
    """Of two share columns take the weighted one, and of two count columns the crude one."""
    kept = []
    for role in dict.fromkeys(column.role for column in values):
        same = [column for column in values if column.role == role]
        weighted = [c for c in same if re.search(r"\b(?:weighted|adjusted|rds)\b", c.words)]
        preferred = [c for c in same if (c in weighted) != (role == "count")]
        if len(same) > 1 and len(preferred) != 1:
            raise InputError(
                f"{grid.name} has {len(same)} {role} columns. Keep one, or put groups one below "
                'the other with a "group" column.'
            )
        kept.append(same[0] if len(same) == 1 else preferred[0])
    # A share's own column overrides the crude percentage printed beside a count.
    return sorted(kept, key=lambda column: column.role != "count")
