"""Join the rows of one partnership: its episodes, and its reports at follow-up visits."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.records.people.sharing import id_advice
from jagswrap.inputs.records.record_file import RecordFile

EPISODES, VISITS = "Episodes with one partner", "Linked visits agree on first sex"
MOST_OVERLAPPING = 0.2  # of the episodes that follow another with the same partner
MOST_DISAGREEING = 0.25  # of the partnerships whose first sex was reported twice
_KIND = re.compile(
    r"(?i)casual|regular|main|steady|stable|spous|wife|husband|friend|client|commercial|paying"
    r"|cohab|other|new|^(?:(?:fe)?male|(?:wo)?man|[mf]|yes|no|true|false)$"
)


def link_rows(
    rows: pd.DataFrame, file: RecordFile, dated: bool
) -> tuple[pd.DataFrame, np.ndarray, bool]:
    """One row a partnership, each record's place among them, and whether anyone was seen twice."""
    partner = file.layout.names["partner"]
    visits = rows.loc[rows["id"] != "", ["id", "interview"]].dropna().drop_duplicates()
    visits = visits.sort_values("interview")
    by_id = visits.groupby("id")["interview"]
    visits = visits.assign(previous=by_id.shift(), final=by_id.transform("max"))
    rows = rows.merge(visits, how="left", on=["id", "interview"])
    # At a follow-up visit, the window is the time since the visit before.
    rows["opens"] = rows["previous"].fillna(rows["interview"] - file.layout.window)
    followed = bool((again := rows["previous"].notna()).any())
    if followed and not file.has(partner):
        at, id = file.place(again.argmax()), rows["id"][again.argmax()]
        raise refusal("records.partner-needed", at=at, id=id, advice=_advice(file, rows))
    if file.layout.episodes == "merge":
        file.require(partner, "partner")
    has_labels = file.has(partner) and file.varies_by_block(partner) == file.is_wide
    if followed or (dated and has_labels):
        rows["partner"] = file.text(partner, codes=not followed)
    if followed:
        rows["unnamed"] = rows["partner"] == ""
        alone = rows["unnamed"]
    elif "partner" in rows:
        alone = (rows["partner"] == "") | (rows["id"] == "") | rows["interview"].isna()
        alone |= rows["unnamed"] | (rows["first"] > rows["last"])
    if not followed and ("partner" not in rows or not _are_episodes(file, rows[~alone])):
        return rows.assign(dropped=False, last_source=rows.index), rows.index.to_numpy(), False
    keys = [rows["id"], rows["partner"], rows["source"].where(alone, -1)]
    rows["key"] = rows.groupby(keys, sort=False).ngroup()
    if followed:
        _check_first_sex(file, rows)
    return _joined(rows), rows["key"].to_numpy(), followed


def _joined(rows: pd.DataFrame) -> pd.DataFrame:
    by_start = rows.sort_values(["interview", "first"], kind="stable").groupby("key")
    by_end = rows.sort_values(["interview", "last"], kind="stable", na_position="first")
    latest = by_end.groupby("key")
    linked = by_start[["id", "first", "opens", "final", "weight", "source", "unnamed"]].first()
    linked = linked.join(latest[["last", "interview", "unreadable", "future"]].max())
    ends = latest[["ongoing", "declared", "source"]].last(skipna=False)
    linked = linked.join(ends.rename(columns={"source": "last_source"}))
    linked["single"] = latest["single"].min().where(latest["last"].nunique() == 1)
    # An undated episode may have ended before the first dated one began.
    undated_end = rows["last"].where(rows["first"].isna()).groupby(rows["key"]).min()
    linked["first"] = linked["first"].mask(undated_end < linked["first"])
    return linked.assign(dropped=linked["interview"] < linked["final"])


def _advice(file: RecordFile, rows: pd.DataFrame) -> Message:
    return id_advice(file, rows.loc[rows["id"] != "", ["id"]])


def _are_episodes(file: RecordFile, rows: pd.DataFrame) -> bool:
    """Whether rows that share a respondent and a partner's label are one partnership."""
    name, repeats = file.layout.names["partner"], int(rows.duplicated(["id", "partner"]).sum())
    if not repeats or file.layout.episodes == "separate":
        return False
    against = _why_not_episodes(rows) if file.layout.episodes is None else None
    found = message("records.episodes", count=repeats, column=name, against=against)
    if against:
        file.fails(EPISODES, found, "records.not-episodes", advice=_advice(file, rows))
    elif file.layout.episodes is None and "partner" not in file.layout.columns:
        file.fails(EPISODES, found, "records.maybe-not-episodes")
    else:
        file.remarks(EPISODES, found)
    return not against


def _why_not_episodes(rows: pd.DataFrame) -> Literal["kinds", "overlap", "codes", None]:
    labels = rows["partner"]
    if labels.str.contains(_KIND).mean() > 0.5:
        return "kinds"
    distinct = rows.drop_duplicates(["id", "partner", "first", "last"]).sort_values("first")
    earlier_end = distinct.groupby(["id", "partner"])["last"].shift().dropna()
    if (distinct["first"][earlier_end.index] < earlier_end - 1e-8).mean() > MOST_OVERLAPPING:
        return "overlap"
    # Partners are numbered from 1 for everyone, or else have labels that few people share.
    with_commonest = rows.groupby("partner")["id"].nunique().max() / rows["id"].nunique()
    if labels.nunique() < min(10, rows["id"].nunique() / 3) and with_commonest < 0.9:
        return "codes"
    return None


def _check_first_sex(file: RecordFile, rows: pd.DataFrame) -> None:
    """Recall is worse for earlier dates, so more is allowed for them."""
    dated = rows[rows["first"].notna()]
    starts = dated.groupby(["key", "interview"])["first"].min().reset_index().groupby("key")
    gap = starts["first"].max() - starts["first"].min()
    age = starts["interview"].max() - starts["first"].min()
    twice = starts.size() > 1
    if not twice.any():
        return
    differ = (gap > np.maximum(3, age / 3) + 2 * dated.groupby("key")["vague"].max())[twice]
    found = message("records.visits", count=differ.sum(), total=len(differ))
    if differ.mean() > MOST_DISAGREEING and differ.sum() > 1:
        at = file.place(rows["source"][rows["key"] == differ.idxmax()].iloc[-1])
        advice, column = _advice(file, rows), file.layout.names["partner"]
        raise refusal("records.not-visits", at=at, found=found, advice=advice, column=column)
    if differ.any():
        file.fails(VISITS, found, "records.visits-differ")
    else:
        file.passes(VISITS, found)
