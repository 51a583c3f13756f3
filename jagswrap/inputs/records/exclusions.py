"""Why partnerships are excluded, and the account of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, Message, message
from jagswrap.inputs.records.record_file import RecordFile, count_reasons

NO_PARTNER, NO_ID = "no partner reported", "missing id"
TOO_EARLY = "last sex before the window"
TOO_LATE = "date after the interview"
FEW = 0.05  # the proportion of records that a fault may touch without a caution
MOST_TOO_EARLY = 0.25  # more than this casts doubt on the window or the unit


def unless_few(caution: Message, harmless: int = 0) -> Message:
    """A caution about `count` of `total` records, or an assumption if they are few."""
    if caution.values["count"] - harmless > FEW * caution.values["total"]:
        return caution
    return as_minor(caution)


def as_minor(caution: Message) -> Message:
    return message("records.minor", said=replace(caution, level=Level.ASSUMPTION))


def first_reasons(checks: Mapping[str, Any]) -> np.ndarray:
    """For each record, the first reason whose test holds, or a blank."""
    at = np.select(list(checks.values()), range(len(checks)), len(checks))
    return np.array([*checks, ""], dtype=object)[at]


def _counted(reasons: np.ndarray) -> Message:
    return message("records.reasons", counts=count_reasons(reasons))


def warn_of_exclusions(file: RecordFile, reasons: np.ndarray) -> None:
    counts = {"count": (reasons != "").sum(), "total": len(reasons), "reasons": _counted(reasons)}
    has_codes = any(one.id == "records.likely-codes" for one in file.messages)
    may_clip = TOO_LATE in reasons and file.layout.clip is None and not has_codes
    caution = message("records.excluded", **counts, wide=file.is_wide, may_clip=may_clip)
    early = reasons == TOO_EARLY
    file.messages.append(unless_few(caution, early.sum() if early.mean() < MOST_TOO_EARLY else 0))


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
        file.say("records.duplicates", count=twice, total=len(file.grid.rows))


def bounds_sentences(findings: Findings, least: float = schema.MOST_MOVED) -> list[Message]:
    """About the answers that exclusions could move by more than the proportion `least`."""
    rows = [
        row
        for row in findings.rows_in(schema.BOUNDS)
        if max(row.highest - row.estimate, row.estimate - row.lowest) > least * row.estimate + 1e-12
    ]
    if not rows:
        return []
    ranges = {
        row.quantity: message("records.range", low=row.lowest, high=row.highest, unit=row.unit)
        for row in rows
    }
    moves = [end / r.estimate - 1 for r in rows if r.estimate for end in (r.lowest, r.highest)]
    values = {"count": rows[0].excluded} | ({"move": max(moves, key=abs)} if moves else {})
    if rows[0].case == "records":
        return [message("records.mean-bounds", range=ranges["mean"], **values)]
    # The bounds are for everyone together, but excluded partners are missing from every layer.
    values |= {"only": list(ranges), "own_group": "mean_degree" not in ranges}
    return [message("records.bounds", ranges=ranges, **values)]
