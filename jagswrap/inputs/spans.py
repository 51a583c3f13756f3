"""Lengths of time as people write them: `30 days`, `30d`, `4 months`, `1.5y`."""

import math
import re

from jagswrap.core.errors import InputError
from jagswrap.core.names import COMMAND_LINE, Name
from jagswrap.core.units import MONTHS

UNIT_WORD = r"(?:d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)"
_NUMBER = r"(\d+(?:\.\d+|,\d{1,2})?|\.\d+)"
_EXAMPLES = 'such as "30 days", "4 months" or "1.5y"'


def unit_of(word: str) -> str | None:
    word = word.strip().lower().rstrip(".")
    if not re.fullmatch(UNIT_WORD, word):
        return None
    return next(unit for unit in MONTHS if unit[0] == word[0])


def parse_unit(word: str, name: Name | str) -> str:
    if unit := unit_of(str(word)):
        return unit
    raise InputError(f'{_n(name)} must be days, weeks, months or years; got "{word}".')


def parse_span(
    text: str | float, name: Name | str, bare_unit: str | None = None, zero: bool = False
) -> float:
    """The span in months. A bare number is allowed only where `bare_unit` says what it means."""
    match = re.fullmatch(rf"{_NUMBER}\s*([a-z]*\.?)", str(text).strip().lower())
    unit = match and (unit_of(match[2]) if match[2] else bare_unit)
    if not match or not unit:
        raise InputError(f'{_n(name)} must be a number and a unit, {_EXAMPLES}; got "{text}".')
    months = float(match[1].replace(",", ".")) * MONTHS[unit]
    if months > 12_000 or (months == 0 and not zero):
        raise InputError(f'{_n(name)} must be above zero and under 1,000 years; got "{text}".')
    return months


def timescale_years(text: str | float) -> float:
    return parse_span(text, "--timescale", "years") / 12


def parse_span_range(text: str | tuple[str, str], name: Name | str) -> tuple[float, float]:
    """The ends, in months, of `3-6 months` or `2 weeks to 3 months`. A plain span is both ends."""
    if isinstance(text, tuple | list):
        parts = [str(part) for part in text]
    else:
        parts = re.split(r"(?<=[\w.])\s*(?:[-–—~]|\.\.|\bto\b)\s*", str(text).strip(), maxsplit=1)
    high = parse_span(parts[-1], name)
    low = parse_span(parts[0], name, unit_of(parts[-1].lstrip("0123456789., ")))
    if low > high:
        raise InputError(f'{_n(name)} must run from the shorter time to the longer; got "{text}".')
    return low, high


def parse_share(
    text: str | float, name: Name | str, zero: bool = False, example: int = 45
) -> float:
    """`45%` or `0.45` as a proportion below 1, and above 0 unless `zero` allows it."""
    match = re.fullmatch(rf"{_NUMBER}\s*(%?)", str(text).strip())
    share = float(match[1].replace(",", ".")) / (100 if match[2] else 1) if match else -1
    if not 0 <= share < 1 or (share == 0 and not zero):
        raise InputError(
            f'{_n(name)} must be above 0% and below 100%, written as "{example}%" or '
            f'"{example / 100}"; got "{text}".'
        )
    return share


def parse_growth(text: str | float, name: Name | str) -> float:
    """`3%` or `-0.03` as an exponential rate."""
    size = re.sub(r"^\s*[-+−]", "", str(text))
    refusal = InputError(
        f'{_n(name)} must be at least -20% and below 100%, written as "3%", "-3%" or "0.03"; '
        f'got "{text}".'
    )
    try:
        share = parse_share(size, name, zero=True) * (-1 if re.match(r"\s*[-−]", str(text)) else 1)
    except InputError:
        raise refusal from None
    if share < -0.2:
        raise refusal
    return math.log1p(share)


def parse_seconds(text: str | float, name: Name | str) -> float:
    """Time on the clock: `90`, `90s`, `10 min` or `2h`."""
    unit = r"(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|)"
    match = re.fullmatch(rf"{_NUMBER}\s*{unit}", str(text).strip().lower())
    amount = float(match[1].replace(",", ".")) if match else 0
    if not match or amount <= 0:
        raise InputError(
            f'{_n(name)} must be a time such as "90s", "10 min" or "2h"; got "{text}".'
        )
    return amount * {"m": 60, "h": 3600}.get(match[2][:1], 1)


def _n(name: Name | str) -> str:  # TRANSITION
    return name if isinstance(name, str) else COMMAND_LINE.name(name)
