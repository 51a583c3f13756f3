"""Respondents' ages, and the partnerships that would be older than they are."""

import numpy as np
import pandas as pd

from jagswrap.core.messages import message
from jagswrap.inputs.records.record_file import RecordFile

AGES, UNBORN = "Partnerships fit within lifetimes", "first sex before the respondent's birth"
MOST_IMPOSSIBLE = 0.01
YOUNGEST_SURVEYED, OLDEST = 12, 95  # higher ages are usually codes for no answer


def age_column(file: RecordFile, given: str | None) -> str:
    return given or file.layout.aliases.get("age", "age")


def in_years(ages: np.ndarray) -> np.ndarray | None:
    """NaN for what is no age. None for a column of codes for age groups, or of years of birth."""
    possible = (ages > 0) & (ages <= OLDEST)
    if possible.mean() > 0.5 and np.median(ages[possible]) > YOUNGEST_SURVEYED:
        return np.where(possible, ages, np.nan)
    return None


def band_width(ages: np.ndarray) -> float:
    """1, unless they are the starts or middles of bands, such as 15, 20, 25."""
    known = ages[~np.isnan(ages)]
    steps = np.diff(values := np.unique(known))
    are_bands = len(values) > 2 and steps.min() >= 3 and len(known) > 5 * len(values)
    return steps.max() if are_bands else 1


def months_lived(file: RecordFile, name: str) -> pd.Series | None:
    """At the most, for each row of the file, under the column's name."""
    if not file.has_column(name):
        return None
    ages = in_years(file.peek_numbers(file.heading(name)))
    if ages is None:
        return None
    if (width := band_width(ages)) > 1:
        ages[ages == np.nanmax(ages)] = np.nan  # the top band may be open
    return pd.Series(12 * (ages + width), name=name)


def before_birth(file: RecordFile, months_ago: np.ndarray, lived: pd.Series) -> np.ndarray:
    """For each partnership. Many such cast doubt on the unit of all."""
    unborn, total = months_ago > lived.to_numpy(), int((~np.isnan(months_ago)).sum())
    found = message("records.lifetimes", column=lived.name, count=unborn.sum(), total=total)
    if unborn.sum() > MOST_IMPOSSIBLE * total:
        file.fails(AGES, found, "records.before-birth")
    elif unborn.any():
        file.remarks(AGES, message("records.few-before-birth", found=found))
    else:
        file.passes(AGES, found)
    return unborn
