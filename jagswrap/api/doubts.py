"""Try the other reading of each doubt about a file of records, and say how far the answer moves."""

import copy
import functools
import math
import os
from collections.abc import Callable
from typing import Any

from jagswrap.api.running import Prepared
from jagswrap.core.errors import InputError, refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.core.options.declare import Options
from jagswrap.inputs.records.exclusions import as_minor
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.report.contents import report_of
from jagswrap.report.headline import Line, lines_of, stated

MOST_TRIED = 6  # as each is another reading of the file

type Answer = dict[tuple[str, ...], Line]


def weighs_doubts[O: Options](prepare: Callable[[O], Prepared]) -> Callable[[O], Prepared]:
    """For a step's `prepare`. Before a JAGS fit, the answer is the records' own mean."""

    @functools.wraps(prepare)
    def weighing(options: O) -> Prepared:
        prepared = prepare(options)
        _check_beside_doubts(prepared)
        lines = _own_mean if prepared.fit else _headline
        weigh_doubts(prepared.findings, options, lambda other: prepare(other).findings, lines)
        return prepared

    return weighing


def _doubts_in(findings: Findings) -> list[Message]:
    return [one for one in findings.cautions if one.values.get("instead")]


def _check_beside_doubts(prepared: Prepared) -> None:
    """If the model will refuse these answers, a doubt may be the true cause."""
    doubts = _doubts_in(prepared.findings)
    try:
        if doubts:
            prepared.check()
    except InputError as error:
        raise refusal("api.refused-in-doubt", error=error.message, doubts=doubts) from None


def _headline(findings: Findings) -> list[Line]:
    return list(report_of(findings).headline(findings).lines)


def _own_mean(findings: Findings) -> list[Line]:
    return lines_of(findings, "records", {"mean": "mean of the answers"})


def weigh_doubts[O: Options](
    findings: Findings,
    options: O,
    analyse: Callable[[O], Findings],
    lines: Callable[[Findings], list[Line]] = _headline,
) -> None:
    def answer(source: Findings) -> Answer:
        return {(*line.about, line.row["quantity"], line.basis): line for line in lines(source)}

    doubts = _doubts_in(findings)
    for doubt in doubts[:MOST_TRIED] if doubts and _can_be_read_again(options) else ():
        try:
            other = analyse(_with(options, doubt.values["instead"]))
        except InputError:  # the other reading needs more from the user, and the doubt stands
            continue
        if doubt not in other.messages:  # or else the option did not settle it
            weighed = _weighed(doubt, answer(findings), answer(other))
            findings.messages = [weighed if one == doubt else one for one in findings.messages]


def _can_be_read_again(options: Options) -> bool:
    """A pipe cannot."""
    paths = [one for one in options.inputs() if isinstance(one, str | os.PathLike)]
    return all(os.path.isfile(os.path.expanduser(path)) for path in paths)


def _with[O: Options](options: O, instead: dict[str, Any]) -> O:
    """Missing codes are added to the user's. Only the estimates are wanted."""
    other, changes = copy.copy(options), instead | {"bootstrap": 0}
    if "missing" in instead:
        changes["missing"] = [*missing_codes(vars(options).get("missing")), *instead["missing"]]
    for name, value in changes.items():
        if hasattr(other, name):
            setattr(other, name, value)
    return other


def _move(line: Line, other: Line | None) -> float:
    """NaN where the two cannot be compared."""
    if other is None:
        return math.nan
    before, after = line.row["estimate"], other.row["estimate"]
    if before == after or (math.isnan(before) and math.isnan(after)):
        return 0 if line.row["unit"] == other.row["unit"] else math.nan
    return after / before - 1 if before else math.inf


def _weighed(doubt: Message, ours: Answer, theirs: Answer) -> Message:
    moves = {key: _move(line, theirs.get(key)) for key, line in ours.items()}
    large = [key for key, move in moves.items() if abs(move) > doubt.values["least"]]
    if large:  # everyone together is quoted before a group, and a mean before its SD
        key = max(large, key=lambda one: (not ours[one].about, "sd" not in one, abs(moves[one])))
        line, no_limits = ours[key], {"lower": math.nan, "upper": math.nan}
        before, after = (stated(one[key].row | no_limits) for one in (ours, theirs))
        moved = message("api.moved", what=line.what, group=line.about, before=before, after=after)
        move = {"move": moves[key]} if math.isfinite(moves[key]) else {}
        return message(doubt.id, **doubt.values | {"moved": [moved, " "]} | move)
    if not moves or any(map(math.isnan, moves.values())):
        return doubt
    moved = message("api.unmoved", least=doubt.values["least"])
    return as_minor(message(doubt.id, **doubt.values | {"moved": [moved, " "]}))
