"""Find a row of a printed table, such as Yes, and the question that it answers."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import is_statistic, variable_in
from jagswrap.inputs.tables.layout.blocks import Entry
from jagswrap.inputs.tables.layout.shape import Panel, Row, RowError, find_panels
from jagswrap.inputs.tables.layout.sheets import Sheets, found_in, search_sheets
from jagswrap.inputs.tables.reader import pages_in
from jagswrap.inputs.tables.variables import SourceTable, sheets_in
from jagswrap.inputs.vocabulary import is_only, plain, unmarked


@dataclass(frozen=True)
class Question:
    """The rows under one heading."""

    heading: str
    rows: list[Row]
    panel: Panel
    table: SourceTable
    above: Row | None  # the heading's own row, which may hold the number who answered
    parent: str = ""  # a heading over several questions

    @property
    def name(self) -> str:
        return ": ".join(filter(None, [self.parent, unmarked(self.heading)]))


def label_of(row: Row) -> str:
    return unmarked(row.stubs[-1])


def kind_of(row: Row) -> str:
    return Entry(row.number, label_of(row), row.cells).kind


def _has_figures(row: Row, panel: Panel) -> bool:
    pairs = zip(row.cells, panel.headings, strict=True)
    own = [cell for cell, above in pairs if not is_statistic(" ".join(above))]
    return any(figures and not figures.is_size for figures in map(read_figures, own))


def _questions(panel: Panel, table: SourceTable) -> Iterator[Question]:
    question = Question(panel.stub_headings[-1], [], panel, table, None)
    for row, following in zip(panel.rows, [*panel.rows[1:], None], strict=True):
        outer = " ".join(filter(None, row.stubs[:-1]))
        is_answer = is_only(label_of(row), "yes", "no")
        below = following.stubs if following else [""]
        leads = is_only(below[-1], "yes", "no") and not any(below[:-1])
        is_heading = not _has_figures(row, panel) or leads
        if is_heading and kind_of(row) != "missing" and not is_answer:
            yield question
            parent = question.heading if question.above and not question.rows else question.parent
            question = Question(f"{outer} {label_of(row)}".strip(), [], panel, table, row, parent)
            continue
        if outer and outer != question.heading:
            yield question
            question = Question(outer, [], panel, table, None)
        question.rows.append(row)
    yield question


def _holds(text: str, asked: str) -> bool:
    """Every word that was asked for begins one of the text's."""
    words = re.findall(r"\w+", plain(text))
    return all(any(one.startswith(word) for one in words) for word in re.findall(r"\w+", asked))


def _denials(text: str) -> set[str]:
    return set(re.findall(r"\b(?:no(?![.\w])|not\b|never\b|without\b)|n't\b", plain(text)))


def _rows_named(question: Question, asked: str, is_exact: bool) -> list[Row]:
    def is_named(label: str) -> bool:
        if is_exact:
            return plain(asked) in (plain(label), plain(variable_in(label)))
        return bool(re.search("[a-z]{3}", plain(asked))) and _holds(label, plain(asked))

    return [row for row in question.rows if is_named(label_of(row))]


def _found(
    questions: list[Question], variable: str, labels: Sequence[str]
) -> list[tuple[Question, list[Row]]]:
    """The closest kind of match that there is. A table's title counts only after its headings."""
    asked = plain(variable)
    named = [one for one in questions if plain(variable_in(one.heading)) == asked != ""]
    named = named or [one for one in questions if _holds(one.heading, asked)]
    named = named or [one for one in questions if _holds(one.name, asked)]
    titled = [one for one in questions if _holds(f"{one.heading} {one.panel.title}", asked)]

    def with_rows(among: list[Question], names: Sequence[str], is_exact: bool) -> list:
        each = ((one, [_rows_named(one, name, is_exact) for name in names]) for one in among)
        return [(one, list(rows)) for one, found in each for rows in itertools.product(*found)]

    if labels:
        ways = [with_rows(one, labels, exact) for exact in (True, False) for one in (named, titled)]
        return next(filter(None, ways), [])

    def with_yes(among: list[Question]) -> list:
        return [(q, [row]) for q in among for row in q.rows if is_only(label_of(row), "yes")]

    alone = [with_rows(questions, [variable], exact) for exact in (True, False)] if asked else []
    return next(filter(None, [with_yes(named), *alone, with_yes(titled)]), [])


def find_rows(findings: Findings, options: ProportionOptions) -> tuple[Question, list[Row]]:
    source: Any = options.table
    number = None if options.table_number is None else str(options.table_number)
    words = "" if (number or "").startswith("#") else options.variable or ""
    parts = search_sheets(source, options.encoding, options.sheet, pages_in(options.page), words)
    return found_in(parts, lambda file: _rows_in(file, number, findings, options))


def _rows_in(
    file: Sheets, number: str | None, findings: Findings, options: ProportionOptions
) -> tuple[Question, list[Row]]:
    questions, faults = [], []
    for table in sheets_in(file, number):
        try:
            panels = find_panels(table.cells)
        except RowError as error:
            faults.append(table.refusal(error))
            continue
        questions += [one for panel in panels for one in _questions(panel, table) if one.rows]
    if not questions:
        raise next(iter(faults), refusal("tables.no-figures", source=file.name))
    labels = [options.row] if isinstance(options.row, str) else list(options.row or [])
    found = _found(questions, options.variable or "", list(dict.fromkeys(labels)))
    if len(found) != 1:
        likely = [one for one in questions if _holds(one.heading, plain(options.variable or ""))]
        choices = [
            (one.name, list(map(label_of, rows)), one.table.place and one.table.place.worded())
            for one, rows in found or [(one, one.rows) for one in likely or questions]
        ]
        raise refusal("proportion.which-row", source=file.name, matches=len(found), choices=choices)
    question, rows = found[0]
    findings.messages += file.messages
    asked = " ".join([options.variable or "", *labels])
    for text in (
        map(label_of, rows)
        if labels or not is_only(label_of(rows[0]), "yes")
        else [question.heading]
    ):
        if _denials(text) - _denials(asked) and plain(text) != plain(asked).strip():
            findings.say("proportion.negated", text=unmarked(text))
    return question, rows
