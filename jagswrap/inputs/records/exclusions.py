"""Why partnerships are excluded, and the account of them."""

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.records.record_file import RecordFile

NO_PARTNER = "no partner reported"
TOO_EARLY = "last sex before the window"
TOO_LATE = "date after the interview"


def _counted(reasons: np.ndarray) -> Message:
    return message(
        "records.reasons", counts=pd.Series(reasons[reasons != ""]).value_counts().to_dict()
    )


def warn_of_exclusions(file: RecordFile, reasons: np.ndarray) -> None:
    counts = {"count": (reasons != "").sum(), "total": len(reasons), "reasons": _counted(reasons)}
    may_clip = TOO_LATE in reasons and file.layout.clip is None
    file.say("records.excluded", **counts, wide=file.is_wide, may_clip=may_clip)


def account_for(file: RecordFile, reasons: np.ndarray) -> None:
    if (reasons != "").all():
        raise refusal("records.none-usable", file=file.name, reasons=_counted(reasons))
    reported = reasons[reasons != NO_PARTNER]
    if (reported != "").any():
        warn_of_exclusions(file, reported)
    else:
        file.say("records.all-used", count=len(reported), wide=file.is_wide)
    twice = len(file.grid.rows) - len(set(map(tuple, file.grid.rows)))
    if twice and file.has(file.layout.names["partner"]) and not file.is_wide:
        file.say("records.duplicates", count=twice)
