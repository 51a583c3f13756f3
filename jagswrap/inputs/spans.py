"""Lengths of time as people write them: `30 days`, `30d`, `4 months`, `1.5y`."""

import math
import re

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Text
from jagswrap.core.names import Name, option
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import folded, unit_of

_NUMBER = r"(\d+(?:\.\d+|,\d{1,2})?|\.\d+)"


def parse_unit(word: str, name: Name | Text) -> str:
    if unit := unit_of(str(word)):
        return unit
    raise refusal("inputs.not-a-unit", name=name, word=str(word))


def parse_span(
    text: str | float, name: Name | Text, bare_unit: str | None = None, zero: bool = False
) -> float:
    """The span in months. A bare number is allowed only where `bare_unit` says what it means."""
    match = re.fullmatch(rf"{_NUMBER}\s*([a-z]*(?:\(s\))?\.?)", folded(str(text)).strip())
    unit = match and (unit_of(match[2]) if match[2] else bare_unit)
    if not match or not unit:
        raise refusal("inputs.not-a-span", name=name, text=str(text))
    months = float(match[1].replace(",", ".")) * MONTHS[unit]
    if months > 12_000 or (months == 0 and not zero):
        raise refusal("inputs.span-limits", name=name, text=str(text))
    return months


def timescale_years(text: str | float) -> float:
    return parse_span(text, option.timescale, "years") / 12


def parse_span_range(text: str | tuple[str, str], name: Name | Text) -> tuple[float, float]:
    """The ends, in months, of `3-6 months` or `2 weeks to 3 months`. A plain span is both ends."""
    if isinstance(text, tuple | list):
        parts = [str(part) for part in text]
    else:
        parts = re.split(r"(?<=[\w.])\s*(?:[-–—~]|\.\.|\bto\b)\s*", str(text).strip(), maxsplit=1)
    high = parse_span(parts[-1], name)
    low = parse_span(parts[0], name, unit_of(parts[-1].lstrip("0123456789., ")))
    if low > high:
        raise refusal("inputs.span-backwards", name=name, text=str(text))
    return low, high


def _proportion(text: str) -> float:
    match = re.fullmatch(rf"{_NUMBER}\s*(%?)", text.strip())
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1) if match else math.nan


def parse_share(
    text: str | float, name: Name | Text, zero: bool = False, example: int = 45
) -> float:
    """`45%` or `0.45` as a proportion below 1, and above 0 unless `zero` allows it."""
    share = _proportion(str(text))
    if not 0 <= share < 1 or (share == 0 and not zero):
        raise refusal(
            "inputs.not-a-proportion", name=name, text=str(text), example=example, zero=zero
        )
    return share


def parse_growth(text: str | float, name: Name | Text) -> float:
    """`3%` or `-0.03` as an exponential rate."""
    size, sign = re.sub(r"^\s*[-+−]", "", str(text)), -1 if re.match(r"\s*[-−]", str(text)) else 1
    if not -0.2 <= (share := sign * _proportion(size)) < 1:
        raise refusal("inputs.not-a-growth", name=name, text=str(text))
    return math.log1p(share)


def parse_seconds(text: str | float, name: Name | Text) -> float:
    """Time on the clock: `90`, `90s`, `10 min` or `2h`."""
    unit = r"(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|)"
    match = re.fullmatch(rf"{_NUMBER}\s*{unit}", str(text).strip().lower())
    amount = float(match[1].replace(",", ".")) if match else 0
    if not match or amount <= 0:
        raise refusal("inputs.not-a-time", name=name, text=str(text))
    return amount * {"m": 60, "h": 3600}.get(match[2][:1], 1)
