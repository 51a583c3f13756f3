"""Individual records as checked partnerships. Every row is used, or excluded with a reason."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.conditions import Condition
from jagswrap.inputs.records.exclusions import (
    FEW,
    NO_ID,
    NO_PARTNER,
    TOO_EARLY,
    TOO_LATE,
    account_for,
    first_reasons,
)
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.people.ages import UNBORN, age_column, before_birth, months_lived
from jagswrap.inputs.records.people.ids import read_ids
from jagswrap.inputs.records.people.sharing import check_ids
from jagswrap.inputs.records.people.weights import no_weight, read_weights
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.status import declared_ongoing, read_ongoing, read_single
from jagswrap.inputs.records.times.clock import TimeReader, Times
from jagswrap.inputs.records.times.date_parts import join_date_parts
from jagswrap.inputs.records.times.units import add_stated_units
from jagswrap.inputs.records.times.window import check_window
from jagswrap.inputs.records.visits import link_rows

_DECIMALS = 8  # so that equal spans tie, whichever sums led to them
_TINY = 10.0**-_DECIMALS


@dataclass
class Records:
    """One entry a partnership. Times are months before the respondent's last interview."""

    file: RecordFile
    source: np.ndarray  # the record in `file` that first reported it
    ids: np.ndarray
    first: np.ndarray
    last: np.ndarray
    entry: np.ndarray  # its age when it could first have been reported
    ended: np.ndarray
    weight: np.ndarray
    number: np.ndarray  # the survey's own numbering of partners, or 0
    all_ids: np.ndarray  # of each record in `file`
    reasons: np.ndarray  # for each record in `file`, why it was excluded
    merged: int  # the records that were joined to an earlier one for the same partner
    answered: np.ndarray  # for each record in `file`, whether it says anything of a partner
    in_whole_months: bool
    dated: bool  # False where the file gives durations alone
    single: np.ndarray  # 1 for a single encounter, 0 for more, NaN where the file does not say
    leeway: np.ndarray  # as in Times
    with_ends: bool  # False where nothing was asked of `ended`
    followed: bool  # some respondents were seen at several visits
    # Excluded partnerships that may belong in the analysis: the id, first, last, ended and weight
    # of each, with NaN for what is not known.
    doubtful: pd.DataFrame

    @property
    def has_one_each(self) -> bool:
        """Whether the survey may have asked about one partner only."""
        return not self.file.is_wide and not pd.Series(self.all_ids).duplicated().any()

    @property
    def duration(self) -> np.ndarray:
        return np.round(self.first - self.last, _DECIMALS - 1)


def open_records(source: Source, layout: Layout, extra: Sequence[str] = ()) -> RecordFile:
    """`extra` names further columns that will be read from the file."""
    return RecordFile(source, [*layout.names.values(), *extra], layout)


def read_records(source: Source, layout: Layout, extra: Sequence[str] = ()) -> Records:
    return partnerships_in(open_records(source, layout, extra))


def _time_roles(file: RecordFile) -> list[str]:
    """Which columns give the times: two dates, a date and a duration, or durations alone."""
    layout = file.layout
    present = [
        role
        for role in ("first_sex", "last_sex", "duration", "exit")
        if file.has(layout.names[role])
    ]
    for role in ("exit", "duration"):
        if role in layout.columns or (
            role in present and not {"first_sex", "last_sex"} <= set(present)
        ):
            dates = [date for date in ("last_sex", "first_sex") if date in present]
            alone = role == "exit" or file.has(layout.names["entry"])
            return [role] if alone else [*dates[:1], role]
    for role in ("first_sex", "last_sex"):
        file.require(layout.names[role], role)
    return ["first_sex", "last_sex"]


def _read_times(
    file: RecordFile, roles: list[str], skipped: dhs.Skipped | None
) -> tuple[Times, np.ndarray | None]:
    """The times, and each record's age at entry where the file gives it in place of dates."""
    reader = TimeReader(file)
    if dates := [role for role in roles if role.endswith("_sex")]:
        return reader.read(dates, skipped.began if skipped and len(dates) == 2 else None), None
    lengths, unreadable = reader.lengths(roles[0])
    zero = np.zeros(len(lengths))
    entry = zero
    if file.has(file.layout.names["entry"]):
        entry, wrong = reader.lengths("entry")
        unreadable = unreadable | wrong
    else:
        file.say("records.no-truncation")
    last, leeway = np.where(np.isnan(lengths), np.nan, 0), np.zeros((2, 2, len(zero)))
    return Times(-lengths, last, zero, unreadable, zero > 0, leeway), entry


def _read_ids(file: RecordFile, interview: np.ndarray, needed: bool) -> np.ndarray:
    name = file.layout.names["id"]
    if not needed and not file.has(name):
        if file.is_wide and file.empty_rows > FEW * file.size:
            file.say("people.empty-rows", count=file.empty_rows, file=file.name)
        return file.row_ids()
    file.require(name, "id")
    ids = read_ids(file, name)
    people = pd.DataFrame({"id": ids})[(file.blocks == 0) & (ids != "")]
    if file.has(file.layout.names["partner"]):  # then a person may have a row for each visit
        people["visit"] = interview[people.index]
    if file.is_wide and (again := people.duplicated()).any():
        record = again.idxmax()
        row = file.grid.numbers[file.rows[record]]
        raise refusal("records.id-repeated", file=file.name, row=row, id=ids[record])
    check_ids(file, name, people.assign(visit=interview[people.index]))
    return ids


def _prepare(
    file: RecordFile, with_ends: bool
) -> tuple[Times, np.ndarray | None, dhs.Skipped | None]:
    """Split the file into blocks, and read its times."""
    layout = file.layout
    join_date_parts(file)
    add_stated_units(file)
    for role, name in layout.columns.items():
        if role != "interview" or not name[:1].isdigit():
            file.require(name, role)
    roles = _time_roles(file)
    file.split_blocks([layout.names[role] for role in roles])
    skipped = dhs.skipped_answers(file)
    times, given_entry = _read_times(file, roles, skipped)
    if given_entry is not None and not with_ends:
        raise refusal("records.dates-needed", file=file.name)
    if given_entry is None and with_ends and math.isinf(layout.window):
        raise refusal("records.window-needed")
    if layout.clip is not None:
        file.say("records.clipped", count=times.clip(layout.clip))
    return times, given_entry, skipped


def partnerships_in(
    file: RecordFile,
    with_ends: bool = True,
    left_out: Sequence[str] = (),
    ongoing_if: Condition | None = None,
    lifetimes: pd.Series | None = None,
) -> Records:
    """From a file of respondents, `left_out` has the ids of those who have no weight, and
    `lifetimes` has each id's age in months."""
    times, given_entry, skipped = _prepare(file, with_ends)
    layout, dated = file.layout, given_entry is None
    ids = _read_ids(
        file, times.interview, needed=not file.is_wide and dated and layout.unit != "dhs"
    )
    rows = pd.DataFrame({"id": ids, "first": times.first, "last": times.last})
    rows = rows.assign(interview=times.interview, unreadable=times.unreadable, source=rows.index)
    rows["unnamed"] = rows["first"].isna() & rows["last"].isna() & ~rows["unreadable"]
    if skipped:
        rows["unnamed"] &= ~skipped.is_partner
    ongoing, rows["declared"] = None, False
    if with_ends or layout.to_interview:
        ongoing = read_ongoing(file, times)
        rows["declared"] = declared_ongoing(file, ongoing_if, skipped, ~rows["unnamed"].to_numpy())
    rows["ongoing"] = np.nan if ongoing is None else ongoing
    if layout.to_interview:
        if ongoing is None and not rows["declared"].any():
            file.require(layout.names["ongoing"], "ongoing")
        rows["last"] = rows["last"].mask((rows["ongoing"] == 1) | rows["declared"], times.interview)
    going = (rows["ongoing"] == 1) & rows["first"].notna()
    if (undated := rows["last"][going].isna().sum()) > 0.2 * going.sum():
        file.say("records.ongoing-undated", count=undated, total=going.sum())
    single = read_single(file, times)
    rows["single"] = np.nan if single is None else single
    rows["weight"] = pd.Series(read_weights(file)).mask(rows["id"].isin(left_out), 0)
    rows["future"] = rows[["first", "last"]].max(axis=1) > rows["interview"] + _TINY
    rows["vague"] = np.nan_to_num(np.ptp(times.leeway[0], axis=0), posinf=0)
    linked, key, followed = link_rows(rows, file, dated)

    asked = with_ends and layout.hiatus is None and ongoing is not None
    if with_ends and not asked:
        if layout.hiatus is None and not followed and single is None:
            raise refusal("records.ends-needed", file=file.name)
        file.say("records.ends-inferred", preset=layout.preset)
    linked["first"] = linked["first"].mask(linked["single"] == 1, linked["last"])
    first, last = (np.round(linked["final"] - linked[end], _DECIMALS) for end in ("first", "last"))
    entry = np.maximum(0, linked["opens"] - linked["first"]) if given_entry is None else given_entry
    ended = _ended(linked, last, asked, layout.hiatus)
    # DHS counts completed units, so "1 year ago" lies outside the past year.
    too_early = linked["last"] < linked["opens"] + (_TINY if layout.unit == "dhs" else -_TINY)
    unnamed = first.isna() & ((last.isna() & linked["unnamed"]) | too_early)
    unborn = np.full(len(linked), False)
    if not followed:  # when an age may be that of any visit
        unborn = _before_birth(file, linked, first.mask(too_early), lifetimes)
        if dated:
            check_window(file, last.to_numpy())
    checks = {
        "unreadable date": linked["unreadable"],
        NO_PARTNER: unnamed & (file.is_wide or followed or layout.unit == "dhs"),
        NO_ID: linked["id"] == "",
        "missing date": first.isna() | last.isna() | linked["interview"].isna() | np.isnan(entry),
        "first sex years ago, but not how many": times.unbounded[linked["source"]] & with_ends,
        "first sex after last sex": first < last,
        TOO_LATE: linked["future"],
        TOO_EARLY: too_early,
        UNBORN: unborn,
        "entry after exit": entry > first - last + 100 * _TINY,
        "not known whether ongoing": ended.isna(),
        no_weight(file): ~(linked["weight"] > 0),
    }
    reasons = first_reasons(checks)
    used = reasons == ""
    account_for(file, reasons[key])
    if followed:
        file.say("records.visits-linked", count=used.sum())
    number = file.blocks.astype(float)
    if not file.is_wide and not followed and file.has(layout.names["partner"]):
        number = np.nan_to_num(pd.to_numeric(file.text(layout.names["partner"]), errors="coerce"))
    source, last_source = (linked[name].to_numpy()[used] for name in ("source", "last_source"))
    spans = np.array([first, last])[:, used]
    doubtful = linked[["id", "weight"]].assign(
        first=first.mask((first < last) | unborn).clip(0), last=last.clip(0), ended=ended
    )
    return Records(
        file,
        source,
        ids=linked["id"].to_numpy()[used],
        first=spans[0],
        last=spans[1],
        entry=np.round(np.asarray(entry), _DECIMALS - 1)[used],
        ended=ended.to_numpy()[used] == 1,
        weight=linked["weight"].to_numpy()[used],
        number=number[source],
        all_ids=ids,
        reasons=reasons[key],
        merged=int((pd.Series(key).duplicated() & used[key]).sum()),
        answered=~rows["unnamed"].to_numpy(),
        in_whole_months=dated and not followed and bool((spans % 1 == 0).all()),
        dated=dated,
        single=linked["single"].to_numpy()[used],
        leeway=np.array([times.leeway[0][:, source], times.leeway[1][:, last_source]]),
        with_ends=with_ends,
        followed=followed,
        doubtful=doubtful[~used & (reasons != NO_PARTNER) & ~too_early & (linked["weight"] > 0)],
    )


def _before_birth(
    file: RecordFile, linked: pd.DataFrame, first: pd.Series, lifetimes: pd.Series | None
) -> np.ndarray:
    if lifetimes is not None:
        lived = lifetimes.reindex(linked["id"])
    elif (own := months_lived(file, age_column(file, None))) is not None:
        lived = own.iloc[file.rows[linked["source"]]]
    else:
        return np.full(len(linked), False)
    return before_birth(file, first.to_numpy(), lived)


def _ended(linked: pd.DataFrame, last: pd.Series, asked: bool, hiatus: float | None) -> pd.Series:
    """1, 0, or NaN where that is not known."""
    ended = 1 - linked["ongoing"] if asked else pd.Series(0.0, linked.index)
    if hiatus is not None:
        ended = (last >= round(hiatus, _DECIMALS)).astype(float).mask(last.isna())
    return ended.mask(linked["declared"], 0).mask((linked["single"] == 1) | linked["dropped"], 1)
