"""A column of individual records as exact answers, ranges and top codes."""

import math

import numpy as np

from jagswrap.analyses.mean.moments import Ranges
from jagswrap.core.errors import refusal
from jagswrap.inputs.amounts import PER_YEAR, YEARS, in_years
from jagswrap.inputs.answers import read_answers
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.people.traits import read_debuts
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import is_like_a_code, spikes_in
from jagswrap.inputs.stated_periods import differ, first_heading, stated_period, words_of

LEAST_IN_A_SPIKE = 0.02  # of the answers


def ranges_in(file: RecordFile, column: str, unit: str, top_code: float | None) -> Ranges:
    """`low` is NaN where there is no answer."""
    if file.layout.preset and dhs.is_debut(column):
        ages = read_debuts(file, column, None)
        ages[np.isinf(ages)] = np.nan
        return Ranges(ages, ages)
    is_time = in_years(unit)[1] == YEARS
    answers = read_answers(file, column, unit if is_time else None, is_time, whole=False)
    if is_time and answers.unit != unit:
        raise refusal("mean.other-unit", column=column, unit=unit, found=answers.unit)
    _check_period(file, column, unit)
    low = answers.low
    high = np.where(np.isnan(answers.top), low, answers.top - (not is_time))
    if top_code is None and file.layout.preset:
        top_code = dhs.top_code(column)
    elif top_code is not None and (low > top_code).any():
        raise refusal("mean.above-top-code", column=column, most=np.nanmax(low), code=top_code)
    high[low == top_code] = np.inf
    if top_code is None and not np.isinf(high).any():
        _warn_of_spike(file, column, low[~np.isnan(low)])
    return Ranges(low, high, float(not is_time))


def _check_period(file: RecordFile, column: str, unit: str) -> None:
    """A count in a period is a rate, and its unit must have that period."""
    times_a_year, kind = in_years(unit)
    heading = first_heading(file, column)
    period = stated_period(file, heading) if kind == PER_YEAR else None
    if period and math.isfinite(period) and differ(period, 12 / times_a_year):
        values = words_of(file, heading) | {"period": period, "unit": unit}
        file.say("mean.other-period", **values, move=12 / times_a_year / period - 1)


def _warn_of_spike(file: RecordFile, column: str, values: np.ndarray) -> None:
    """Real answers thin out before they end. Only codes for no answer lie beyond a top code."""
    is_code = is_like_a_code(values)
    beyond = is_code & (values > values[~is_code].max(initial=-np.inf))
    for kept in (values[~beyond], values):
        answers, counts = np.unique(kept, return_counts=True)
        is_many = len(counts) > 4 and counts[-1] >= max(5, LEAST_IN_A_SPIKE * len(values))
        if is_many and counts[-1] > 2 * counts[-3:-1].max():
            if answers[-1] in spikes_in(values):  # which has its own caution
                return
            codes = [f"{code:g}" for code in np.unique(values[values > answers[-1]])]
            spike = {"most": answers[-1], "proportion": counts[-1] / len(values), "codes": codes}
            file.say("mean.spike-at-top", column=column, **spike)
            return
