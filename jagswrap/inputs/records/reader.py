"""Individual records as checked partnerships. Every row is used, or excluded with a reason."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times import TimeReader, Times
from jagswrap.inputs.records.visits import link_visits

NO_PARTNER = "no partner reported"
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
    in_whole_months: bool
    dated: bool  # False where the file gives durations alone
    single: np.ndarray  # 1 for a single encounter, 0 for more, NaN where the file does not say
    leeway: np.ndarray  # as in Times

    @property
    def duration(self) -> np.ndarray:
        return np.round(self.first - self.last, _DECIMALS - 1)


def open_records(source: Source, layout: Layout, extra: Sequence[str] = ()) -> RecordFile:
    """`extra` names further columns that will be read from the file."""
    return RecordFile(source, [*layout.names.values(), *extra], layout)


def read_records(source: Source, layout: Layout, extra: Sequence[str] = ()) -> Records:
    return partnerships_in(open_records(source, layout, extra))


def _option(role: str) -> str:
    return f"--{role.replace('_', '-')}"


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
        file.require(layout.names[role], _option(role))
    return ["first_sex", "last_sex"]


def _read_times(file: RecordFile, roles: list[str]) -> tuple[Times, np.ndarray | None]:
    """The times, and each record's age at entry where the file gives it in place of dates."""
    reader = TimeReader(file)
    if dates := [role for role in roles if role.endswith("_sex")]:
        return reader.read(dates), None
    lengths, unreadable = reader.lengths(roles[0])
    zero = np.zeros(len(lengths))
    entry = zero
    if file.has(file.layout.names["entry"]):
        entry, wrong = reader.lengths("entry")
        unreadable = unreadable | wrong
    else:
        file.warnings.append(
            "Durations alone do not say when each partnership could first be reported, so the "
            "adjusted curve assumes no truncation. Add --last-sex or --entry."
        )
    last, leeway = np.where(np.isnan(lengths), np.nan, 0), np.zeros((2, 2, len(zero)))
    return Times(-lengths, last, zero, unreadable, zero > 0, leeway), entry


def _read_ids(file: RecordFile, interview: np.ndarray, needed: bool) -> np.ndarray:
    name = file.layout.names["id"]
    if not needed and not file.has(name):
        return file.rows.astype(str).astype(object)
    file.require(name, "--id")
    ids = file.ids(name)
    people = pd.DataFrame({"id": ids})[(file.blocks == 0) & (ids != "")]
    if file.has(file.layout.names["partner"]):  # then a person may have a row for each visit
        people["visit"] = interview[people.index]
    if file.is_wide and (again := people.duplicated()).any():
        record = again.idxmax()
        row = file.grid.place(file.grid.numbers[file.rows[record]])
        raise InputError(
            f'{row} repeats the id "{ids[record]}", but this file should have one row per '
            "respondent. If several columns make the id, list them all, as in --id "
            '"cluster,household,line".'
        )
    return ids


def _read_ongoing(file: RecordFile) -> np.ndarray | None:
    names = file.layout.names
    if "ended" in file.layout.columns or (
        file.has(names["ended"]) and not file.has(names["ongoing"])
    ):
        return 1 - file.flags(names["ended"])
    return file.flags(names["ongoing"]) if file.has(names["ongoing"]) else None


def partnerships_in(
    file: RecordFile, with_ends: bool = True, left_out: Sequence[str] = ()
) -> Records:
    """`left_out` has the ids of those to whom a file of respondents gives no weight."""
    layout, names = file.layout, file.layout.names
    for role in layout.columns:
        if role != "interview" or not names[role][:1].isdigit():
            file.require(names[role], _option(role))
    roles = _time_roles(file)
    file.split_blocks([names[role] for role in roles])
    times, given_entry = _read_times(file, roles)
    if given_entry is not None and not with_ends:
        raise InputError(
            f"{file.name}: concurrency cannot be measured from durations alone. Name a column of "
            "dates with --first-sex or --last-sex."
        )
    if given_entry is None and with_ends and math.isinf(layout.window):
        raise InputError(
            "The recall period is needed to correct for left truncation. Say how far back the "
            'survey asked about partners, as in --window "12 months".'
        )
    ids = _read_ids(
        file,
        times.interview,
        needed=not file.is_wide and given_entry is None and layout.unit != "dhs",
    )
    unknown = np.full(len(file.rows), np.nan)
    ongoing = _read_ongoing(file) if with_ends or layout.to_interview else None
    if layout.to_interview:
        if ongoing is None:
            file.require(names["ongoing"], "--ongoing")
        times.last = np.where(ongoing == 1, times.interview, times.last)

    rows = pd.DataFrame({"id": ids, "first": times.first, "last": times.last})
    rows = rows.assign(interview=times.interview, unreadable=times.unreadable)
    rows["ongoing"] = unknown if ongoing is None else ongoing
    rows["single"] = file.flags(names["single"]) if file.has(names["single"]) else unknown
    rows["weight"] = read_weights(file, names.get("weight"))
    rows["weight"] = rows["weight"].mask(rows["id"].isin(left_out), 0)
    rows["source"] = rows.index
    rows["future"] = rows[["first", "last"]].max(axis=1) > rows["interview"] + _TINY
    blank = rows["first"].isna() & rows["last"].isna() & ~rows["unreadable"]
    linked, key, followed = link_visits(rows, blank, file, names["partner"], layout.window)

    asked = with_ends and layout.hiatus is None and ongoing is not None
    if with_ends and not asked:
        _allow_inferred_ends(file, followed)
    single = linked["single"] == 1
    linked["first"] = linked["first"].mask(single, linked["last"])
    first, last = (np.round(linked["final"] - linked[end], _DECIMALS) for end in ("first", "last"))
    entry = np.maximum(0, linked["opens"] - linked["first"]) if given_entry is None else given_entry
    ended = single | linked["dropped"] | ((linked["ongoing"] == 0) & asked)
    if layout.hiatus is not None:
        ended |= last >= round(layout.hiatus, _DECIMALS)
    # DHS counts completed units, so "1 year ago" lies outside the past year.
    too_early = linked["last"] < linked["opens"] + (_TINY if layout.unit == "dhs" else -_TINY)
    unnamed = first.isna() & ((last.isna() & linked["unnamed"]) | too_early)
    checks = {
        "unreadable date": linked["unreadable"],
        NO_PARTNER: unnamed & (file.is_wide or followed or layout.unit == "dhs"),
        "missing id": linked["id"] == "",
        "missing date": first.isna() | last.isna() | linked["interview"].isna() | np.isnan(entry),
        "first sex years ago, but not how many": times.unbounded[linked["source"]] & with_ends,
        "first sex after last sex": first < last,
        "date after the interview": linked["future"],
        "last sex before the window": too_early,
        "entry after exit": entry > first - last + 100 * _TINY,
        "not known whether ongoing": linked["ongoing"].isna() & ~ended & asked,
        "missing or zero weight": ~(linked["weight"] > 0),
    }
    reasons = np.select(list(checks.values()), list(checks), "").astype(object)
    used = reasons == ""
    _account_for(file, reasons[key])
    if followed:
        file.notes.append(
            f"Follow-up visits were linked by partner into {used.sum():,} partnerships."
        )
    number = file.blocks.astype(float)
    if not file.is_wide and not followed and file.has(names["partner"]):
        number = np.nan_to_num(pd.to_numeric(file.text(names["partner"]), errors="coerce"))
    source = linked["source"].to_numpy()[used]
    spans = np.array([first, last])[:, used]
    return Records(
        file,
        source,
        ids=linked["id"].to_numpy()[used],
        first=spans[0],
        last=spans[1],
        entry=np.round(np.asarray(entry), _DECIMALS - 1)[used],
        ended=ended.to_numpy()[used],
        weight=linked["weight"].to_numpy()[used],
        number=number[source],
        all_ids=ids,
        reasons=reasons[key],
        in_whole_months=given_entry is None and not followed and bool((spans % 1 == 0).all()),
        dated=given_entry is None,
        single=linked["single"].to_numpy()[used],
        leeway=times.leeway[:, :, source],
    )


def _allow_inferred_ends(file: RecordFile, followed: bool) -> None:
    layout = file.layout
    if layout.hiatus is None and not followed and not file.has(layout.names["single"]):
        raise InputError(
            f'{file.name} does not say which partnerships ended. Give --hiatus "4 months" to '
            "treat them as ended after that long without sex, or name a column with --ongoing or "
            "--single."
        )
    file.warnings.append(
        "Whether each partnership had ended was inferred, so one that ended shortly before the "
        "last interview counts as ongoing, and durations are overestimated. If the survey asked "
        "whether partnerships were ongoing, name that column with --ongoing."
    )


def read_weights(file: RecordFile, name: str | None) -> np.ndarray:
    if name is None:
        return np.ones(len(file.rows))
    weights = file.numbers(name, codes=False, per_person=True)
    if (weights < 0).any():
        raise InputError(
            f"{file.place((weights < 0).argmax())}: the weight is negative. Correct it."
        )
    return weights


def _counted(reasons: np.ndarray) -> str:
    counts = pd.Series(reasons[reasons != ""]).value_counts()
    return ", ".join(f"{count:,} with {reason}" for reason, count in counts.items())


def _account_for(file: RecordFile, reasons: np.ndarray) -> None:
    if (reasons != "").all():
        raise InputError(
            f"{file.name} has no usable partnership: {_counted(reasons)}. Check --window and "
            "--unit, and give --ago if times count back from the interview."
        )
    reported = reasons[reasons != NO_PARTNER]
    if aside := int((reported != "").sum()):
        file.warnings.append(
            f"{aside:,} of {len(reported):,} rows were excluded: {_counted(reported)}. They are "
            "listed in set-aside.csv."
        )
    else:
        file.notes.append(f"All {len(reported):,} rows were used.")
    twice = len(file.grid.rows) - len(set(map(tuple, file.grid.rows)))
    if twice and file.has(file.layout.names["partner"]) and not file.is_wide:
        file.warnings.append(
            f"{twice:,} rows repeat another row exactly. Remove any that are duplicates."
        )
