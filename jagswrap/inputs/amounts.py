"""Signed amounts with any unit, as people write them: `2-12 months`, `-2 to 2`, `3 a week`."""

import math
import re
from collections.abc import Sequence

from jagswrap.core.errors import refusal
from jagswrap.core.names import Name, option
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import has, plain, unit_of

PROPORTION, YEARS, PER_YEAR = "proportion", "years", "per year"
_THOUSANDS = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?(?!\d)"
NUMBER = rf"[-+]?(?:{_THOUSANDS}|(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)"
_PERCENT = re.compile(r"(?:%|per ?cent(?:age)?\b) ?")
_EACH = r"(?:.*?(?:\bper\b|/|\ba\b|\beach\b|\bevery\b|\bin(?: the)?(?: past| last)?\b)) ?"
_PERIOD = r"(?:\bper|/|\bevery|\bin|\bpast|\blast) ?[\d.]+"  # as in "per 30 days"
_OTHER_PERIODS = r"\b(?:hour|fortnight|quarter|trimester|semester|decade)"
_ADVERBS = {"daily": "day", "weekly": "week", "monthly": "month", "yearly|annual(?:ly)?": "year"}
LONGEST, LARGEST = 200, 1e12

type Amount = tuple[float, str]  # with its unit, which may be blank


def tidied(given: object) -> str:
    return plain(str(given)[:LONGEST]).replace("·", ".").strip()


def number_in(text: str) -> float:
    """`text` matches NUMBER."""
    has_thousands = re.fullmatch(rf"[-+]?{_THOUSANDS}", text)
    return float(text.replace(",", "" if has_thousands else "."))


def in_years(unit: str) -> tuple[float, str]:
    """The factor that brings a time to years, or a rate to one per year; and the unit then."""
    words = tidied(unit).replace("annum", "year")
    for adverb, period in _ADVERBS.items():
        words = re.sub(rf"^(?:{adverb})\b.*|.*\b(?:{adverb})$", f"per {period}", words)
    if time := unit_of(words):
        return MONTHS[time] / 12, YEARS
    rate = re.fullmatch(rf"{_EACH}(\d*\.?\d+)? ?([a-z().]+)", words)
    if rate and (time := unit_of(rate[2])) and float(rate[1] or 1):
        is_proportion = words.startswith(PROPORTION)
        return (1.0, unit) if is_proportion else (12 / MONTHS[time] / float(rate[1] or 1), PER_YEAR)
    return 1.0, unit


def read_unit(text: str | None) -> tuple[float, str]:
    """A user's unit without any percent sign, and the factor that its loss needs."""
    unit = " ".join((text or "").split())
    factor = 1.0
    if _PERCENT.match(unit.lower()):
        factor, unit = 0.01, _PERCENT.sub("", unit.lower(), count=1)
        unit = unit if in_years(unit)[1] == PER_YEAR else PROPORTION
    if plain(unit) in ("proportion", "probability", "share", "fraction"):
        return factor, PROPORTION
    is_unconverted = has(unit, *MONTHS) and in_years(unit)[1] not in (YEARS, PER_YEAR)
    has_two_scales = has(unit, *MONTHS) and re.search(r"\d.*(?:\bper\b|/)", unit)
    if is_unconverted or has_two_scales or re.search(_OTHER_PERIODS, plain(unit)):
        raise refusal("inputs.unit-unclear", unit=unit)
    return factor, unit_of(unit) or unit


def _amounts(texts: Sequence[str], unit: str | None, name: Name, given: object) -> list[Amount]:
    """All in the unit that was given apart, or else in the last one's."""
    matches = [re.fullmatch(rf"({NUMBER}) ?(\D.*)?", text.strip()) for text in texts]
    found = [(number_in(one[1]), one[2]) for one in matches if one]
    has_more_figures = any(re.search(r"[\d±]", re.sub(_PERIOD, "", own or "")) for _, own in found)
    is_too_large = any(abs(number) > LARGEST for number, _ in found)
    if len(found) < len(texts) or has_more_figures or is_too_large:
        raise refusal("inputs.not-an-amount", name=name, text=str(given), is_range=len(texts) > 1)
    last = next((own for _, own in reversed(found) if own), unit)
    wanted = read_unit(unit or last)[1]
    amounts = []
    for number, own in found:
        factor, its = read_unit(own or last)
        (one, kind), (other, wanted_kind) = in_years(its), in_years(wanted)
        if kind.casefold() != wanted_kind.casefold():
            raise refusal("inputs.two-units", name=name, one=its, other=wanted)
        amounts.append((number * factor * one / other, wanted))
    return amounts


def read_amount(given: str | float, unit: str | None, name: Name = option.value) -> Amount:
    return _amounts([tidied(given)], unit, name, given)[0]


def read_range(
    given: str | Sequence[str | float], unit: str | None, name: Name = option.range
) -> tuple[float, float, str]:
    if isinstance(given, str):
        apart = r"(?:-|\bto\b|\.\.|[,;](?= ))"
        ends = re.fullmatch(
            rf"({NUMBER}[^\d-]*?) ?{apart} ?({NUMBER}.*)", tidied(given).strip("()")
        )
        texts = list(ends.groups()) if ends else ["", ""]
    else:
        texts = list(map(tidied, given)) if len(given) == 2 else ["", ""]
    (low, _), (high, unit) = _amounts(texts, unit, name, given)
    if low > high or math.isclose(low, high, rel_tol=1e-6):
        raise refusal("inputs.range-backwards", name=name, text=str(given))
    return low, high, unit
