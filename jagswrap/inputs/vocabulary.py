"""Look words up in vocabulary.toml, whatever their case, accents and footnote marks."""

import functools
import re
import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from jagswrap.core.units import MONTHS

_LANGUAGES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_FOOTNOTE = re.compile(
    r"\^[\w,*†‡§ ]{1,7}\^|\^\w|[*†‡§¶‖∥]+|(?<![χXx])[ªº¹²³⁰⁴-⁹ᵃ-ᶻʰ-ʸ]+(?:,[ᵃ-ᶻ])*"
    r"|\[[a-k]\]|(?<=\))[a-h]\b|(?<=\S)\([a-c]\)| \([a-c]\)$"
)
_SIGNS = {
    "-": r"[‐‑‒–—―−~〜∼]|--",
    "<=": r"[≤⩽≦]|=\s*<|<\s+=|<\s*or\s*=",
    ">=": r"[≥⩾≧]|=\s*>|>\s+=|>\s*or\s*=",
    "'": r"[’‘´]",
    "±": r"\+ ?/ ?-",
}
_CONTINUED = r"(?:continued|continues|cont(?:inuation|inuaci[oó]n|inuação|['’]?d|\.)|suite)"
CONTINUED = re.compile(rf"(?i)(?:^|\W){_CONTINUED}(?: (?:on|from|overleaf)[\w ]*)?\W*$")
NUMBER_WORDS = [
    (re.compile(rf"\b{word}\b"), str(value))
    for language in _LANGUAGES.values()
    for value, word in enumerate(language.get("numbers", "").split())
]


def unmarked(text: str) -> str:
    """Without footnote marks, or the signs by which a spreadsheet is told to keep text."""
    text = re.sub(r"^³ ?(?=\d)", "≥", text)  # which is what the Symbol font shows for it
    text = _FOOTNOTE.sub("", re.sub(r"\b([Nn])\.?[º°]", r"\1o.", text)).strip().lstrip("'")
    return unicodedata.normalize("NFKC", re.sub(r'^="(.*)"$', r"\1", text))


def marks_in(text: str) -> set[str]:
    """Its footnote marks, each as plain characters."""
    marks = (unicodedata.normalize("NFKC", mark) for mark in _FOOTNOTE.findall(text))
    return {one for mark in marks for one in re.split(r"[,^()\[\] ]", mark) if one}


def spelling(name: str) -> str:
    """The same for `West`, `WEST` and `West.`."""
    return unicodedata.normalize("NFKC", name).casefold().strip(".")


def level_spelling(name: str) -> str:
    """The same for `Cape Town`, `cape_town` and `CapeTown`."""
    return re.sub(r"(?<!\d)[\s_]+|[\s_]+(?!\d)", "", spelling(name))


def folded(text: str) -> str:
    """Lower case and no accents, letter for letter."""
    letters = (unicodedata.normalize("NFD", letter.lower())[0] for letter in text)
    return "".join(letters).replace("_", " ")


@functools.lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """Unmarked and folded, with one spelling of each dash and inequality."""
    text = folded(unmarked(text))
    for sign, spellings in _SIGNS.items():
        text = re.sub(spellings, sign, text)
    return text


def _entries(*concepts: str) -> str:
    entries = (words[name] for name in concepts for words in _LANGUAGES.values() if name in words)
    return f"(?:{'|'.join(entries)})"


UNIT_LETTERS = {unit[0]: unit for unit in MONTHS}
UNIT_WORD = rf"(?:{_entries(*MONTHS)}|[{''.join(UNIT_LETTERS)}])"
# Its one group is the table's number: 2, S1, 3.2a, IV or B.
CAPTION = re.compile(
    rf"\s*(?i:{_entries('title')})\s*((?:(?:[A-Z]{{1,3}}|(?<=\s)[a-z]{{1,2}})[.-]?)?"
    r"\d+(?:[.-]\d+)*[A-Za-z]?|[IVX]+|(?<=\s)(?:[ivx]+|[A-Z]))\b"
)


@functools.cache
def pattern(*concepts: str) -> re.Pattern[str]:
    edge = r"(?:(?<![a-z])|(?![a-z]))"  # anywhere but between two letters
    return re.compile(edge + _entries(*concepts) + edge)


def unit_of(word: str) -> str | None:
    """The unit of time in `y`, `Yrs.`, `month(s)`, `in days` or `mois`."""
    word = plain(word).replace("(s)", "").strip(" .:()[]").removeprefix("in ")
    # The French `an` is a year only after a number.
    named = (unit for unit in MONTHS if pattern(unit).fullmatch(f"1 {word}", 2))
    return UNIT_LETTERS.get(word) or next(named, None)


def is_blank(cell: str, *also: str) -> bool:
    """`also` names further concepts that count as blank in this place."""
    return bool(pattern("blank", *also).fullmatch(re.sub(r"[()\[\] ]", "", plain(cell))))


def has(text: str, *concepts: str) -> bool:
    return bool(pattern(*concepts).search(plain(text)))


def starts(text: str, *concepts: str) -> bool:
    return bool(pattern(*concepts).match(plain(text)))


def is_only(text: str, *concepts: str) -> bool:
    """Whether the text has such words and no others."""
    return has(text, *concepts) and not re.search(r"\w", pattern(*concepts).sub("", plain(text)))


def in_order(text: str, concepts: Iterable[str]) -> list[str]:
    """The concepts as the text names them. Where two overlap, the one listed first wins."""
    words, found = plain(text), {}
    for concept in concepts:
        for match in pattern(concept).finditer(words):
            found[match.start()] = concept
            words = words[: match.start()] + " " * len(match[0]) + words[match.end() :]
    return [found[start] for start in sorted(found)]


def is_continued(text: str) -> bool:
    return bool(CONTINUED.search(text) or re.search(rf"(?i)\({_CONTINUED}\)", text))
