"""Category labels as papers print them: `0–2`, `5 to <10`, `11+`, `1 year or less`."""

import functools
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from jagswrap.core.messages import Message, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import NUMBER_WORDS, UNIT_LETTERS, pattern, plain

# In this order, since "or more" holds "or" and "no more than" holds "more than".
_PHRASES = {
    "at_most": "<=",
    "at_least": ">=",
    "or_less": " orless ",
    "or_more": "+",
    "under": "<",
    "over": ">",
    "none": "0",
}
_NUMBER = r"(\d+(?:\.\d+)?|\.\d+)"
_MONTH = r"(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"\d+[-/. ]+{_MONTH}(?:[-/. ]+\d+)?|{_MONTH}[-/. ]+\d+(?:, \d+)?"
    r"|\d+([-/.])\d+\1\d+(?:[ t]\d+:[\d:]+)?|\d+/\d+|[34]\d{4}"
)


@dataclass(frozen=True)
class End:
    value: float
    excluded: bool = False
    unit: str | None = None
    step: float = 1.0  # the last printed digit: 0.1 for "2.0"

    @property
    def size(self) -> float:
        """In months where there is a unit."""
        return self.value * MONTHS.get(self.unit or "", 1)

    def flipped(self) -> Self:
        """Included if it was excluded, and the reverse."""
        return replace(self, excluded=not self.excluded)


@dataclass(frozen=True)
class Label:
    text: str
    row: int
    low: End | None  # None where the label gives no lower end
    high: End | None

    @property
    def order(self) -> tuple[float, float]:
        return (self.low.value if self.low else -1, self.high.value if self.high else math.inf)


def looks_like_date(text: str) -> bool:
    return bool(_DATE.fullmatch(plain(text)))


def _in_signs(text: str) -> str:
    """Numbers as digits, comparisons as signs, and units as their first letter in capitals."""
    words = re.sub(r"^[-•·] +|^-(?=\D)|\(s\)", "", plain(text))
    words = re.sub(r"[,:]? *(?:\b(?:n|no\.?) ?[(\[]%[)\]]|[(\[](?:n, ?)?%[)\]])$", "", words)
    words = re.sub(r"^\+ ?(?=\d)", ">=", words)  # "+10" is 10 or more
    words = pattern("one").sub("1", re.sub(r"\bno[ -]one\b", "0", words))
    for word, digits in NUMBER_WORDS:
        words = word.sub(digits, words)
    for concept, sign in _PHRASES.items():
        words = pattern(concept).sub(sign, words)
    for unit in MONTHS:
        words = pattern(unit).sub(unit[0].upper(), words)
    words = re.sub(r"(?:/|\b(?:per|par|por|a)\b) ?[DWMY]\b", "", words)  # "5 a week" is a count
    words = re.sub(r"(?<=[\d+DWMY]) ?[abce]$", "", words.strip())  # a footnote letter
    words = pattern("to").sub("-", words)
    words = pattern("filler", "partners").sub(" ", words)
    words = re.sub(r"(?<=\d) ?([dwmy])\b", lambda letter: letter[1].upper(), words)
    words = re.sub(r"^([(\[])(.+?)[,;](.+)([)\]])$", _bracketed, words.strip())
    words = re.sub(r"(?<=\d),(?=\d{3}\b)", "", words)
    return re.sub(r"(?<=\d),(?=\d)", ".", words)


def _unknown_words(text: str) -> set[str]:
    return {word.rstrip("s") for word in re.findall(r"[a-z]{2,}", _in_signs(text))} - {"orle"}


def read_labels(texts: Sequence[str], rows: Sequence[int], heading: str) -> list[Label | None]:
    """An unknown word may change a label's meaning, unless others or the heading have it too."""
    seen = Counter(word for text in (*texts, heading) for word in _unknown_words(text))
    shared = frozenset(word for word, times in seen.items() if times > 1)
    return [read_label(text, row, shared) for text, row in zip(texts, rows, strict=True)]


@functools.lru_cache(maxsize=20_000)
def is_label(text: str) -> bool:
    """Generous with unknown words after the numbers; `read_labels` has the last say."""
    if len(text) > 100:
        return False
    leads = re.match(r"[<>=(\[ ]*\.?\d(?!st|nd|rd|th)", _in_signs(text))
    return bool(read_label(text, 0, frozenset(_unknown_words(text) if leads else ())))


def read_label(text: str, row: int = 0, ignored: frozenset[str] = frozenset()) -> Label | None:
    if len(text) > 100 or looks_like_date(text):
        return None
    if named := re.fullmatch(r"[^\d(]+\(([^()]*\d[^()]*)\)", plain(text)):  # "New (<2 years)"
        inner = read_label(named[1], row, ignored)
        if inner and (inner.low != inner.high or inner.order[0] == 0):
            return Label(text, row, inner.low, inner.high)
    words = re.sub(
        r"[a-z]{2,}", lambda w: "" if w[0].rstrip("s") in ignored else w[0], _in_signs(text)
    )
    found = [re.search("[DWMY]", after) for after in re.split(_NUMBER, words)[2::2]]
    units = [UNIT_LETTERS[match[0].lower()] if match else None for match in found]
    compact = re.sub(r"\s*([^\d\s.])\s*", r"\1", re.sub(r"[DWMY]\.?", " ", words)).strip()
    compact = re.sub(r"\(\.?\)|:$", "", compact)
    if compact == "0(0)":  # "None (0)"
        compact = "0"

    def end(number: str, excluded: bool = False, index: int = 0) -> End:
        step = 10.0 ** -len(number.partition(".")[2])
        return End(float(number), excluded, units[index] or units[-1], step)

    if match := re.fullmatch(rf"(>=?)?{_NUMBER}(?:-(<=?)?|(<=?)){_NUMBER}", compact):
        high = end(match[5], "<" in (match[3], match[4]), 1)
        return Label(text, row, end(match[2], match[1] == ">"), high)
    if match := re.fullmatch(rf"(<=?|>=?)?{_NUMBER}(\+|orless)?", compact):
        sign = match[1] or {"+": ">=", "orless": "<="}.get(match[3], "=")
        only = end(match[2], sign in ("<", ">"))
        return Label(text, row, None if "<" in sign else only, None if ">" in sign else only)
    return _without_remark(text, row, ignored)


def _without_remark(text: str, row: int, ignored: frozenset[str]) -> Label | None:
    """`8+ years (includes 3 missing)`. A bare number before a bracket may only be a code."""
    match = re.fullmatch(r"([^(\[]+?) ?[(\[]([^()\[\]]*[a-z]{3}[^()\[\]]*)[)\]]", plain(text))
    if not match or match[1].isdigit() or read_label(match[2]):
        return None
    label = read_label(match[1], row, ignored)
    return label and Label(text, row, label.low, label.high)


def _bracketed(match: re.Match[str]) -> str:
    """`(2, 5]` in the spelling of the other labels."""
    start = f"{'>' if match[1] == '(' else '>='}{match[2]}"
    if match[3].strip() in ("inf", "∞"):
        return start
    return f"{start}-{'<' if match[4] == ')' else ''}{match[3]}"


def why_unreadable(text: str) -> Message:
    if looks_like_date(text):
        return message("tables.category-is-date", text=text)
    if re.match(r"\s*[?=\ufffd]", text) or re.search(r"\d ?[?\ufffd] ?\d", text):
        return message("tables.sign-lost", text=text)
    return message("tables.unreadable-category", text=text)
