"""Checked records as the spells for which partnerships are at risk, with their weights."""

import numpy as np
import pandas as pd

from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.spikes import check_numbers


def spells_of(records: Records, unit: str = "months") -> Spells:
    """In `unit`, with respondents as the units."""
    entry, exit = (np.round(t / MONTHS[unit], 5) for t in (records.entry, records.duration))
    respondents = pd.factorize(records.ids, sort=True)[0]
    return Spells(np.minimum(entry, exit), exit, records.ended, records.weight, respondents)


def subsampling_weights(records: Records, total: str, findings: Findings) -> np.ndarray:
    """Each respondent's partners in all, over those described."""
    totals = records.file.numbers(total)[records.source]
    check_numbers(records.file, total, totals)
    described = pd.Series(totals).groupby(records.ids).transform("size").to_numpy()
    if lacking := int((~(totals >= described)).sum()):
        caution = message("survival.total-lacking", count=lacking, total=len(totals), column=total)
        findings.messages.append(unless_few(caution))
    return np.fmax(totals / described, 1)


def has_whole_months(records: Records) -> bool:
    window = records.file.layout.window
    return records.in_whole_months and window % 1 == 0 and window > 1


def whole_months_only(records: Records, spells: Spells, unit: str) -> Spells:
    """Exclude the window's first month and the interview's, which are only partly observed.

    A spell with no whole month in the window gets no weight.
    """
    if not has_whole_months(records):
        raise refusal("survival.not-whole-months")
    month, window = 1 / MONTHS[unit], records.file.layout.window
    entry = np.round(np.maximum(records.first - window + 1, 0) * month, 5)
    exit = np.round((records.first - np.maximum(records.last, 1)) * month, 5)
    ended = spells.ended & (records.last > 0)
    return Spells(entry, exit, ended, np.where(entry <= exit, spells.weight, 0), spells.unit)
