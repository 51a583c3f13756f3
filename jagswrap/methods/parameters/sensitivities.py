"""How far a result's answer moves under other assumptions, in one form for every kind of result."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings, within

type Change = tuple[str, str, str, float]  # the group, the assumption, the quantity and its change

_DURATION = "mean duration"
_ANSWERS = {
    "paper": "rounded up",
    "completed": "in completed units",
    "rounded": "rounded to the nearest unit",
}


def _rows(saved: Findings, sheet: schema.Sheet) -> Iterator[Any]:
    return iter(saved[sheet].itertuples() if sheet in saved else ())


def _estimate(saved: Findings, case: str, quantity: str) -> float:
    return next(r["estimate"] for r in saved.rows if (r["case"], r["quantity"]) == (case, quantity))


def _of_a_duration(saved: Findings) -> Iterator[Change]:
    main = saved.settings.get("stages", ["combined"])[-1]
    for row in _rows(saved, schema.EDGES):
        if row.case == main and row.change:
            assumption = f"Answers were {_ANSWERS[row.reading]} (--edges {row.reading})"
            yield row.group, assumption, _DURATION, row.change
    for row in _rows(saved, schema.GAPS):
        change = row.career / _estimate(saved, within(row.group, main), "career") - 1
        yield row.group, f"The mean gap is {row.gap:.2g} years", "time over all spells", change


def _of_a_pool(saved: Findings) -> Iterator[Change]:
    for row in _rows(saved, schema.POOLED_FAMILIES):
        if change := row.duration / _estimate(saved, row.case, "duration") - 1:
            yield row.case, f"The distribution of durations is {row.family}", _DURATION, change
    for row in _rows(saved, schema.SENSITIVITY):
        yield row.case, row.assumption, _DURATION, row.change


def _of_partners(saved: Findings) -> Iterator[Change]:
    recall, months = saved.settings["recall_months"], sum(saved.settings["duration_months"]) / 2
    for factor, words in ((0.5, "half"), (2, "twice")):
        assumption = f"Partnerships last {words} as long"
        rate = (recall + months) / (recall + factor * months)
        yield "", assumption, "rate of new partners", rate - 1
        yield "", assumption, "current partners", factor * rate - 1


def _of_exclusions(saved: Findings) -> Iterator[Change]:
    for row in _rows(saved, schema.BOUNDS):
        for words, value in (("lowest", row.lowest), ("highest", row.highest)):
            if row.estimate and value != row.estimate:
                assumption = f"The excluded rows give the {words} answer"
                yield "", assumption, row.quantity.replace("_", " "), value / row.estimate - 1


_BY_KIND = {"duration": _of_a_duration, "pool": _of_a_pool, "partners": _of_partners}


def sensitivities(saved: Findings, name: str, group: str | None = None) -> pd.DataFrame:
    """Those of one group, or of all."""
    changes = [*(_BY_KIND[saved.kind](saved) if saved.kind in _BY_KIND else ())]
    rows = [
        (name, *change)
        for change in (*changes, *_of_exclusions(saved))
        if group is None or change[0] in ("", group)
    ]
    return pd.DataFrame(rows, columns=schema.SENSITIVITIES.columns)
