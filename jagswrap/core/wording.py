"""Numbers and lists as words, and the filters through which templates use them."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from jagswrap.core.units import half_step_text, span_text, years_text


def in_words(name: str) -> str:
    return name.replace("_", " ")


def capitalised(text: str) -> str:
    """The other letters stay as they are."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def number(value: float, digits: int = 3) -> str:
    """Significant digits without an exponent, for all but extreme values."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if value == 0 or not 1e-5 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])  # once rounded, 0.09999 is 0.100
    return f"{value:.{max(0, digits - 1 - power)}f}"


def out_of(count: int, total: int, plural: str) -> str:
    return f"{count:,} of {total:,} {plural} ({number(100 * count / total, 2)}%)"


def between(values: Iterable[float], spec: str = ",.0f") -> str:
    """One number, or the range of several."""
    ordered = sorted(values)
    low, high = format(ordered[0], spec), format(ordered[-1], spec)
    return low if low == high else f"{low} to {high}"


def joined(items: Iterable[Any], separator: str = ", ") -> Any:
    """As `str.join`. Where some items are messages or names, it gives the pieces in a list."""
    pieces = [piece for item in items for piece in (separator, item)][1:]
    is_text = all(isinstance(piece, str | int | float) for piece in pieces)
    return "".join(map(str, pieces)) if is_text else pieces


def listed(items: Iterable[Any], joiner: str = "and") -> Any:
    *first, last = items
    return joined([joined(first), last], f" {joiner} ") if first else last


def abridged(items: Sequence[Any], most: int, separator: str = ", ") -> Any:
    """The first few of a list, and how many more there are."""
    shown, more = joined(items[:most], separator), len(items) - most
    gap = " " if separator == ", " else separator
    return joined([shown, f"and {more:,} more"], gap) if more > 0 else shown


def quoted(names: Iterable[object], most: int = sys.maxsize) -> str:
    """Quotes tell a user's text from ours."""
    return abridged([f'"{name}"' for name in names], most)


FILTERS: dict[str, Callable[..., Any]] = {
    "f": format,
    "percent": lambda proportion, spec=".0f": f"{100 * proportion:{spec}}%",
    "higher": lambda change: f"{abs(change):.0%} {'higher' if change > 0 else 'lower'}",
    "in_quotes": lambda names: [f'"{name}"' for name in names],
    "out_of": out_of,
    "months": span_text,
    "years": years_text,
    "half_step": half_step_text,
    **{
        function.__name__: function
        for function in (in_words, counted, number, between, joined, listed, abridged, quoted)
    },
}
