"""The unit of time and the period that a column states in its own name or label."""

import math
import re

from jagswrap.core.units import MONTHS, span_text
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.tables.headings import recall_in, units_in
from jagswrap.inputs.vocabulary import unit_of

SAME_PERIOD = 0.1  # so that 4 weeks, 30 days and a month agree


def _texts(file: RecordFile, heading: str) -> list[str]:
    """The label comes first, as it is written for people."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z\d])|[._]", " ", heading)
    # In a name, `12m`, `1yr` and `p6m` are periods.
    short = re.search(r"(?i)(?:\b[pl] )?(\d+) ?([a-z]+)(?: \d+)?$", words)
    if short and (unit := unit_of(short[2])):
        words = f"{words[: short.start()]} past {short[1]} {unit}"
    return [*filter(None, [file.grid.column_labels.get(heading)]), words]


def first_heading(file: RecordFile, name: str) -> str:
    return next(iter(file.columns(name).values()))


def stated_unit(file: RecordFile, heading: str) -> str | None:
    return next((found[0] for t in _texts(file, heading) if len(found := units_in(t)) == 1), None)


def stated_period(file: RecordFile, heading: str) -> float | None:
    """In months, and infinite for a whole life."""
    return next(filter(None, map(recall_in, _texts(file, heading))), None)


def words_of(file: RecordFile, heading: str) -> dict[str, object]:
    """For a message."""
    return {"column": heading, "label": file.grid.column_labels.get(heading)}


def differ(one: float, other: float) -> bool:
    return not abs(one / other - 1) <= SAME_PERIOD


def check_times(file: RecordFile, reported: str | None) -> None:
    """The columns of partnerships, against the unit and the window that the user gave."""
    layout = file.layout
    roles = file.plain_times
    headings = {role: [*filter(None, file.columns(layout.names[role]).values())] for role in roles}
    stated = {
        role: next(((h, unit) for h in own if (unit := stated_unit(file, h))), None)
        for role, own in headings.items()
    }
    wrong = {role: one for role, one in stated.items() if one and one[1] != layout.unit}
    units = {unit for _, unit in wrong.values()}
    are_alike = len(wrong) == len(roles) and len(units) == 1
    for role, (heading, unit) in wrong.items() if layout.unit in MONTHS else ():
        has_own = not are_alike and roles[role] and f"{role}_unit" in layout.names
        instead = {f"{role}_unit" if has_own else "unit": unit}
        values = words_of(file, heading) | {"unit": unit, "given": layout.unit}
        file.doubt("records.other-unit", instead, **values)
        if are_alike:
            break
    about_window = [*filter(None, file.columns(layout.names["last_sex"]).values())]
    about_window += [file.heading(reported)] if reported and file.has_column(reported) else []
    for heading in about_window if math.isfinite(layout.window) else ():
        period = stated_period(file, heading)
        if period and math.isfinite(period) and differ(period, layout.window):
            values = words_of(file, heading) | {"period": period, "window": layout.window}
            file.doubt("records.other-window", {"window": span_text(period)}, **values)
            return
