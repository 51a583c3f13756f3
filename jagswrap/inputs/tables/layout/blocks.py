"""Step 1, continued: a panel's variables, with categories down the rows or across the columns."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.cells import form_of, read_figures
from jagswrap.inputs.tables.headings import (
    ROLES,
    STATISTICS,
    is_statistic,
    name_in,
    roles_in,
    sizes_in,
    units_in,
    variable_in,
    weighting_in,
)
from jagswrap.inputs.tables.labels import is_label, read_label
from jagswrap.inputs.tables.layout.shape import Panel, Row
from jagswrap.inputs.vocabulary import has, is_only, pattern, plain, starts, unmarked

_NAMELESS = (*ROLES, "size", "crude", "weighted", "column_filler", "thousands", "filler")
_RANGE = re.compile(r"\d ?(?:-|to) ?<? ?\d|\d ?\+|[<>]=? ?\d")


def _is_size(text: str) -> bool:
    if re.match(r"(?:denominators?|bases?|sample size) ?\(", plain(text)):
        return True
    if has(text, "filler") and "%" in text:  # "Women, n (%)" counts only some of the sample
        return False
    return has(text, "size") and is_only(text, *_NAMELESS, "total", "people")


@dataclass
class Entry:
    row: int
    text: str
    cells: list[str]

    @property
    def kind(self) -> str:
        text = self.text
        is_no_answer = starts(text, "missing") or (has(text, "missing") and not is_label(text))
        if is_no_answer:  # but "unknown or <1" may hold answers
            return "other" if _RANGE.search(plain(text)) else "missing"
        if is_label(text) and not has(text, "mean", "median"):
            return "stratum"
        if has(text, *STATISTICS):
            return "summary"
        if not text or _is_size(text):
            return "size"
        is_total = starts(text, "total") and not has(text, "partners", "time") and len(text) < 40
        return "total" if is_total else "other"


@dataclass
class Block:
    """One variable: for one group, or for several side by side."""

    heading: str
    parents: list[str]  # the texts above it, nearest first, where a unit may be printed
    columns: list[list[str]]  # each one's headings
    context: str  # the title and the footnotes
    group: str | None = None
    entries: list[Entry] = field(default_factory=list)
    sizes: list[Entry] = field(default_factory=list)  # rows that serve the whole panel
    across: bool = False
    earlier_heading: str = ""  # one that may still be over it, though other variables came between
    footnote: str = ""  # to a mark on its heading
    checked: list[int] = field(default_factory=list)  # the columns that are confirmed already
    assumed: list[Message] = field(default_factory=list)  # what it does not print
    cautions: list[Message] = field(default_factory=list)

    def of_kind(self, kind: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == kind]

    @property
    def variable(self) -> str:
        return variable_in(self.heading)


def has_topic(text: str) -> bool:
    return has(text, "partners", "time", "age", *MONTHS)


def _words(text: str) -> set[str]:
    words = pattern(*_NAMELESS, *STATISTICS, "total", "group", "stratum").sub(" ", plain(text))
    words = pattern(*MONTHS).sub(" ", words)
    return {word.rstrip("s") for word in re.findall(r"\w+", words)}


def _same_variable(summary: str, heading: str) -> bool:
    """`Median (IQR)` and `Mean clients` belong under `Clients last week`; `Mean age` does not."""
    if not _words(summary) and units_in(summary):
        return not has(heading, "age", "partners")
    return _words(summary) <= _words(heading)


def _is_generic(heading: str) -> bool:
    return not name_in(heading) or is_only(name_in(heading), "variable", "stratum", "group")


def _is_period(heading: str) -> bool:
    """`Past year` and `In months` name no variable by themselves."""
    words = ("recall", "lifetime", "unfinished", "size", *ROLES, *STATISTICS, *MONTHS)
    return has(heading, "lifetime", *MONTHS) and is_only(re.sub(r"\d", "", plain(heading)), *words)


def _statistic_of(entry: Entry, context: str) -> str | None:
    """`Data are n (%) or median (IQR)` says what an unmarked row holds. "" means a guess."""
    first = next(filter(None, map(read_figures, entry.cells)), None)
    if entry.kind != "other" or first is None:
        return None
    if first.form == "n(r)" and not has(context, "interval"):
        if has(context, "iqr"):
            return "median (IQR)"
        (low, high), middle = first.ranges[0], first.numbers[0]
        is_inside = low.value <= middle.value <= high.value and not middle.percent
        is_unnamed = not has(f"{context} {entry.text}", *STATISTICS) and "%" not in entry.text
        return (
            ""
            if is_inside and is_unnamed and has(entry.text, "partners", "time", *MONTHS)
            else None
        )
    has_decimals = first.form == "n(n)" and first.numbers[0].rounding < 0.5
    if (first.form == "n±n" or has_decimals) and has(context, "sd") != has(context, "error"):
        if has(context, "sd"):
            return "mean (SD)"
        return "mean (SE)" if has(context, "mean") else None
    return None


def _has_open_top(block: Block) -> bool:
    labels = [read_label(category.text) for category in block.of_kind("stratum")]
    return len(labels) > 1 and any(label and label.high is None for label in labels)


def _is_finished(block: Block) -> bool:
    """Whether the categories so far, printed as `n (%)`, already hold everyone in each column."""
    if block.of_kind("other") or not _has_open_top(block):
        return False
    rows = [entry.cells for entry in block.entries if entry.kind in ("stratum", "missing")]
    sums = [
        sum(one.numbers[1].value for one in map(read_figures, cells) if one and one.form == "n(n)")
        for cells in zip(*rows, strict=True)
    ]
    return any(sums) and all(abs(total - 100) <= 2 for total in sums if total)


class _Down:
    """Walks down a panel's rows, and starts a block wherever a variable is named."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self.columns = panel, panel.headings
        self.context = " ".join([panel.context, *panel.stub_headings, *map(" ".join, self.columns)])
        self.blocks: list[Block] = []
        self.parent, self.sizes = "", list[Entry]()
        self.names = [""] * (len(panel.stub_headings) - 1)
        top = panel.stub_headings[-1]
        self.top = "" if _is_generic(top) else top
        self._start(self.top)
        for row, following in zip(panel.rows, [*panel.rows[1:], None], strict=True):
            self._take(row, following)
        sizes = [entry for block in self.blocks for entry in block.of_kind("size") if entry.text]
        if len(sizes) == 1 and sizes[0].row == panel.rows[-1].number:  # it serves every variable
            self.sizes += sizes

    def _start(self, heading: str, group: str | None = None) -> None:
        parents = [self.parent, *reversed(self.panel.stub_headings)]
        self.blocks.append(
            Block(heading, parents, self.columns, self.context, group, [], self.sizes)
        )

    def _sub_heading(self, text: str) -> None:
        block = self.blocks[-1]
        only_summaries = block.entries and block.entries == block.of_kind("summary")
        if only_summaries and _words(text) and _words(text) == _words(block.heading):
            block.parents.insert(0, text)
            return
        is_first_beneath = not block.entries and len(self.blocks) > 1
        if is_first_beneath:
            self.parent = block.heading
        self._start(text, block.group if any(self.names) else None)
        if not (is_first_beneath or any(self.names) or _is_period(text)):
            self.blocks[-1].earlier_heading = self.parent

    def _take_names(self, row: Row) -> str:
        """Start a block where a column of names changes. Returns the row's own text."""
        *names, text = row.stubs
        names_statistic = is_only(text, *STATISTICS, *ROLES) and bool(names) and is_label(names[-1])
        if names_statistic and not is_only(self.panel.stub_headings[-2], "group"):
            text, names[-1] = names[-1], ""  # a column that names the statistic
        if not text and any(names) and Entry(0, names[-1] or names[0], []).kind != "other":
            text, names = names[-1] or names[0], [""] * len(names)
        if not any(
            new and new.casefold() != old.casefold()
            for new, old in zip(names, self.names, strict=True)
        ):
            return text
        self.names = [new or old for new, old in zip(names, self.names, strict=True)]
        by_role: dict[str, list[str]] = {"group": [], "unit": [], "variable": []}
        for top, name in zip(self.panel.stub_headings, self.names, strict=False):
            role = next((role for role in by_role if is_only(top, role)), "variable")
            by_role[role] += [name] if name else []
        *outer, heading = by_role["variable"] or [self.top]
        is_beneath = not self.blocks[-1].entries and len(self.blocks) > 1 and not by_role["group"]
        self.parent = " ".join(outer) or (self.blocks[-1].heading if is_beneath else self.parent)
        self._start(heading, ", ".join(by_role["group"]) or None)
        if not (outer or is_beneath or _is_period(heading)):
            self.blocks[-1].earlier_heading = self.parent
        self.blocks[-1].parents[:0] = by_role["unit"]
        return text

    def _take(self, row: Row, following: Row | None) -> None:
        text, cells = self._take_names(row), row.cells
        if any(is_only(cell, *ROLES) for cell in cells) and not any(map(read_figures, cells)):
            self.columns = [
                [*old, new] for old, new in zip(self.panel.headings, cells, strict=True)
            ]
        entry = Entry(row.number, text, cells)
        if self._ends_heading(entry):
            self.blocks[-1].heading += f" {text}"
            return
        statistic, assumed = _statistic_of(entry, self.context), []
        topic = self.blocks[-1].heading if not self.blocks[-1].entries else self.parent
        is_period = has(text, "recall", "lifetime") and has(topic, "partners")
        if statistic is not None and (has_topic(text) or is_period):
            if is_period and not has(text, "partners"):  # "Last year", under "Number of partners"
                self.parent, text = topic, f"{topic}, {text}"
            entry.text = f"{text}, {statistic or 'median (IQR)'}"
            if not statistic:
                assumed.append(message("tables.median-assumed", name=unmarked(text)))
        kind, block = entry.kind, self.blocks[-1]
        leads = (
            following is not None
            and is_label(following.stubs[-1])
            and not any(following.stubs[:-1])
        )
        if kind not in ("stratum", "missing") and not self._has_values(entry):
            if text and (kind != "summary" or _words(text)):
                self._sub_heading(text)
        elif kind in ("size", "total") and self._is_at_top():
            self.sizes.append(entry)
        elif kind == "summary" and not self._belongs(entry, leads):
            self._sub_heading(text)
            self.blocks[-1].entries.append(entry)
        elif kind == "other" and following and leads and self._heads_next(entry, following):
            self._sub_heading(text)
            self.blocks[-1].entries.append(Entry(row.number, "", cells))
        elif kind == "other" and _is_finished(block):  # its name shares a line with its first row
            self._sub_heading(text)
            self.blocks[-1].entries.append(entry)
        else:
            block.entries.append(entry)
        self.blocks[-1].assumed += assumed

    def _ends_heading(self, entry: Entry) -> bool:
        """As `12 months` does below `Partners in the past`."""
        block = self.blocks[-1]
        last = block.heading.split()[-1:]
        return bool(
            last
            and is_only(last[0], "unfinished")
            and not block.entries
            and not self._has_values(entry)
        )

    def _is_at_top(self) -> bool:
        is_unnamed = len(self.blocks) == 1 or not has_topic(self.blocks[-1].heading)
        return is_unnamed and not any(block.entries for block in self.blocks)

    def _has_values(self, entry: Entry) -> bool:
        """A p-value beside a variable's name is none."""
        cells = [
            cell
            for cell, column in zip(entry.cells, self.columns, strict=True)
            if read_figures(cell) and not is_statistic(" ".join(column))
        ]
        is_p = len(cells) == 1 and re.fullmatch(r"<? ?0?[.,·]\d\d+ ?[a-z]?", plain(cells[0]))
        return bool(cells) and not (is_p and entry.kind == "other")

    def _belongs(self, summary: Entry, leads: bool) -> bool:
        block = self.blocks[-1]
        is_begun = len(block.entries) > len(block.of_kind("other"))
        is_nameless = len(self.blocks) == 1 and not self.top and is_begun
        if is_nameless and not leads and not has(summary.text, "age"):
            return True
        return _same_variable(summary.text, f"{block.heading} {block.parents[0]}")

    def _heads_next(self, entry: Entry, following: Row) -> bool:
        """Whether a row with figures names the categories below it, and is not itself one."""
        if any(sizes_in(cell) for cell in entry.cells):
            return True
        is_complete = _has_open_top(self.blocks[-1])
        differs = list(map(form_of, entry.cells)) != list(map(form_of, following.cells))
        if has_topic(entry.text) and not re.search(r"^\W*\d|\b(?:than|or)\b", entry.text):
            return differs or is_complete
        return differs and is_complete


def _as_groups(blocks: list[Block], top: str) -> None:
    """Blocks with the same categories under one variable's name are its groups."""
    for parent in dict.fromkeys(block.parents[0] for block in blocks):
        siblings = [
            b for b in blocks if b.parents[0] == parent and b.group is None and b.of_kind("stratum")
        ]
        alike = len({tuple(plain(e.text) for e in b.of_kind("stratum")) for b in siblings}) == 1
        name = parent if has_topic(parent) else top
        if (
            len(siblings) > 1
            and alike
            and has_topic(name)
            and not any(has_topic(b.heading) for b in siblings)
        ):
            for block in siblings:
                block.group, block.heading = name_in(block.heading) or block.heading, name
                block.parents.append(block.group)


def _name_after_parents(blocks: list[Block], top: str) -> None:
    """`Past year` under `Number of partners` keeps both in its name, as do others like it."""
    labels, above = list[str](), ""
    for block in blocks:
        own, parent = [plain(e.text) for e in block.of_kind("stratum")], block.parents[0] or top
        if block.earlier_heading and own and (own, parent) == (labels, above):
            block.earlier_heading = ""
        if block.earlier_heading:
            block.parents = [text for text in block.parents if text != block.earlier_heading]
            above = ""
            continue
        labels, above = own, parent
        name = variable_in(parent)
        is_a_part = bool(own) and has_topic(name) and not has(block.heading, "time", "age")
        needs_it = is_a_part or _is_period(block.heading)
        if block.heading and name and needs_it and not _words(name) <= _words(block.heading):
            block.heading = f"{name}, {block.heading}"


def _summary_columns(panel: Panel) -> list[Block]:
    """Statistics across the columns, with a variable or a group in each row."""
    stub, blocks = panel.stub_headings[-1], []
    rows = [row for row in panel.rows if any(map(read_figures, row.cells))]
    are_groups = is_only(stub, "group") or not any(has_topic(" ".join(row.stubs)) for row in rows)
    stub = "" if panel.stub_headings[1:] and not has_topic(stub) else stub  # it names groups
    outer = [""] * (len(panel.stub_headings) - 1)
    for row in rows:
        outer = [new or old for new, old in zip(row.stubs, outer, strict=False)]  # a blank repeats
        name = ", ".join(filter(None, [*outer, row.stubs[-1]]))
        by_group: dict[str, list[Entry]] = {}
        renamed: dict[str, str] = {}
        for at, (cell, column) in enumerate(zip(row.cells, panel.headings, strict=True)):
            if column and not is_statistic(" ".join(column)):
                owner = ", ".join(filter(None, map(name_in, column)))
                if " ".join(column) in (
                    e.text for e in by_group.get(renamed.get(owner, owner), [])
                ):
                    renamed[owner] = f"column {at + 2}"  # a repeated heading starts another group
                owner = renamed.get(owner, owner)
                by_group.setdefault(owner, []).append(Entry(row.number, " ".join(column), [cell]))
        for owner, entries in by_group.items():
            heading, group = (
                (owner or ("" if _is_generic(stub) else stub), name)
                if are_groups
                else (name, owner)
            )
            sizes = [
                Entry(e.row, "n", e.cells)
                for e in by_group.get("", []) + entries
                if roles_in(e.text)[:1] == ["count"] and form_of(e.cells[0]) in ("n", "n(n)")
            ]
            stated = [
                Entry(row.number, "n", [f"{size:.0f}"])
                for e in entries
                for size in sizes_in(f"{e.text} {name}")
            ]
            if summaries := [entry for entry in entries if entry.kind == "summary"]:
                is_alone = len(rows) == 1 if are_groups else len(by_group) == 1
                group = "" if is_alone else group if group in renamed.values() else name_in(group)
                blocks.append(
                    Block(
                        heading,
                        [stub],
                        [[]],
                        panel.context,
                        group or None,
                        summaries + sizes + stated,
                    )
                )
    return blocks


def _unname_if_shifted(block: Block, unguarded: list[int]) -> None:
    """If a pasted variable has figures for only some groups, nothing shows which they are."""

    def groups(columns: Iterable[int]) -> set[str]:
        own = (block.columns[at] for at in columns if not is_statistic(" ".join(block.columns[at])))
        return {"".join(map(name_in, headings)) for headings in own} - {""}

    filled = [at for at in unguarded if any(entry.cells[at] for entry in block.entries)]
    if groups(filled) != groups(unguarded):
        block.columns = [[text for text in own if is_only(text, *ROLES)] for own in block.columns]
        block.sizes = []
        block.cautions.append(message("tables.some-groups"))


def _rows_with_spread(panel: Panel) -> list[Row]:
    """Under `% or mean | SD`, only the rows that have an SD hold a mean."""
    tops = [column[-1] if column else "" for column in panel.headings]
    if not any(has(top, "mean", "median") and "%" in top for top in tops):
        return []
    spreads = [at for at, top in enumerate(tops) if top and is_only(top, "sd", "iqr")]
    named = [row for row in panel.rows if has_topic(row.stubs[-1]) and not is_label(row.stubs[-1])]
    return [row for row in named if any(read_figures(row.cells[at]) for at in spreads)]


def blocks_down(panel: Panel) -> list[Block]:
    apart = _rows_with_spread(panel)
    blank = [""] * len(panel.headings)
    rows = [replace(row, cells=blank) if row in apart else row for row in panel.rows]
    walk = _Down(replace(panel, rows=rows))
    blocks = [block for block in walk.blocks if block.entries]
    has_strata = any(len(block.of_kind("stratum")) > 1 for block in blocks)
    tops = [column[-1] for column in panel.headings if column]
    if not has_strata and any(has(top, "mean", "median") and "%" not in top for top in tops):
        return _summary_columns(panel)
    for block in blocks:
        _unname_if_shifted(block, panel.unguarded)
    _as_groups(blocks, walk.top)
    _name_after_parents(blocks, walk.top)
    return blocks + _summary_columns(replace(panel, rows=apart))


def blocks_across(panel: Panel) -> list[Block]:
    """A block for each row, where the headings of the columns are categories."""
    runs = _runs(panel.headings)
    rows, parent = [], ""
    for row in panel.rows:
        name = ", ".join(unmarked(stub) for stub in row.stubs if stub)
        if any(map(read_figures, row.cells)):
            rows.append((row, name, parent))
        else:
            parent = name
    times = Counter(name for _, name, _ in rows)
    are_variables = all(has(name, "partners", "time") for _, name, _ in rows)
    blocks = []
    for heading, run in runs:
        subs = next(label_columns for text, label_columns in run.items() if is_label(text))
        columns = [[level for level in panel.headings[at] if roles_in(level)][-1:] for at in subs]
        columns = [
            [] if levels and levels[0] == heading and name_in(heading) else levels
            for levels in columns
        ]
        is_group = len(runs) > 1 and not has_topic(heading)
        for row, name, parent in rows:
            group = f"{parent}, {name}" if times[name] > 1 and parent else name
            block = Block(
                heading, [], columns, panel.context, re.sub(r" ?\(?\b[Nn] ?=.*", "", group) or None
            )
            block.across = True
            if is_group:
                block.heading, block.group = "", f"{name_in(heading)}, {block.group}"
            if are_variables:
                block.heading, block.group = name, name_in(heading) if is_group else None
            for text, places in run.items():
                cells = ([row.cells[at] for at in places] + [""] * len(subs))[: len(subs)]
                entry = Entry(row.number, text, cells)
                if entry.kind == "other" and starts(text, "size") and not has(text, "partners"):
                    entry.text = f"n {weighting_in(text) or ''}"  # "Number of girls"
                if entry.kind != "summary" or _same_variable(text, block.heading or panel.title):
                    block.entries.append(entry)
            block.entries += [Entry(row.number, "n", [f"{size:.0f}"]) for size in sizes_in(name)]
            block.context += " " + " ".join([*panel.stub_headings, *panel.headings[subs[0]]])
            blocks.append(block)
    return blocks


def _runs(headings: list[list[str]]) -> list[tuple[str, dict[str, list[int]]]]:
    """Each run of categories with its heading, and the columns under each of its labels."""
    runs: list[tuple[str, dict[str, list[int]]]] = []
    waiting: dict[str, list[int]] = {}
    leads = False  # whether sizes stand before their categories
    for at, column in enumerate(headings):
        names = [re.sub(r"[, ]*\(?(?:\b[nN]\b|%).*", "", level) or level for level in column]
        depth = next((d for d in reversed(range(len(names))) if is_label(names[d])), None)
        if depth is None:
            new_levels = [level for level in column if not runs or level not in runs[-1][0]]
            text = next(
                (level for level in reversed(new_levels) if name_in(level)), " ".join(new_levels)
            )
            if (
                len(new_levels) > 1
                and starts(new_levels[0], "total")
                and roles_in(new_levels[-1]) == ["count"]
            ):
                text = new_levels[0]
            if (weighting := weighting_in(" ".join(new_levels))) and not weighting_in(text):
                text = f"{text} ({weighting})"
            leads = leads or not runs
            before = not runs or (leads and starts(text, "size"))
            (waiting if before else runs[-1][1]).setdefault(text, []).append(at)
            continue
        heading, text = " ".join(column[:depth]), names[depth]
        repeats = runs and text in runs[-1][1] and runs[-1][1][text][-1] != at - 1
        if not runs or heading != runs[-1][0] or repeats:
            runs.append((heading, waiting))
            waiting = {}
        runs[-1][1].setdefault(text, []).append(at)
    return [(heading, run) for heading, run in runs if sum(map(is_label, run)) > 1]
