"""Individual records as checked partnerships. Every row is used, or set aside with a reason."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times import TimeReader

# Columns that are used under these names if they are there.
DEFAULT_COLUMNS = (
    *("id", "first_sex", "last_sex", "interview", "partner"),
    *("ongoing", "single", "first_sex_unit", "last_sex_unit"),
)
NO_PARTNER = "no partner reported"
_DECIMALS = 8  # so that equal spans tie, whichever sums led to them


@dataclass
class Layout:
    """How a file of records is to be read. Spans are in months."""

    columns: dict[str, str] = field(default_factory=dict)  # role to name, where the user gave one
    unit: str | None = None
    ago: list[str] = field(default_factory=list)
    date_order: str | None = None
    missing: list[str] = field(default_factory=list)
    encoding: str | None = None
    sheet: str | None = None
    window: float = np.inf
    hiatus: float | None = None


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
    reasons: np.ndarray  # for each record in `file`, why it was set aside
    lists_everyone: bool
    notes: list[str]
    warnings: list[str]

    @property
    def duration(self) -> np.ndarray:
        return np.round(self.first - self.last, _DECIMALS - 1)


def read_records(
    source: Source, layout: Layout, extra: Sequence[str] = (), with_ends: bool = True
) -> Records:
    """`extra` names further columns that will be read from `Records.file`."""
    names = {role: role for role in DEFAULT_COLUMNS} | layout.columns
    file = RecordFile(
        source, [*names.values(), *extra], layout.missing, layout.encoding, layout.sheet
    )
    for role in ("first_sex", "last_sex"):
        file.require(names[role], f"--{role.replace('_', '-')}")
    wide = file.split_blocks(names["last_sex"])
    for role in ([] if wide else ["id"]) + [r for r in layout.columns if r != "interview"]:
        file.require(names[role], f"--{role.replace('_', '-')}")
    if "interview" in layout.columns and not names["interview"][:1].isdigit():
        file.require(names["interview"], "--interview")
    times = TimeReader(file, names, layout.unit, layout.ago, layout.date_order).read()

    def flags(role: str) -> np.ndarray:
        wanted = file.has(names[role]) and (with_ends or role == "single")
        return file.flags(names[role]) if wanted else np.full(len(file.rows), np.nan)

    ids = file.text(names["id"], codes=False) if file.has(names["id"]) else file.rows.astype(str)
    rows = pd.DataFrame({"id": ids, "first": times.first, "last": times.last})
    rows = rows.assign(interview=times.interview, unreadable=times.unreadable)
    rows = rows.assign(ongoing=flags("ongoing"), single=flags("single"))
    rows["weight"] = read_weights(file, names.get("weight"))
    rows["source"] = rows.index
    rows["future"] = rows[["first", "last"]].max(axis=1) > rows["interview"] + 10.0**-_DECIMALS
    blank = rows["first"].isna() & rows["last"].isna() & ~rows["unreadable"]
    linked, key, followed = _link_visits(rows, blank, file, names["partner"], layout.window)

    notes, warnings = [*file.grid.notes, *times.notes], list[str]()
    asked = with_ends and layout.hiatus is None and file.has(names["ongoing"])
    single = linked["single"] == 1
    linked["first"] = linked["first"].mask(single, linked["last"])
    first, last = (np.round(linked["final"] - linked[end], _DECIMALS) for end in ("first", "last"))
    entry = np.round(np.maximum(0, linked["opens"] - linked["first"]), _DECIMALS - 1)
    ended = single | linked["dropped"] | ((linked["ongoing"] == 0) & asked)
    if layout.hiatus is not None:
        ended |= last >= round(layout.hiatus, _DECIMALS)
    if with_ends and not asked:
        if layout.hiatus is None and not followed and not file.has(names["single"]):
            raise InputError(
                f'{file.name} does not say which partnerships ended. Add a column "ongoing" (or '
                'name it with --ongoing), or give --single COLUMN or --hiatus "4 months".'
            )
        warnings.append(
            "Ends were inferred, so a partnership that ended shortly before the last interview "
            "counts as ongoing, and durations come out too long. Use --ongoing if it was asked."
        )

    checks = {
        "unreadable date": linked["unreadable"],
        NO_PARTNER: first.isna() & last.isna() & linked["unnamed"] & (wide or followed),
        "missing id": linked["id"] == "",
        "missing date": first.isna() | last.isna() | linked["interview"].isna(),
        "first sex after last sex": first < last,
        "date after the interview": linked["future"],
        "last sex before the window": linked["last"] < linked["opens"] - 10.0**-_DECIMALS,
        "not known whether ongoing": linked["ongoing"].isna() & ~ended & asked,
        "missing or zero weight": ~(linked["weight"] > 0),
    }
    reasons = np.select(list(checks.values()), list(checks), "").astype(object)
    used = reasons == ""
    if not used.any():
        raise InputError(
            f"{file.name} has no usable partnership: {_counted(reasons[key])}. Check --window and "
            "--unit, and give --ago if times count back from the interview."
        )
    _describe(file, reasons[key], notes, warnings, file.has(names["partner"]))
    if followed:
        notes.append(f"Follow-up visits were linked by partner into {used.sum():,} partnerships.")
    arrays = (linked["source"], linked["id"], first, last, entry, ended, linked["weight"])
    kept = (np.asarray(array)[used] for array in arrays)
    number = file.blocks.astype(float)
    if not wide and not followed and file.has(names["partner"]):
        number = np.nan_to_num(pd.to_numeric(file.text(names["partner"]), errors="coerce"))
    number = number[linked["source"][used]]
    return Records(file, *kept, number, ids, reasons[key], wide, notes, warnings)  # type: ignore[call-arg]


def read_weights(file: RecordFile, name: str | None) -> np.ndarray:
    if name is None:
        return np.ones(len(file.rows))
    weights = file.numbers(name, codes=False)
    if (weights < 0).any():
        raise InputError(
            f"{file.place((weights < 0).argmax())}: the weight is negative. Correct it."
        )
    return weights


def _link_visits(
    rows: pd.DataFrame, blank: pd.Series, file: RecordFile, partner: str, window: float
) -> tuple[pd.DataFrame, np.ndarray, bool]:
    """One row a partnership, each record's place among them, and whether anyone was seen twice."""
    visits = rows.loc[rows["id"] != "", ["id", "interview"]].dropna().drop_duplicates()
    visits = visits.sort_values("interview")
    by_id = visits.groupby("id")["interview"]
    visits = visits.assign(previous=by_id.shift(), final=by_id.transform("max"))
    rows = rows.merge(visits, how="left", on=["id", "interview"])
    # At a follow-up visit, the window is the time since the visit before.
    rows["opens"] = rows["previous"].fillna(rows["interview"] - window)
    if not (again := rows["previous"].notna()).any():
        return rows.assign(dropped=False, unnamed=blank), rows.index.to_numpy(), False
    if not file.has(partner):
        raise InputError(
            f"{file.place(again.argmax())}: respondent {rows['id'][again.argmax()]} has more than "
            "one interview date. Name the column that links partners across visits with --partner."
        )
    rows["partner"] = file.text(partner, codes=False)
    rows["unnamed"] = rows["partner"] == ""
    rows["alone"] = rows["source"].where(rows["unnamed"], -1)
    key = rows.groupby(["id", "partner", "alone"], sort=False).ngroup().to_numpy()
    grouped = rows.assign(key=key).sort_values("interview", kind="stable").groupby("key")
    linked = grouped[["id", "first", "opens", "final", "weight", "source", "unnamed"]].first()
    linked = linked.join(grouped[["last", "interview", "unreadable", "future"]].max())
    linked["ongoing"] = grouped["ongoing"].last(skipna=False)
    linked["single"] = grouped["single"].min().where(grouped["last"].nunique() == 1)
    return linked.assign(dropped=linked["interview"] < linked["final"]), key, True


def _counted(reasons: np.ndarray) -> str:
    counts = pd.Series(reasons[reasons != ""]).value_counts()
    return ", ".join(f"{count:,} with {reason}" for reason, count in counts.items())


def _describe(
    file: RecordFile, reasons: np.ndarray, notes: list[str], warnings: list[str], numbered: bool
) -> None:
    reported = reasons[reasons != NO_PARTNER]
    if aside := int((reported != "").sum()):
        warnings.append(
            f"{aside:,} of {len(reported):,} rows were set aside: {_counted(reported)}. "
            "They are listed in set-aside.csv."
        )
    else:
        notes.append(f"All {len(reported):,} rows were used.")
    if numbered and (twice := len(file.grid.rows) - len(set(map(tuple, file.grid.rows)))):
        warnings.append(f"{twice:,} rows repeat another row exactly. Remove any that are copies.")
