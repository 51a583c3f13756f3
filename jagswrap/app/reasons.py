"""Say why a parameter is not the number that its step gives by itself."""

import math
import re
from collections.abc import Mapping
from typing import Any

from jagswrap.app.messages import PageVoice
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.report.headline import Headline, Line, stated
from jagswrap.studies.options import PARAMETERS


def row_of(line: Line, study: Findings) -> dict[str, Any]:
    """In parameters.csv, which has no row for what a fit assumed."""
    names = line.row.get("quantity"), f"{''.join(line.about[:1])}.{line.row.get('quantity')}"
    rows = study.tables["parameters"].to_dict("records")
    return next((row for row in rows if row["parameter"] in names), {})


def why(line: Line, own: Headline, study: Findings, written: Mapping[str, object]) -> str:
    """`own` is its step's answer, and `written` that step's keys."""
    if line.is_assumed:
        return ""
    said = _of_a_value(line, study, written) if line.has_own_name else _of_a_fit(line, own, study)
    return PageVoice().say(said) if said else ""


def _of_a_value(line: Line, study: Findings, written: Mapping[str, object]) -> Message | None:
    parts = (str(written.get(key, "")) for key in ("value", "range", "unit"))
    typed = " ".join(" ".join(parts).split())
    printed = [table.get("variable") or "" for table in study.steps[line.about[0]].as_read]
    has_shorter_unit = re.search(r"day|week|month", " ".join([typed, *printed]))
    if has_shorter_unit and "year" in str(line.row["unit"]):
        return message("app.as-typed", typed="" if printed else typed)
    return None


def _of_a_fit(line: Line, own: Headline, study: Findings) -> Message | None:
    fitted = [one for one in own.lines if not one.is_assumed]
    fitted = [one for one in fitted if one.about == line.about[1:]] or fitted
    if not fitted or any(_is_same(one, line) for one in fitted):
        return None
    for one in fitted:
        if _is_in_another_unit(one, line):
            unit = line.row["unit"] if _is_per(line) else f"in {line.row['unit']}"
            given = {"fit": _estimate(one), "unit": unit, "has_model": PARAMETERS in study.steps}
            return message("app.other-unit", **given)
    # It is set beside one that begins with the same term, such as "exit rate" or "mean duration".
    alike = [one for one in fitted if " ".join(one.what.split()[:2]) in line.what]
    fit = {"what": alike[0].what, "fit": _estimate(alike[0])} if alike else {"fit": None}
    meaning = row_of(line, study).get("meaning") or line.what
    return message("app.other-meaning", meaning=meaning, **fit)


def _estimate(line: Line) -> str:
    return stated(line.row | {"lower": math.nan})


def _is_per(line: Line) -> bool:
    return "per " in str(line.row["unit"])


def _is_same(one: Line, other: Line) -> bool:
    return math.isclose(one.row["estimate"], other.row["estimate"], rel_tol=1e-3)


def _is_in_another_unit(one: Line, other: Line) -> bool:
    """Then an estimate and its limits are all multiplied alike."""
    mine, its = ([line.row[end] for end in ("estimate", "lower", "upper")] for line in (one, other))
    is_other_unit = one.row["unit"] != other.row["unit"] and _is_per(one) == _is_per(other)
    pairs = zip(mine, its, strict=True)
    return is_other_unit and all(
        math.isclose(a * its[0], b * mine[0], rel_tol=0.01) for a, b in pairs
    )
