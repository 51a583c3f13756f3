"""Whether partnerships go on or were single encounters, checked against their dates."""

import numpy as np

from jagswrap.core.messages import message
from jagswrap.inputs.records.conditions import Condition
from jagswrap.inputs.records.dhs import Skipped
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.clock import Times

SINGLE = "Single encounters agree with the dates"
ONGOING = "Ongoing partnerships are the recent ones"
FEW_CONTRADICTIONS, MANY_CONTRADICTIONS = 0.05, 0.25
LEAST_TO_COMPARE = 10


def read_ongoing(file: RecordFile, times: Times) -> np.ndarray | None:
    names = file.layout.names
    says_ended = "ended" in file.layout.columns or not file.has(names["ongoing"])
    name = names["ended" if says_ended else "ongoing"]
    if not file.has(name):
        return None
    ongoing = 1 - file.flags(name) if says_ended else file.flags(name)
    ago = times.interview - times.last
    going, over = (ago[(ongoing == value) & ~np.isnan(ago)] for value in (1, 0))
    if min(len(going), len(over)) < LEAST_TO_COMPARE or not np.ptp([*going, *over]):
        return ongoing
    found = message("records.recency", column=name, going=np.median(going), over=np.median(over))
    if np.median(going) > np.median(over):
        file.fails(ONGOING, found, "records.ongoing-reversed", says_ended=says_ended)
    else:
        file.passes(ONGOING, found)
    return ongoing


def declared_ongoing(
    file: RecordFile, condition: Condition | None, skipped: Skipped | None, is_partner: np.ndarray
) -> np.ndarray:
    """The partnerships that go on, whatever the hiatus or the column for that says."""
    if condition:
        declared = (condition.holds(file) == 1) & is_partner
        if count := declared.sum():
            file.say("records.declared", text=condition.text, count=count, preset=bool(skipped))
        else:
            file.say("records.none-declared", text=condition.text)
        return declared
    if skipped is None or not skipped.ongoing.any():
        return np.full(len(is_partner), False)
    file.rules.add("spouses_ongoing")
    file.say("records.spouses-ongoing", count=skipped.ongoing.sum())
    return skipped.ongoing


def read_single(file: RecordFile, times: Times) -> np.ndarray | None:
    """None where there is no such column, or where one called `single` must mean something else."""
    name = file.layout.names["single"]
    if not file.has(name):
        return None if times.once is None else times.once.astype(float)
    single = file.flags(name)
    shortest = times.last - times.first + times.leeway[0, 0] - times.leeway[1, 1]
    dated = (single == 1) & ~np.isnan(shortest)
    if not dated.any():
        return single
    lasting = shortest[dated] > 1  # months
    found = message("records.singles", column=name, count=lasting.sum(), total=len(lasting))
    if lasting.mean() > MANY_CONTRADICTIONS and "single" not in file.layout.columns:
        file.fails(SINGLE, found, "records.single-unused", column=name)
        return None
    if lasting.mean() > FEW_CONTRADICTIONS:
        file.fails(SINGLE, found, "records.singles-lasted")
    else:
        file.passes(SINGLE, found)
    return single
