"""Compare the partners that people listed with their reported numbers and marital status."""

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
from jagswrap.inputs.records.spikes import is_like_a_code, spikes_in
from jagswrap.inputs.vocabulary import is_only

REPORTED, UNIONS = "Partners listed match those reported", "People in a union have a partner"
COPIES = "No partner is listed twice"
MOST_MISMATCHED = 0.1
MOST_WITHOUT_SEX = 0.25  # of people in a union, where the file cannot show who had no sex
_SKIPPED = re.compile(r"(?i)not (?:asked|applicable|selected)|inapplicable|skip")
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
    asked: np.ndarray  # a code for "don't know" shows that, as a number does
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
    counts, add_up = np.full(len(people.ids), np.nan), False
    if found := None if records.followed else _reported(sources, reported):
        name, answers, asked = found
        stands_out = (answers > 95) | np.isin(answers, spikes_in(answers))
        counts = np.where(is_like_a_code(answers) & stands_out, np.nan, answers)
        add_up = _compare_counts(records.file, name, counts, usable + doubtful)
    if (married := _married(sources, in_union)) is not None:
        _compare_unions(records, people, married & (counts != 0), usable, bool(found))
    return Reported(name, counts, asked, add_up) if found else None


def _check_copies(records: Records) -> None:
    """A spouse who has separate columns may be among the numbered partners too."""
    lasting = pd.DataFrame({"id": records.ids, "first": records.first, "last": records.last})
    copies = int(lasting[records.duration > 12].duplicated().sum())
    if copies >= 3 and copies > MOST_MISMATCHED * lasting["id"].duplicated().sum():
        records.file.fails(COPIES, message("records.copies", count=copies), "records.listed-twice")


def _of_people(values: np.ndarray, records: np.ndarray) -> np.ndarray:
    return np.where(records >= 0, values[records], np.nan)


def _reported(sources: Sources, name: str | None) -> tuple[str, np.ndarray, np.ndarray] | None:
    """The column, each person's answer, and whether they were asked."""
    if name is not None:
        file, records = next((s for s in sources if s[0].has(name)), sources[0])
        file.require(name, "reported")
        values = file.numbers(name, per_person=True)
        cells = file.text(name, codes=False, labels=True, per_person=True)
        return name, _of_people(values, records), _were_asked(cells, records)
    for file, records in sources:
        is_a_year = abs(file.layout.window - 12) < 0.1
        preset = key(dhs.named(file, dhs.PARTNERS_IN_YEAR)) if file.layout.preset else None
        for heading in file.grid.header:
            names_no_period = kind_of(heading) == COUNT and key(heading).endswith(("parts", "ners"))
            if names_no_period or (
                is_a_year and (kind_of(heading) == COUNT or key(heading) == preset)
            ):
                values = read_numbers(file.peek(heading).tolist(), file.grid, heading)[0]
                asked = _were_asked(
                    file.peek(heading, labels=True, codes=False)[file.rows], records
                )
                return heading, _of_people(values[file.rows], records), asked
    return None


def _were_asked(cells: np.ndarray, records: np.ndarray) -> np.ndarray:
    skips = [cell for cell in set(cells) if not cell or _SKIPPED.search(cell)]
    return _of_people(~np.isin(cells, skips), records) == 1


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
