"""Stata, SPSS and SAS files, with the date formats and value labels that they declare."""

import functools
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.cells import Grid, as_text

_DAY = 86_400
# A format's pattern, what its numbers count, and how much of the date it shows.
_STATA = (
    (r"%-?t?d.*", "days", "D"),
    (r"%-?tc.*", "milliseconds", "D"),
    (r"%-?tw.*", "weeks", "D"),
    (r"%-?tm.*", "months", "M"),
    (r"%-?tq.*", "quarters", "M"),
)
_SPSS = (
    (r"(?:moyr|qyr)\d.*", "seconds", "M"),
    (r"(?:[aejs]?date|datetime|ymdhms|wkyr)\d.*", "seconds", "D"),
)
_SAS = (
    (r"(?:datetime|dateampm|[be]8601d[tnz]|is8601dt|nldatm).*", "seconds", "D"),
    (r"(?:monyy|mmyy[cdnps]?|yymm[cnps]?|yymon)[\d.]*", "days", "M"),
    (
        r"(?:date|ddmmyy|mmddyy|yymmdd|[be]8601da|is8601da|w(?:ord|eek)dat|nldate|julian).*",
        "days",
        "D",
    ),
)
_READERS = {
    ".dta": ("dta", _STATA, "1960-01-01"),
    ".sav": ("sav", _SPSS, "1582-10-14"),
    ".zsav": ("sav", _SPSS, "1582-10-14"),
    ".por": ("por", _SPSS, "1582-10-14"),
    ".sas7bdat": ("sas7bdat", _SAS, "1960-01-01"),
    ".xpt": ("xport", _SAS, "1960-01-01"),
}
STATISTICAL = set(_READERS)


def _date(value: float, counts: str, shown: str, origin: str) -> str:
    if counts in ("months", "quarters"):
        months = value if counts == "months" else 3 * value + 1
        return str(np.datetime64(origin, "M") + np.timedelta64(int(months), "M"))
    if counts == "weeks":  # Stata has 52 in every year
        year = np.datetime64(origin, "Y") + np.timedelta64(int(value // 52), "Y")
        return str(year.astype("datetime64[D]") + np.timedelta64(int(value % 52) * 7 + 3, "D"))
    days = value / {"days": 1, "seconds": _DAY, "milliseconds": 1000 * _DAY}[counts]
    day = np.datetime64(origin) + np.timedelta64(int(np.floor(days)), "D")
    return str(day.astype(f"datetime64[{shown}]"))


def read_statistical(
    path: Path,
    name: str,
    suffix: str,
    encoding: str | None,
    wanted: Callable[[str], bool],
    keep_codes: bool,
) -> Grid:
    """Unless `keep_codes`, the values that an SPSS file declares to be missing are blank."""
    import pyreadstat

    reader, formats, origin = _READERS[suffix]
    options: dict[str, object] = {"encoding": encoding} if encoding and reader != "por" else {}
    options |= {"user_missing": True} if reader == "sav" and keep_codes else {}
    # pyreadstat converts only a fixed list of date formats, so all are converted here.
    read = functools.partial(
        getattr(pyreadstat, f"read_{reader}"),
        str(path),
        disable_datetime_conversion=True,
        **options,
    )
    try:
        names = read(metadataonly=True)[1].column_names
        frame, about = read(usecols=list(filter(wanted, names)) or names[:1])
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise refusal("files.bad-statistical", source=name, error=str(error)) from None
    columns, declared_missing = {}, {}
    for heading, values in frame.items():
        declared = (about.original_variable_types.get(heading) or "").lower()
        clock = next((rest for form, *rest in formats if re.fullmatch(form, declared)), None)
        codes, distinct = pd.factorize(values)
        texts = [
            _date(value, clock[0], clock[1], origin)
            if clock and abs(value) < 1e15
            else as_text(value)
            for value in distinct.tolist()
        ]
        columns[heading] = np.array([*texts, ""], dtype=object)[codes].tolist()
        declared_missing[heading] = {
            text
            for span in about.missing_ranges.get(heading, ())
            for value, text in zip(distinct, texts, strict=True)
            if span["lo"] <= value <= span["hi"]
        }
    labels = {
        column: {as_text(code): as_text(label) for code, label in by_code.items()}
        for column, by_code in about.variable_value_labels.items()
    }
    grid = Grid(name, list(columns), value_labels=labels, all_columns=names)
    grid.column_labels = {h: as_text(text) for h, text in about.column_names_to_labels.items()}
    grid.declared_missing = declared_missing
    return grid.fill(columns.values())
