"""Answers that count back from the interview. A coarse one is a range, with a point inside it."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import UNIT_WORD, folded, unit_of

# DHS writes 3 weeks as 203, and uses the same first digits in its unit columns.
DHS_UNITS = {"1": "days", "2": "weeks", "3": "months", "4": "years"}
_DHS_LENGTH_UNITS = {"1": "days", "2": "months", "3": "years"}
_AMOUNT = r"(\d+(?:[.,]\d+)?|an?|one|four)"
_UNIT = rf"({UNIT_WORD})(?:\(s\))?\.?"
_WORDS = {"today": "0 days", "yesterday": "1 day"}
# With a unit and no amount, the answers for which people use that unit, in months.
_USUAL = {
    "days": (0, MONTHS["weeks"]),
    "weeks": (MONTHS["weeks"], 1),
    "months": (1, 12),
    "years": (12, math.inf),
}


class Ago(NamedTuple):
    """In months."""

    point: float
    least: float
    most: float


UNREADABLE = Ago(math.nan, math.nan, math.nan)
NOT_GIVEN = Ago(math.nan, 0, math.inf)


def _between(least: float, most: float) -> Ago:
    return Ago(least if math.isinf(most) else (least + most) / 2, least, most)


def completed(amount: float, unit: str | None) -> Ago:
    """`1 month` holds until the second month is complete."""
    if unit is None or not amount >= 0:
        return UNREADABLE
    step = 1 - 1e-6 if amount % 1 == 0 else 0
    return Ago(amount * MONTHS[unit], amount * MONTHS[unit], (amount + step) * MONTHS[unit])


def from_words(text: str) -> Ago:
    text = re.sub(r" ago$", "", _WORDS.get(text.lower(), folded(text)))
    if labelled := re.fullmatch(rf"{_UNIT}(?: ago)?: ?(\d+|.*missing)", text):  # DHS's labels
        unit = str(unit_of(labelled[1]))
        return (
            completed(int(labelled[2]), unit) if labelled[2].isdigit() else _between(*_USUAL[unit])
        )
    within = r"((?:within|in)(?: the)?(?: last| past)? |less than |under |< ?)?"
    if match := re.fullmatch(rf"{within}{_AMOUNT}? ?{_UNIT}", text):
        if not match[1] and not match[2]:
            return UNREADABLE
        word = match[2] or "1"
        amount = {"four": 4}.get(word, 1) if word.isalpha() else float(word.replace(",", "."))
        exact = completed(amount, unit_of(match[3]))
        return _between(0, exact.point) if match[1] else exact
    return NOT_GIVEN if "before last birth" in text else UNREADABLE


def dhs_units(name: str, labels: Mapping[str, str]) -> dict[str, str]:
    """The unit of each hundreds digit. A file's own labels overrule the usual code."""
    declared = {
        code[0]: unit
        for code, label in labels.items()
        if len(code) == 3 and code[0] in "1234" and not code.endswith("00")
        for word in re.findall(r"[a-z]{3,}", label.lower())
        if (unit := unit_of(word))
    }
    if re.match(r"(?i)m?v768", name):
        return _DHS_LENGTH_UNITS | declared
    return DHS_UNITS | declared if declared.items() <= DHS_UNITS.items() else declared


def from_dhs(text: str, units: Mapping[str, str], label: str | None = None) -> Ago:
    """What a special code such as 995 means differs between surveys, so its label decides."""
    if not text.isdigit():
        return from_words(text)
    if label and text[0] not in units and text != "0":
        return from_words(label)
    if text == "995":
        return _between(0, 4 * MONTHS["weeks"])
    if text in ("0", "996", "997", "998", "999"):
        return NOT_GIVEN
    if len(text) != 3 or text[0] not in units:
        return UNREADABLE
    amount, unit = int(text[1:]), units[text[0]]
    return completed(amount, unit) if amount < 97 else _between(*_USUAL[unit])
