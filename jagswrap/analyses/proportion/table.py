"""A table's row in each group of columns, with the denominator that its arithmetic shows."""

import itertools
import re
from dataclasses import dataclass, replace

from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.analyses.proportion.printed import Printed, read_cells
from jagswrap.analyses.proportion.rows import Question, find_rows, kind_of, label_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.tables.cells import form_of, read_figures
from jagswrap.inputs.tables.figures.account import MISPRINT, group_names
from jagswrap.inputs.tables.headings import is_statistic, name_in, sizes_in
from jagswrap.inputs.tables.layout.shape import Panel, Row
from jagswrap.inputs.tables.reader import group_named
from jagswrap.inputs.vocabulary import has, is_only, plain

LEAST_ANSWERING = 0.7  # of a column's N; fewer would be a subgroup, or no column percentage
_SLACK = 0.05  # on a sum of printed percentages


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

    def doubts(self) -> list[Message]:
        """The rows of one question share a denominator, and their percentages sum to 100."""
        answers = [row for row in self.question.rows if kind_of(row) in ("stratum", "other")]
        is_binary = all(is_only(label_of(row), "yes", "no") for row in answers[:2] + self.rows)
        each = list(filter(None, map(self.read, answers[:2] if is_binary else answers)))
        sizes, own = [one.size for one in each if one.size], self.printed()
        total = sum((one.percent or 0) / one.scale for one in each)
        are_apart = bool(sizes) and max(sizes) > (1 + MISPRINT) * min(sizes)
        others = [row for row in self.question.rows if row not in answers[:2]]
        is_short = own.percent is not None and total < 1 - _SLACK and not others
        if is_binary and each[1:] and (are_apart or is_short or total > 1 + _SLACK):
            figures = [own.size, sum(sizes)] if are_apart and own.size else None
            raise refusal("proportion.outcome", texts=[one.text for one in each], figures=figures)
        if self.rows[1:] and (are_apart or self._overlap(answers)):
            raise refusal("proportion.rows-overlap")
        if are_apart and own.size and self.question.above and not is_binary:
            return [message("proportion.own-denominator", size=own.size)]
        return []

    def _overlap(self, answers: list[Row]) -> bool:
        """The rows from the first to the last one asked for hold over 100%, or it is said so."""
        last = max(row.number for row in self.rows)
        each = filter(None, (self.read(row) for row in answers if row.number <= last))
        is_said = re.search(r"multiple|all that apply|more than one", plain(self.question.heading))
        return bool(is_said) or sum((one.percent or 0) / one.scale for one in each) > 1 + _SLACK

    def is_confirmed(self, printed: Printed) -> bool:
        """By its own percentage, or by the sum of the question's answers."""
        if printed.count is not None and printed.percent is not None:
            return True  # a denominator turns one into the other, or else the row is refused
        if printed.percent is None:
            sums, silent = self.sums()
            return bool(
                {printed.size if "/" in printed.text else None, self.stated_size()}
                & {*sums, *(one + silent for one in sums)}
            )
        each = filter(None, map(self.read, self.question.rows))
        totals = itertools.accumulate((one.percent or 0) / one.scale for one in each)
        return any(abs(total - 1) < 0.003 for total in list(totals)[1:])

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
            elif silent and row.number > self.rows[-1].number:
                break  # non-response ends a question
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


def _yes_and_no(question: Question, rows: list[Row]) -> Printed | None:
    """Where the answers are the table's columns, and each row is a question."""
    tops = [re.split(r"[,(]", " ".join(one))[0] for one in question.panel.headings]
    yes, no = ([at for at, top in enumerate(tops) if is_only(top, word)] for word in ("yes", "no"))
    if len(yes) != 1 or len(no) != 1 or rows[1:] or is_only(label_of(rows[0]), "yes", "no"):
        return None
    one, other = (_Column(question, rows, span, False).printed() for span in (yes, no))
    if one.count is None or other.count is None or one.size:
        return None
    one.size = one.count + other.count
    return one if one.percent is None or one.follows_from(one.size) else None


def read_row(findings: Findings, options: ProportionOptions) -> dict[str | None, Printed]:
    question, rows = find_rows(findings, options)
    panel, table, first = question.panel, question.table, rows[0]
    if table.place:
        page = table.cells.pages.get(first.number, table.place.page)
        findings.origin = replace(findings.origin, found_on_page=page, caption=table.place.caption)
    findings.keep_pictures(table.cells.pictures_of(row.number for row in rows))
    bases = [at for at in range(len(first.cells)) if _is_base(panel, first, at)]
    spans = [[at for at in span if at not in bases] for span in _spans(panel)]
    spans = [
        one for one in spans if any(read_figures(r.cells[at]) for r in panel.rows for at in one)
    ]
    named = " + ".join(map(label_of, rows))
    findings.origin = replace(findings.origin, row=": ".join(filter(None, [question.name, named])))
    if across := _yes_and_no(question, rows):
        return {None: across}
    headings = [panel.headings[span[0]] for span in spans]
    names = group_names(headings, [span[0] for span in spans], findings.messages) if spans else []
    is_one_name = isinstance(options.group, str) and options.group in names  # it may hold a comma
    asked = [str(options.group)] if is_one_name else names_in(options.group)
    wanted = [group_named(text, names, table.source) for text in asked] or names
    read = {}
    for name, span in zip(names, spans, strict=True):
        if name not in wanted:
            continue
        if not any(read_figures(first.cells[at]) for at in span):
            findings.messages += about(name, [message("proportion.no-figure")])
            continue
        column = _Column(question, rows, span, len(spans) == 1)
        read[name], said = column.printed(), column.doubts()
        if options.n is None:
            base = next((read_cells([(first.cells[at], [])]) for at in bases if at > span[0]), None)
            stated = base.count if base and not rows[1:] else column.stated_size()
            said += _with_size(read[name], column, stated)
        findings.messages += about(name, said)
        if not table.cells.is_typed and not column.is_confirmed(read[name]):
            where = table.place and table.place.worded()
            findings.say("proportion.unconfirmed", source=table.source, where=where, row=named)
    if not read:
        raise refusal("proportion.unreadable-row", label=label_of(first), cells=first.cells)
    return read
