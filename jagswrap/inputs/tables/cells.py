"""Type a printed cell by its form: `396 (28.7%)`, `38·3 (27.5, 49.1)`, `12/40`, `8.2 ± 6.1`."""

import functools
import re
from dataclasses import dataclass
from typing import NamedTuple

from jagswrap.core.units import MONTHS
from jagswrap.inputs import vocabulary
from jagswrap.inputs.vocabulary import has, pattern, plain

_GROUPED = (
    r"[1-9]\d{0,2}(?:[, ']\d{3})+(?:\.\d+)?(?!\d)|[1-9]\d?(?:,\d\d)+,\d{3}(?!\d)"
    r"|[1-9]\d{0,2}(?:(?:[. ']\d{3})+,\d{1,2}(?![\d.])|(?:\.\d{3}){2,})"
)
_POINT = r"\d*\.\d+(?:e[-+]?\d\d?)?|\d+e[-+]?\d\d?"


@dataclass(frozen=True)
class Number:
    text: str  # as printed, without its signs
    value: float
    rounding: float  # half of the last printed digit
    percent: bool = False

    @property
    def other(self) -> float | None:
        """`1.234` may be 1234, and `1,234` may be a decimal."""
        if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", self.text):
            return None
        return float(self.text.replace(".", "").replace(",", "."))

    @property
    def pair(self) -> "Range | None":
        """`2,8` may be two whole numbers."""
        if not re.fullmatch(r"\d+,\d+", self.text):
            return None
        low, high = map(_number, self.text.split(","))
        return Range(low, high) if low.value <= high.value else None


class Range(NamedTuple):
    low: Number
    high: Number


@dataclass(frozen=True)
class Figures:
    parts: tuple[Number | Range, ...]
    form: str  # such as "n(n)", "n(r)", "n±n" or "n/n"
    denominator: float | None = None
    unit: str | None = None
    is_size: bool = False  # written "n = 174"

    @property
    def numbers(self) -> list[Number]:
        return [part for part in self.parts if isinstance(part, Number)]

    @property
    def ranges(self) -> list[Range]:
        return [part for part in self.parts if isinstance(part, Range)]


def is_blank(text: str) -> bool:
    return vocabulary.is_blank(text, "no_figure")


def is_p_value(text: str) -> bool:
    """By its form, which a proportion may have too."""
    return bool(re.fullmatch(r"(?:p ?)?[<=>]? ?(?:0?[.,·]\d{2,}|1[.,·]00+) ?[a-z]?", plain(text)))


def is_dash(text: str) -> bool:
    return bool(re.fullmatch(r"-[-() ]*", plain(text)))


def mixes_units(text: str) -> bool:
    return sum(has(text, unit) for unit in MONTHS) > 1


def _number(token: str) -> Number:
    text = token.strip("<>= %")
    digits = text.replace(",", ".")
    if re.fullmatch(_GROUPED, text):
        has_decimals = re.search(r"[.,]\d\d?$|,\d{3}\.\d+$", text)
        whole, _, decimals = digits.rpartition(".") if has_decimals else (text, "", "")
        digits = re.sub(r"\D", "", whole) + (f".{decimals}" if decimals else "")
    mantissa, _, exponent = digits.partition("e")
    places = max(0, len(mantissa.partition(".")[2]) - int(exponent or 0))  # R's 1e+05 is exact
    value, rounding = float(digits), 0.5 * 10.0**-places
    if "<" in token:  # "<0.1" is somewhere between
        value = rounding = value / 2
    return Number(text, value, rounding, "%" in token)


def _segment(text: str, token: str, bracketed: bool) -> tuple[list[Number | Range], str] | None:
    """The parts and the form of what stands between two brackets."""
    numbers = [_number(match) for match in re.findall(token, text)]
    if re.search("[nr]", text):
        return None
    form = re.sub(token, "n", text)
    form = re.sub(r"n ?(?:-|to|a) ?n", "r", form)
    if re.search(r"[^nr/±,;: ]", form):
        return None
    form = re.sub(r"[,;: ]", "", form)
    is_pair = form == "nn" and numbers[0].percent == numbers[1].percent
    if is_pair and (bracketed or re.search("[,;]", text)) and numbers[0].value <= numbers[1].value:
        form = "r"
    elif form == "nnn" and bracketed and numbers[1].value <= numbers[2].value:
        form = "nr"
    rest = iter(numbers)
    parts = [
        next(rest) if kind == "n" else Range(next(rest), next(rest))
        for kind in re.findall("[nr]", form)
    ]
    return parts, form


@functools.lru_cache(maxsize=20_000)
def read_figures(cell: str) -> Figures | None:
    """None where the cell is blank or holds text."""
    text = plain(cell).replace("·", ".")
    if len(text) > 80 or not re.search(r"\d", text) or re.match(r"[a-z]{2,} ?[(\[]? ?n ?=", text):
        return None
    is_size = bool(re.match(r"[(\[]? ?n ?=", text))
    unit = next((name for name in MONTHS if pattern(name).search(text)), None)
    text = re.sub(r"\bn ?=|[(\[] ?(?:-|n/?a|ref\w*\.?|) ?[)\]]", "", text)
    text = pattern("interval", "iqr", "range", "sd", "error", *MONTHS).sub("", text)
    text = re.sub(r"(?<=[\d%)\]]) ?[a-h](?:, ?[a-h])*(?=$|[)(]| [(\[])|=", "", text).strip()
    has_point = re.search(r"\.\d\d?(?!\d)", text)  # then a comma is no decimal mark
    decimal = _POINT if has_point else rf"{_POINT}|\d+,\d+"
    token = rf"(?:< ?)?(?:(?<![\d.,])(?:{_GROUPED})|{decimal}|\d+)(?: ?%)?"
    parts: list[Number | Range] = []
    form = ""
    for index, segment in enumerate(re.split(r"[(\[]", text)):
        found = _segment(re.sub(r"[)\]]", " ", segment).strip(), token, bracketed=index > 0)
        if found is None:
            return None
        parts += found[0]
        form += f"({found[1]})" if index else found[1]
    denominator = None
    if "n/n" in form:
        below = parts.pop(len(re.findall("[nr]", form.partition("/")[0])))
        assert isinstance(below, Number)
        denominator = below.other if "." in below.text and below.other else below.value
    return Figures(tuple(parts), form, denominator, unit, is_size) if parts else None


def form_of(cell: str) -> str:
    """As `Figures.form`; "" for a blank and "text" for anything else."""
    if figures := read_figures(cell):
        return figures.form
    return "" if is_blank(cell) else "text"
