"""What `partners` needs to take its rate from the count of new partnerships."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from jagswrap.analyses.survival import sheets
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.core.schema import MOST_MOVED

LEVELS = sheets.HIGHEST_LEVEL + 1
LEAST_AT_CAP = 0.01  # the proportion who must fill every place for a cap to be suspected


@dataclass(frozen=True)
class YearCounts:
    """Each respondent's partners in the year. NaN where the window is shorter."""

    listed: np.ndarray
    reported: np.ndarray  # NaN where there is no answer, or no such question

    @property
    def best(self) -> np.ndarray:
        return np.where(np.isnan(self.reported), self.listed, self.reported)


def totals_by_count(
    counts: YearCounts, new: np.ndarray, weight: np.ndarray, unit: np.ndarray, units: int
) -> sparse.csr_array:
    """For each sampling unit: the people with each number of partners, then their new ones."""
    level = np.nan_to_num(counts.best).clip(0, LEVELS - 1).astype(int)
    places = (np.append(level, LEVELS + level), np.tile(unit, 2))
    return sparse.csr_array((np.append(weight, weight * new), places), (2 * LEVELS, units))


def record_by_count(
    findings: Findings, group: str | None, counts: YearCounts, weight: np.ndarray, sums: np.ndarray
) -> None:
    """`weight` is zero outside the group. `sums` has the estimate, and then the samples."""
    answers = counts.listed if np.isnan(counts.reported).all() else counts.reported
    answered = (weight > 0) & ~np.isnan(answers)
    if not answered.any():
        return
    at_cap = counts.listed == counts.listed.max()
    beyond = at_cap * (counts.best - counts.listed).clip(0)
    is_known = answers is counts.reported
    facts = {
        "group": group or "",
        "respondents": int(answered.sum()),
        "mean": np.average(answers[answered], weights=weight[answered]),
        "cap": int(counts.listed.max()),
        "over_cap": np.average(beyond > 0 if is_known else at_cap, weights=weight),
        "uncounted": np.average(beyond, weights=weight) if is_known else np.nan,
    }
    findings.append(sheets.PARTNERS_IN_YEAR, [facts])
    with np.errstate(invalid="ignore"):
        shares = (sums / sums[:LEVELS].sum(axis=0)).T.round(7)
    assert sheets.NEW_BY_COUNT.columns
    table = pd.DataFrame(shares, columns=sheets.NEW_BY_COUNT.columns[1:])
    findings.append(sheets.NEW_BY_COUNT, table.assign(group=group or ""))


def class_rates(
    survival: Findings, group: str | None, classes: Sequence[float]
) -> np.ndarray | None:
    """(class, estimate and samples). People with the same count are shared between classes."""
    if sheets.NEW_BY_COUNT not in survival:
        return None
    table = survival[sheets.NEW_BY_COUNT]
    rows = table[table["group"] == (group or "")].drop(columns="group").to_numpy()
    if not len(rows):
        return None
    people, new = (np.pad(half.cumsum(axis=1), ((0, 0), (1, 0))) for half in np.hsplit(rows, 2))
    ends = np.append(0, np.cumsum(classes))
    held = np.array([np.interp(ends, *sample) for sample in zip(people, new, strict=True)])
    return (np.diff(held) / classes).T


def cap_cautions(survival: Findings, group: str | None, rate: float) -> list[Message]:
    """Whether a limit on the partners described could hide many of the new ones."""
    for row in survival.rows_in(sheets.PARTNERS_IN_YEAR):
        if row.group != (group or "") or not rate:
            continue
        facts = {"cap": row.cap, "proportion": row.over_cap}
        if row.uncounted > MOST_MOVED * rate:
            return [message("survival.count-capped", move=row.uncounted / rate, **facts)]
        if np.isnan(row.uncounted) and row.over_cap > LEAST_AT_CAP:
            return [message("survival.count-maybe-capped", **facts)]
    return []
