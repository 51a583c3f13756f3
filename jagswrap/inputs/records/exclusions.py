"""Why partnerships are excluded, and the account of them."""

import numpy as np
import pandas as pd

from jagswrap.core.errors import InputError
from jagswrap.inputs.records.record_file import RecordFile

NO_PARTNER = "no partner reported"
TOO_EARLY = "last sex before the window"
TOO_LATE = "date after the interview"


def counted_reasons(reasons: np.ndarray) -> str:
    counts = pd.Series(reasons[reasons != ""]).value_counts()
    return ", ".join(f"{count:,} with {reason}" for reason, count in counts.items())


def exclusion_warning(reasons: np.ndarray, what: str) -> str:
    return (
        f"{(reasons != '').sum():,} of {len(reasons):,} {what} were excluded: "
        f"{counted_reasons(reasons)}. They are listed in set-aside.csv."
    )


def account_for(file: RecordFile, reasons: np.ndarray) -> None:
    if (reasons != "").all():
        raise InputError(
            f"{file.name} has no usable partnership: {counted_reasons(reasons)}. Check --window "
            "and --unit, and give --ago if times count back from the interview."
        )
    reported = reasons[reasons != NO_PARTNER]
    what = "partnerships" if file.is_wide else "rows"
    if (reported != "").any():
        clip = ' To move dates that are a little late back to the interview, give --clip "1 month".'
        may_clip = TOO_LATE in reported and file.layout.clip is None
        file.warnings.append(exclusion_warning(reported, what) + clip * may_clip)
    else:
        file.notes.append(f"All {len(reported):,} {what} were used.")
    twice = len(file.grid.rows) - len(set(map(tuple, file.grid.rows)))
    if twice and file.has(file.layout.names["partner"]) and not file.is_wide:
        file.warnings.append(
            f"{twice:,} rows repeat another row exactly. Remove any that are duplicates."
        )
