"""Compare the partners that people listed with their reported numbers, marital status and age."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from jagswrap.core.messages import message
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.blocks import key
from jagswrap.inputs.records.conditions import Condition
from jagswrap.inputs.records.lookalikes import COUNT, MARITAL, kind_of
from jagswrap.inputs.records.people.respondents import Respondents
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.vocabulary import is_only

REPORTED, UNIONS = "Partners listed match those reported", "People in a union have a partner"
COPIES, AGES = "No partner is listed twice", "Partnerships fit within lifetimes"
MOST_IMPOSSIBLE, YOUNGEST_SURVEYED = 0.01, 12
MOST_MISMATCHED = 0.1
MOST_WITHOUT_SEX = 0.25  # of people in a union, where the file cannot show who had no sex
_NO_ANSWER = [10**digits - less for digits in range(2, 6) for less in (1, 2, 3, 4)]  # as 96 to 99
_NO_ANSWER += [777, 888, 7777, 8888, 77777, 88888]
_IN_UNION = re.compile(
    r"(?:\d+\W+)?(?:currently |legally )?"
    r"(?:married|cohabit|living (?:with|together|as)|in (?:a )?union)"
    r"(?!.*(?:apart|separat|not living))"
)

type Sources = list[tuple[RecordFile, np.ndarray]]  # files, with each person's record or -1


class Reported(NamedTuple):
    """The number of partners that each person reported for the window."""

    column: str
    counts: np.ndarray  # NaN for the usual codes for no answer
    add_up: bool  # to the partners that they listed


def check_partners(
    records: Records, people: Respondents, reported: str | None, in_union: Condition | None
) -> Reported | None:
    first_rows = pd.Series(records.all_ids).drop_duplicates()
    in_records = pd.Series(first_rows.index, first_rows).reindex(people.ids, fill_value=-1)
    sources = [(people.file, people.source), (records.file, in_records.to_numpy())]
    usable, doubtful = (
        pd.Series(ids).value_counts().reindex(people.ids, fill_value=0).to_numpy()
        for ids in (records.ids, records.doubtful["id"])
    )
    _check_copies(records)
    _check_ages(records, people, sources)
    counts, add_up = np.full(len(people.ids), np.nan), False
    if found := None if records.followed else _reported(sources, reported):
        name, counts = found[0], np.where(np.isin(found[1], _NO_ANSWER), np.nan, found[1])
        add_up = _compare_counts(records.file, name, counts, usable + doubtful)
    if (married := _married(sources, in_union)) is not None:
        _compare_unions(records, people, married & (counts != 0), usable, bool(found))
    return Reported(name, counts, add_up) if found else None


def _check_copies(records: Records) -> None:
    """A spouse who has separate columns may be among the numbered partners too."""
    lasting = pd.DataFrame({"id": records.ids, "first": records.first, "last": records.last})
    copies = int(lasting[records.duration > 12].duplicated().sum())
    if copies >= 3 and copies > MOST_MISMATCHED * lasting["id"].duplicated().sum():
        records.file.fails(COPIES, message("records.copies", count=copies), "records.listed-twice")


def _check_ages(records: Records, people: Respondents, sources: Sources) -> None:
    """A few impossible durations can make much of a mean."""
    name = records.file.layout.aliases.get("age", "age")
    file, rows = next((source for source in sources if source[0].has_column(name)), sources[0])
    if records.followed or not records.dated or not file.has_column(name):
        return
    ages = read_numbers(file.peek(file.heading(name)).tolist(), file.grid, name)[0][file.rows]
    ages = pd.Series(_of_people(ages, rows), people.ids).reindex(records.ids)
    if not ages.median() > YOUNGEST_SURVEYED:  # these are codes for age groups
        return
    unborn = (records.first > 12 * (ages + 1)).to_numpy()
    found = message("records.lifetimes", column=name, count=unborn.sum(), total=len(unborn))
    if unborn.mean() > MOST_IMPOSSIBLE:
        records.file.fails(AGES, found, "records.before-birth")
    elif unborn.any():
        first = records.file.place(records.source[unborn.argmax()])
        records.file.remarks(AGES, message("records.few-before-birth", found=found, at=first))
    else:
        records.file.passes(AGES, found)


def _of_people(values: np.ndarray, records: np.ndarray) -> np.ndarray:
    return np.where(records >= 0, values[records], np.nan)


def _reported(sources: Sources, name: str | None) -> tuple[str, np.ndarray] | None:
    if name is not None:
        file, records = next((s for s in sources if s[0].has(name)), sources[0])
        file.require(name, "reported")
        return name, _of_people(file.numbers(name, per_person=True), records)
    for file, records in sources:
        is_a_year = abs(file.layout.window - 12) < 0.1
        preset = key(dhs.named(file, dhs.PARTNERS_IN_YEAR)) if file.layout.preset else None
        for heading in file.grid.header:
            names_no_period = kind_of(heading) == COUNT and key(heading).endswith(("parts", "ners"))
            if names_no_period or (
                is_a_year and (kind_of(heading) == COUNT or key(heading) == preset)
            ):
                values = read_numbers(file.peek(heading).tolist(), file.grid, heading)[0]
                return heading, _of_people(values[file.rows], records)
    return None


def _compare_counts(file: RecordFile, name: str, counts: np.ndarray, listed: np.ndarray) -> bool:
    counts, listed = counts[counts >= 0], listed[counts >= 0]
    # The survey's limit is the most that a fair part of those with so many partners did list.
    limits = range(2, min(listed.max(initial=0), 20) + 1)
    cap = max((n for n in limits if (listed >= n).sum() > (counts >= n).sum() / 4), default=1)
    expected = np.minimum(counts, cap)
    if not expected.any():
        return False
    absent, extra = np.maximum(expected - listed, 0).sum(), (listed > counts).sum()
    counted = {"expected": expected.sum(), "cap": cap, "absent": absent, "extra": extra}
    found = message("records.counts", column=name, **counted)
    too_few = absent > MOST_MISMATCHED * expected.sum()
    if too_few or extra > MOST_MISMATCHED * (listed > 0).sum():
        elsewhere = message("records.spouse-columns")
        file.fails(REPORTED, found, "records.counts-differ", too_few=too_few, elsewhere=elsewhere)
        return False
    file.passes(REPORTED, found)
    return True


def _married(sources: Sources, in_union: Condition | None) -> np.ndarray | None:
    if in_union:
        file, records = next((s for s in sources if s[0].has(in_union.columns[0])), sources[0])
        return _of_people(in_union.holds(file), records) == 1
    for file, records in sources:
        if file.layout.preset and (married := dhs.in_union(file)) is not None:
            return _of_people(married, records) == 1
        for heading in (heading for heading in file.grid.header if kind_of(heading) == MARITAL):
            cells = file.peek(heading, labels=True)[file.rows]
            is_flag = key(heading).endswith(("married", "union")) and not set(cells) & {"2", "3"}
            meanings = {
                cell: bool(_IN_UNION.match(cell.lower()))
                or (is_flag and (cell == "1" or is_only(cell, "yes")))
                for cell in set(cells)
            }
            if any(meanings.values()):
                return _of_people(np.array([meanings[cell] for cell in cells]), records) == 1
            sources[-1][0].skips(UNIONS, message("records.unions-unknown", column=heading))
            return None
    return None


def _compare_unions(
    records: Records, people: Respondents, married: np.ndarray, usable: np.ndarray, had_sex: bool
) -> None:
    if not married.any():
        return
    file, without = records.file, int((married & (usable == 0)).sum())
    over = None
    if records.with_ends:
        has_ongoing = pd.Series(people.ids).isin(records.ids[~records.ended]).to_numpy()
        over = int((married & (usable > 0) & ~has_ongoing).sum())
    found = message(
        "records.unions", total=married.sum(), had_sex=had_sex, without=without, over=over
    )
    if without > (MOST_MISMATCHED if had_sex else MOST_WITHOUT_SEX) * married.sum():
        file.fails(
            UNIONS, found, "records.spouses-lacking", elsewhere=message("records.spouse-columns")
        )
    elif over and over > MOST_MISMATCHED * married.sum():
        file.fails(UNIONS, found, "records.unions-ended")
    else:
        file.passes(UNIONS, found)
