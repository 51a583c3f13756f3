"""Stratum labels as papers print them: `0–2`, `5 to <10`, `11+`, `1 year or less`."""

import math
import re
import unicodedata
from dataclasses import dataclass

from jagswrap.errors import InputError
from jagswrap.inputs.spans import MONTHS, UNIT_WORD, unit_of

_FOOTNOTE = re.compile(r"[*†‡§¶ªº¹²³⁰⁴-⁹ᵃ-ᶻʰ-ʸ]+(?!\s?\d)|\[[a-z]\]|\([a-z]\)|\^[a-z]")
_SIGNS = {
    "-": r"[‐‑‒–—―−~〜∼]|--",
    "<=": r"[≤⩽≦]|=\s*<|<\s+=|<\s*or\s*=",
    ">=": r"[≥⩾≧]|=\s*>|>\s+=|>\s*or\s*=",
}
_NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve"
_PHRASES = (
    (r"\b(?:none|nil|no(?=\s*$))\b", "0"),
    (r"\b(?:less than or equal to|up to(?: and including)?|at most|not? more than)", "<="),
    (r"\b(?:(?:more|greater) than or equal to|at least|not? less than)", ">="),
    (r"\b(?:(?:or|and)|&) ?(?:less|fewer|under|below)\b", "orless"),
    (r"(?:\b(?:or|and)|&) ?(?:more|over|above|longer|greater|higher|up)\b|\bplus\b", "+"),
    (r"\b(?:(?:less|fewer|shorter) than|under|below)", "<"),
    (r"\b(?:(?:more|greater|longer) than|over|above)", ">"),
    (r"\b(?:to|through|and|but|or)\b", "-"),
)
_FILLER = re.compile(
    r"\b(?:partners?(?:hips?)?|clients?|sexual|sex|new|people|persons?|men|women|times?|"
    r"between|from|exactly|only|ago)\b|\(ref(?:erence|\.)?\)"
)
_NUMBER = r"(\d+(?:\.\d+)?|\.\d+)"
_MONTH = r"(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"\d+[-/. ]+{_MONTH}(?:[-/. ]+\d+)?|{_MONTH}[-/. ]+\d+(?:, \d+)?"
    r"|\d+([-/.])\d+\1\d+(?:[ t]\d+:[\d:]+)?|\d+/\d+|[34]\d{4}"
)
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?\b.*|all(?: [a-z]+)?|overall|sum|n|sample size")
_MISSING = re.compile(
    r"(?:missing|unknown|not (?:stated|reported|known|answered|recorded)|refused|declined"
    r"|no (?:answer|response|data)|non-?response|do(?:n['’]?t| not) (?:know|remember)|dk|n/?a)\b.*"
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


@dataclass(frozen=True)
class Label:
    text: str
    row: int
    low: End | None  # None where the label gives no lower end
    high: End | None

    @property
    def order(self) -> tuple[float, float]:
        return (self.low.value if self.low else -1, self.high.value if self.high else math.inf)


def plain(text: str) -> str:
    """Lower case, without footnote marks, and with one spelling of each dash and inequality."""
    text = unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text)).lower().strip().lstrip("'")
    for sign, spellings in _SIGNS.items():
        text = re.sub(spellings, sign, text)
    return re.sub(r'^="(.*)"$', r"\1", text)  # how spreadsheets are told to keep text


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(plain(text)))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(plain(text)))


def looks_like_date(text: str) -> bool:
    return bool(_DATE.fullmatch(plain(text)))


def read_label(text: str, row: int = 0) -> Label | None:
    if len(text) > 100 or looks_like_date(text):
        return None
    words = _FILLER.sub(" ", plain(text))
    words = re.sub(r"(?<=[\d+s]) ?[abce]$", "", words.strip())  # a footnote letter
    words = re.sub(r"\ban? (?=year|month|week|day)", "1 ", words)
    for value, word in enumerate(_NUMBER_WORDS.split()):
        words = re.sub(rf"\b{word}\b", str(value), words)
    for phrase, sign in _PHRASES:
        words = re.sub(phrase, sign, words)
    words = re.sub(r"^([(\[])(.+?)[,;](.+)([)\]])$", _bracketed, words)
    words = re.sub(r"(?<=\d),(?=\d{3}\b)", "", words)
    words = re.sub(r"(?<=\d),(?=\d)", ".", words)

    unit_pattern = rf"(?<![a-z])({UNIT_WORD})(?![a-z])\.?(?:\(s\))?"
    found = [re.search(unit_pattern, after) for after in re.split(_NUMBER, words)[2::2]]
    units = [unit_of(match[1]) if match else None for match in found]
    compact = re.sub(r"\s*([^\d\s.])\s*", r"\1", re.sub(unit_pattern, " ", words)).strip()
    compact = compact.replace("()", "")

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
    return None


def _bracketed(match: re.Match[str]) -> str:
    """`(2, 5]` in the spelling of the other labels."""
    start = f"{'>' if match[1] == '(' else '>='}{match[2]}"
    if match[3].strip() in ("inf", "∞"):
        return start
    return f"{start}-{'<' if match[4] == ')' else ''}{match[3]}"


def unreadable(text: str, place: str) -> InputError:
    if looks_like_date(text):
        return InputError(
            f'{place}: the stratum "{text}" is a date. A spreadsheet does that to ranges such as '
            '3-5. Format the column as text, or type the range again as "3 to 5".'
        )
    if re.match(r"\s*[?=\ufffd]", text) or re.search(r"\d ?[?\ufffd] ?\d", text):
        return InputError(
            f'{place}: the stratum "{text}" lost a sign when the file was saved. '
            'Type ">=", "<=" or "-" in its place.'
        )
    return InputError(
        f'{place}: cannot read the stratum "{text}". Write it like "0-2", "5 to <10", "<1" '
        'or "11+".'
    )
