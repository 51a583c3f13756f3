"""Link the rows of one partnership across follow-up visits."""

import numpy as np
import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.records.record_file import RecordFile


def link_visits(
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
            f'{file.place(again.argmax())}: respondent "{rows["id"][again.argmax()]}" has more '
            "than one interview date. Name the column that links partners across visits with "
            "--partner."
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
