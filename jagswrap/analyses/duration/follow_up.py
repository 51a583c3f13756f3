"""Who had left by the time of a follow-up: one typed count, or the table's own columns."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.core.errors import InputError, refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about, message
from jagswrap.core.names import option
from jagswrap.core.units import MONTHS
from jagswrap.inputs.spans import parse_span
from jagswrap.inputs.tables.beside import ColumnBeside
from jagswrap.inputs.tables.cells import Figures, read_figures
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.headings import roles_in
from jagswrap.inputs.tables.labels import Label
from jagswrap.inputs.tables.shares import MOST_SIZE
from jagswrap.inputs.vocabulary import has, is_blank, is_only, pattern, plain, unmarked

OUTCOMES = (
    "stayed",
    "lost",
    "left",
    "followed",
)  # the first that a heading names; "not left" is staying


@dataclass(frozen=True)
class FollowUp:
    """Numbers of people, in each of the table's categories and then in all. A count that is not
    by category is zero in each."""

    people: np.ndarray
    left: np.ndarray
    lost: np.ndarray

    @classmethod
    def of_categories(cls, rows: Sequence[tuple[float, float, float]]) -> "FollowUp":
        return cls(*np.array([*rows, (0, 0, 0)], dtype=float).T)

    @property
    def stayed(self) -> np.ndarray:
        return self.people - self.left - self.lost

    def if_the_lost(self, had_left: bool) -> "FollowUp":
        left = self.left + self.lost if had_left else self.left
        return replace(self, left=left, lost=0 * self.lost)


def _figures(text: object) -> Figures | None:
    return read_figures(re.sub(r" ?(?:out )?of ?(?=\d)", "/", plain(str(text))))


def _count(text: object, size: float | None = None) -> tuple[float, float | None] | None:
    """`62`, `62 of 410`, `62/410 (15.1%)` or `15% of 410`, with any denominator."""
    figures = _figures(text)
    if not figures or figures.form not in ("n", "n/n", "n(n)", "n/n(n)"):
        return None
    first, size = figures.numbers[0], figures.denominator or size
    count = max(first.value, first.other or 0)  # 1.234 people are 1,234
    if first.percent:
        return (round(first.value * size / 100), size) if size else None
    is_whole = count % 1 == 0 and "<" not in str(text)
    return (count, size) if is_whole else None


def _named_column(options: DurationOptions, outcome: str) -> str | None:
    """Where the option holds words, they are a heading."""
    given = options.given().get(outcome) if outcome in ("left", "lost") else None
    is_heading = given is not None and re.search(
        r"[^\W\d]", re.sub(r"\b(out )?of\b", "", str(given))
    )
    return str(given) if is_heading else None


def is_by_category(options: DurationOptions) -> bool:
    return options.left is None or bool(_named_column(options, "left"))


def outcome_of(heading: str, options: DurationOptions) -> str | None:
    """Of the people whom a column counts."""
    named = {outcome: _named_column(options, outcome) for outcome in OUTCOMES}
    for outcome, name in named.items():
        if name and plain(name) == plain(heading):
            return outcome
    usual = next((outcome for outcome in OUTCOMES if has(heading, outcome)), None)
    return None if usual is None or named[usual] else usual


def _typed(options: DurationOptions, categories: int) -> FollowUp:
    left, people = _count(options.left) or (0, None)
    if not people or people % 1 or people > MOST_SIZE:
        raise refusal("duration.bad-left", text=str(options.left))
    lost, of_lost = _count(options.lost or 0, people) or (0, None)
    if of_lost != people:
        raise refusal("duration.bad-lost", text=str(options.lost), people=people)
    if left + lost > people:
        raise refusal("duration.more-than-followed", left=left, lost=lost, people=people)
    return FollowUp(*(np.append(np.zeros(categories), one) for one in (people, left, lost)))


def _check_heading(
    heading: str, options: DurationOptions, was_named: bool, values: dict[str, str]
) -> None:
    """That it counts people, with this outcome and no other, over this time."""
    if roles_in(heading)[:1] == ["share"] or has(heading, "rate"):
        raise refusal("duration.not-a-count", **values, heading=heading)
    usual = (*OUTCOMES, "outcome_filler", "risk", "count", "share", "column_filler", *MONTHS)
    if not was_named and not is_only(heading, *usual):
        raise refusal("duration.heading-unclear", **values, heading=heading)
    after = parse_span(options.after or "", option.after)
    for unit, months in MONTHS.items():
        word = pattern(unit).pattern
        if found := re.search(rf"(\d+)[ -]?{word}|{word} (\d+)", plain(heading)):
            printed = months * int(found[1] or found[2])
            if not math.isclose(printed, after, rel_tol=0.1):
                raise refusal("duration.other-period", **values, heading=heading, after=after)


def _columns(options: DurationOptions, evidence: Evidence) -> dict[str, ColumnBeside]:
    assert evidence.table
    columns = {}
    for outcome in OUTCOMES:
        own = [one for one in evidence.beside if outcome_of(one.heading, options) == outcome]
        named = _named_column(options, outcome)
        values = {"source": evidence.table.source, "name": outcome}
        if own[1:]:
            headings = [one.heading for one in own]
            raise refusal("duration.several-columns", **values, headings=headings)
        if own:
            _check_heading(own[0].heading, options, bool(named), values)
            columns[outcome] = own[0]
        elif named or outcome == "left":
            raise refusal("duration.no-column", **values, named=named)
    if options.lost is not None and not _named_column(options, "lost"):
        raise refusal("duration.lost-not-by-category")
    return columns


def _in_category(
    columns: dict[str, ColumnBeside], evidence: Evidence, label: Label
) -> tuple[float, float, float]:
    """Those followed are the cell's denominator, or the outcomes' sum, or all in the category."""

    def fault(id: str, **values: object) -> InputError:
        assert evidence.table
        return refusal(id, source=evidence.table.source, row=label.row, label=label.text, **values)

    rows = evidence.printed.rows
    surveyed = next((row.count for row in rows if row.label == unmarked(label.text)), None)
    counts, sizes = {"lost": 0.0}, set()
    for outcome, column in columns.items():
        cell = column.cells.get(label.row, "")
        read = (0, None) if surveyed == 0 and is_blank(cell) else _count(cell)
        if read is None:
            raise fault("duration.bad-cell", heading=column.heading, cell=cell)
        counts[outcome] = read[0]
        sizes |= {read[1]} - {None}
    if "followed" in counts:
        sizes.add(counts.pop("followed"))
    if surveyed is not None:  # a printed denominator may leave out the lost
        sizes = {surveyed if size == surveyed - counts["lost"] else size for size in sizes}
    if "stayed" in counts:
        sizes.add(sum(counts.values()))
    people = max(filter(None, sizes), default=0) if sizes else surveyed
    if people is None:
        raise fault("duration.no-denominator")
    if len(sizes) > 1 or counts["left"] + counts["lost"] > people:
        raise fault("duration.row-does-not-add", counts=counts, people=people)
    return people, counts["left"], counts["lost"]


def _account_for_the_rest(
    findings: Findings, evidence: Sequence[Evidence], read: dict[str | None, FollowUp]
) -> None:
    """People in no outcome's count, and columns that may count a further outcome."""
    for one in evidence:
        assert one.table
        counts = (row.count for row in one.printed.rows[: len(one.table.labels)])
        if (rest := sum(filter(None, counts)) - read[one.group].people.sum()) > 0:
            findings.messages += about(one.group, [message("duration.not-followed", count=rest)])
    for at, said in enumerate(findings.messages):
        if said.id == "tables.possible-groups":
            headings = [heading for _, heading in said.values["columns"]]
            findings.messages[at] = message("duration.other-outcomes", headings=headings)


def caution_of_unused_outcomes(findings: Findings) -> None:
    """For a fit with no follow-up, whose table seems to have one."""
    unused = (one for one in findings.messages if one.id == "tables.columns-unused")
    headings = (heading for one in unused for _, heading in one.values["columns"])
    if left := next((heading for heading in headings if has(heading, "left")), None):
        findings.say("duration.follow-up-unused", heading=left)


def read_follow_ups(
    findings: Findings, options: DurationOptions, evidence: Sequence[Evidence]
) -> dict[str | None, FollowUp]:
    """By group."""
    tables = [one.table for one in evidence if one.table]
    if len(tables) < len(evidence):
        raise refusal("duration.follow-up-needs-table")
    rows = [label.row for table in tables for label in table.labels]
    if evidence[1:] and (not is_by_category(options) or len(set(rows)) < len(rows)):
        raise refusal("duration.one-follow-up-for-groups", groups=[one.group for one in evidence])
    if is_by_category(options) and options.column:
        raise refusal("duration.follow-up-of-records")
    if is_by_category(options):
        columns = _columns(options, evidence[0])
        read = {
            one.group: FollowUp.of_categories(
                [_in_category(columns, one, label) for label in table.labels]
            )
            for one, table in zip(evidence, tables, strict=True)
        }
        used = {outcome: column.heading for outcome, column in columns.items()}
        unused = [row for row, cell in columns["left"].cells.items() if cell and row not in rows]
        findings.say("duration.columns-read", headings=used, unused=unused)
        _account_for_the_rest(findings, evidence, read)
    else:
        read = {evidence[0].group: _typed(options, len(rows))}
        if headings := [one.heading for one in evidence[0].beside]:
            findings.say("duration.columns-unused", headings=headings)
    if any(not (one.people - one.lost).any() for one in read.values()):
        raise refusal("duration.all-lost")
    return read
