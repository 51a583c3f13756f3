"""Compare the partners that people listed with their reported numbers and marital status."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from jagswrap.core.messages import message
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.blocks import key
from jagswrap.inputs.records.conditions import Condition
from jagswrap.inputs.records.lookalikes import COUNT, MARITAL, kind_of
from jagswrap.inputs.records.people.respondents import Respondents
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import is_like_a_code, spikes_in
from jagswrap.inputs.vocabulary import is_only

REPORTED, UNIONS = "Partners listed match those reported", "People in a union have a partner"
COPIES = "No partner is listed twice"
MOST_MISMATCHED, LEAST_FILLED = 0.1, 10
MOST_WITHOUT_SEX = 0.25  # of people in a union, where the file cannot show who had no sex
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
    add_up: bool = False  # to the partners that they listed


def _sources(records: Records, people: Respondents) -> Sources:
    first_rows = pd.Series(records.all_ids).drop_duplicates()
    in_records = pd.Series(first_rows.index, first_rows).reindex(people.ids, fill_value=-1)
    return [(people.file, people.source), (records.file, in_records.to_numpy())]


def read_reported(records: Records, people: Respondents, name: str | None) -> Reported | None:
    if records.followed or not (found := _reported(_sources(records, people), name)):
        return None
    answers = found[1]
    stands_out = (answers > 95) | np.isin(answers, spikes_in(answers))
    is_code = (answers < 0) | (is_like_a_code(answers) & stands_out)
    return Reported(found[0], np.where(is_code, np.nan, answers))


def check_partners(
    records: Records, people: Respondents, reported: Reported | None, in_union: Condition | None
) -> Reported | None:
    """Among the people who have a weight."""
    usable, doubtful = (
        pd.Series(ids).value_counts().reindex(people.ids, fill_value=0).to_numpy()
        for ids in (records.ids, records.doubtful["id"])
    )
    _check_copies(records)
    _check_filler(records)
    counted = people.weight > 0
    if reported:
        counts, listed = reported.counts[counted], (usable + doubtful)[counted]
        add_up = _compare_counts(records.file, reported.column, counts, listed)
        reported, counted = reported._replace(add_up=add_up), counted & (reported.counts != 0)
    if (married := _married(_sources(records, people), in_union)) is not None:
        _compare_unions(records, people, married & counted, usable, bool(reported))
    return reported


def _check_filler(records: Records) -> None:
    """Few people fill the last block, and their times differ. A filler such as 0 does neither."""
    file = records.file
    if not file.is_wide:
        return
    in_last = file.blocks[records.source] == file.blocks.max()
    times = pd.DataFrame({"first": records.first, "last": records.last})[in_last]
    alike = int(times.value_counts().to_numpy().max(initial=0))
    if alike > max(LEAST_FILLED, len(file.grid.rows) / 2) and times["first"].min() == 0:
        file.say("records.filler", count=alike, total=len(file.grid.rows), file=file.name)


def _check_copies(records: Records) -> None:
    """A spouse who has separate columns may be among the numbered partners too."""
    lasting = pd.DataFrame({"id": records.ids, "first": records.first, "last": records.last})
    copies = int(lasting[records.duration > 12].duplicated().sum())
    if copies >= 3 and copies > MOST_MISMATCHED * lasting["id"].duplicated().sum():
        records.file.fails(COPIES, message("records.copies", count=copies), "records.listed-twice")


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
                values = file.peek_numbers(heading)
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
