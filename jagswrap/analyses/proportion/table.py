"""A table's row in each group of columns, with the denominator that its arithmetic shows."""

import itertools
from dataclasses import dataclass, replace

from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.analyses.proportion.printed import Printed, read_cells
from jagswrap.analyses.proportion.rows import Question, find_rows, kind_of, label_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.tables.cells import form_of, read_figures
from jagswrap.inputs.tables.figures.account import group_names
from jagswrap.inputs.tables.headings import is_statistic, name_in, sizes_in
from jagswrap.inputs.tables.layout.shape import Panel, Row
from jagswrap.inputs.tables.reader import group_named
from jagswrap.inputs.vocabulary import has, is_only, plain, unmarked

LEAST_ANSWERING = 0.7  # of a column's N; fewer would be a subgroup, or no column percentage


def _names(headings: list[str]) -> list[str]:
    return list(filter(None, map(name_in, headings)))


def _spans(panel: Panel) -> list[list[int]]:
    """The columns of each group. One with no name of its own goes with the group before it."""
    spans: list[list[int]] = []
    for at, headings in enumerate(panel.headings):
        if is_statistic(" ".join(headings)):
            continue
        earlier = [panel.headings[column] for column in spans[-1]] if spans else []
        is_further = earlier and _names(headings) in ([], _names(earlier[0]))
        if is_further and (not any(headings) or headings not in earlier):
            spans[-1].append(at)
        else:
            spans.append([at])
    return spans


def _is_base(panel: Panel, row: Row, at: int) -> bool:
    """As in DHS's tables, where "Number of men" serves the percentages before it."""
    heading = plain(" ".join(panel.headings[at][-1:]))
    is_number_of = heading.startswith(("number of", "no. of")) and not has(heading, "share")
    return at > 0 and is_number_of and form_of(row.cells[at]) == "n"


@dataclass(frozen=True)
class _Column:
    """The rows that were asked for, in one group."""

    question: Question
    rows: list[Row]
    span: list[int]
    is_alone: bool

    def read(self, row: Row) -> Printed | None:
        panel = self.question.panel
        around = [label_of(row), self.question.heading, panel.stub_headings[-1], panel.title]
        cells = [
            (row.cells[at], [" ".join(panel.headings[at]), *panel.headings[at][::-1], *around])
            for at in self.span
        ]
        return read_cells(cells)

    def printed(self) -> Printed:
        """Several rows are added together, and then have no interval."""
        each = []
        for row in self.rows:
            has_percent = any("%" in text for text in (label_of(row), *row.cells))
            if kind_of(row) == "summary" and not has_percent:
                raise refusal("proportion.is-a-mean", label=label_of(row))
            if not (one := self.read(row)):
                cells = [row.cells[at] for at in self.span]
                raise refusal("proportion.unreadable-row", label=label_of(row), cells=cells)
            each.append(one)
        if len(each) == 1:
            return each[0]
        return Printed(
            " + ".join(one.text for one in each),
            _total([one.count for one in each]),
            each[0].size,
            _total([one.percent for one in each]),
            sum(one.rounding for one in each),
            scale=max(one.scale for one in each),
            is_weighted=each[0].is_weighted,
        )

    def stated_size(self) -> float | None:
        """The nearest N that is printed for these columns."""
        question, panel = self.question, self.question.panel
        near = [*map(label_of, self.rows), question.heading] if self.is_alone else []
        near += [question.above.cells[at] for at in self.span] if question.above else []
        totals = [row for row in question.rows if kind_of(row) in ("size", "total")]
        totals += [row for row in (panel.rows[0], panel.rows[-1]) if kind_of(row) == "size"]
        counted = (self.read(row) for row in totals if row not in self.rows)
        far = [" ".join(panel.headings[at]) for at in self.span]
        far += [panel.stub_headings[-1], panel.title] if self.is_alone else []
        sizes = [size for text in near for size in sizes_in(text)]
        sizes += [one.count for one in counted if one and one.count]
        return next(iter(sizes + [size for text in far for size in sizes_in(text)]), None)

    def sums(self) -> tuple[list[float], float]:
        """Of the counts from the first answer to each possible last one; and of non-response."""
        answers, silent = {}, 0.0
        for row in self.question.rows:
            if kind_of(row) in ("size", "total", "summary") or not (one := self.read(row)):
                continue
            if kind_of(row) == "missing" and row not in self.rows:
                silent += one.count or 0
            elif one.count is not None:
                answers[row.number] = (label_of(row), one.count)
        labels, counts = zip(*answers.values(), strict=True) if answers else ((), ())
        last = max(row.number for row in self.rows)
        totals = list(zip(answers, itertools.accumulate(counts), strict=True))[1:]
        sums = [total for number, total in totals if number >= last]
        # Any rows below a Yes and a No are other questions.
        is_binary = all(is_only(label, "yes", "no") for label in labels[:2])
        return sums[:1] if is_binary else sums, silent


def _total(values: list[float | None]) -> float | None:
    return None if None in values else sum(filter(None, values))


def _size_of_a_count(printed: Printed, column: _Column, stated: float | None) -> list[Message]:
    """With no percentage to confirm it, the denominator is the sum of the answers."""
    sums, silent = column.sums()
    within = [total for total in sums if stated is None or total + silent <= stated]
    printed.size = within[-1] if within else stated
    if stated is None or printed.size in (stated, stated - silent):
        return []
    return [message("proportion.fewer-answered", size=printed.size, stated=stated)]


def _size_by_arithmetic(printed: Printed, column: _Column, stated: float | None) -> list[Message]:
    """The denominator is one that turns the count into the percentage."""
    assert printed.count is not None and printed.percent is not None
    sums, silent = column.sums()
    # Rounding lets several totals fit, so the likeliest come first.
    whole = [stated] if stated in sums else sums[-1:]
    with_silent = [total + silent for total in sums[-1:] if silent]
    totals = filter(None, [*whole, *with_silent, stated, *reversed(sums)])
    printed.size = next(filter(printed.follows_from, totals), None)
    if printed.size in with_silent:
        printed.size = sums[-1]
        printed.percent = printed.lower = printed.upper = None
        return [message("proportion.non-response", count=silent)]
    implied = printed.count * printed.scale / printed.percent if printed.percent else 0
    some_were_silent = LEAST_ANSWERING * stated <= implied <= stated if stated else not sums
    if not (printed.size or printed.lower is not None or (implied and some_were_silent)):
        sizes = list(dict.fromkeys(filter(None, [*sums[-1:], stated])))
        raise refusal("proportion.no-denominator", text=printed.text, sizes=sizes)
    return []


def _with_size(printed: Printed, column: _Column, stated: float | None) -> list[Message]:
    if printed.size or printed.count is None:
        printed.size = printed.size or stated
        return []
    if printed.percent is None or printed.is_weighted:
        return _size_of_a_count(printed, column, stated)
    return _size_by_arithmetic(printed, column, stated)


def read_row(findings: Findings, options: ProportionOptions) -> dict[str | None, Printed]:
    question, rows = find_rows(findings, options)
    panel, table, first = question.panel, question.table, rows[0]
    if table.place:
        page = table.cells.pages.get(first.number, table.place.page)
        findings.origin = replace(findings.origin, found_on_page=page, caption=table.place.caption)
    bases = [at for at in range(len(first.cells)) if _is_base(panel, first, at)]
    spans = [[at for at in span if at not in bases] for span in _spans(panel)]
    spans = [span for span in spans if any(read_figures(first.cells[at]) for at in span)]
    if not spans:
        raise refusal("proportion.unreadable-row", label=label_of(first), cells=first.cells)
    headings = [panel.headings[span[0]] for span in spans]
    names = group_names(headings, [span[0] for span in spans], findings.messages)
    is_one_name = isinstance(options.group, str) and options.group in names  # it may hold a comma
    asked = [str(options.group)] if is_one_name else names_in(options.group)
    wanted = [group_named(text, names, table.source) for text in asked] or names
    read = {}
    for name, span in zip(names, spans, strict=True):
        if name not in wanted:
            continue
        column = _Column(question, rows, span, len(spans) == 1)
        read[name] = column.printed()
        if options.n is None:
            base = next((read_cells([(first.cells[at], [])]) for at in bases if at > span[0]), None)
            stated = base.count if base and not rows[1:] else column.stated_size()
            findings.messages += about(name, _with_size(read[name], column, stated))
    labels = list(map(label_of, rows))
    findings.say("proportion.row-read", heading=unmarked(question.heading), labels=labels)
    return read
