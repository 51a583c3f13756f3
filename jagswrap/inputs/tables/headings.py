"""What a heading says: its name, the figures beneath it, a sample size and a unit."""

import math
import re

from jagswrap.core.units import MONTHS
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.vocabulary import (
    NUMBER_WORDS,
    UNIT_LETTERS,
    folded,
    has,
    in_order,
    is_only,
    pattern,
    plain,
    unmarked,
)

# Longer phrases first: "interquartile range" holds "range", and "95% CI" holds "%".
STATISTICS = ("iqr", "q1", "q3", "range", "extreme", "mean", "median", "sd")
PAIRS = ("iqr", "range", "interval")  # printed as two numbers
ROLES = ("lower", "upper", "interval", "error", "share", "count")
_WORDS = (*STATISTICS, *ROLES, "crude", "weighted", "thousands", "column_filler")
SIZE = re.compile(r"(?i)\bn ?[=:] ?(\d{1,3}(?:[,. ']\d{3})+(?!\d)|\d+)")
_RATES = {"daily": "days", "weekly": "weeks", "monthly": "months", "yearly": "years"}
AS_A_NAME = "\u2060"  # after "No", so that it is not taken for "number"
_PUNCTUATION = " ,;:/()[]-–—=±.\0"


def sizes_in(text: str) -> list[float]:
    return [float(re.sub(r"\D", "", size)) for size in SIZE.findall(unmarked(text))]


def with_sizes_marked(headings: list[str]) -> list[str]:
    """`North (400)` gives a sample size, if every group has such a number and none is a year."""
    bare = re.compile(r"(?<=\w) ?\((?!(?:19|20)\d\d\))([1-9]\d{0,2}(?:[, ]\d{3})+|[1-9]\d+)\)$")
    named = [text for text in headings if name_in(text) and not is_statistic(text)]
    if not all(map(bare.search, named)):
        return headings
    return [bare.sub(r" (n = \1)", text) for text in headings]


def with_no_as_a_name(headings: list[str]) -> list[str]:
    """Beside `Yes`, it names a group."""
    if not any(is_only(name_in(text), "yes") for text in headings):
        return headings
    return [
        re.sub(rf"(?i)^no\b(?![.{AS_A_NAME}])", rf"\g<0>{AS_A_NAME}", text) for text in headings
    ]


def roles_in(text: str) -> list[str]:
    text = SIZE.sub("", unmarked(text))
    ends = {"low": ["lower"], "high": ["upper"]}
    return ends.get(plain(text)) or in_order(text, ROLES)


def weighting_in(text: str) -> str | None:
    found = in_order(re.sub("(?i)sample size", "", text), ("crude", "weighted"))
    return "weighted" if "weighted" in found else next(iter(found), None)


def name_in(text: str, words: tuple[str, ...] = _WORDS) -> str:
    """`North, n (%)` gives `North`. Known words go from the ends, not from the middle."""
    has_size = bool(SIZE.search(text))
    text = re.sub(r"[(\[][^()\[\]]*\b[Nn] ?[=:][^()\[\]]*[)\]]", "", unmarked(text))
    text = " ".join(SIZE.sub("", text).split())
    if has_size and is_initials(text):
        return text
    hidden = folded(text).replace("–", "-")
    for concept in words:
        hidden = pattern(concept).sub(lambda match: " " * len(match[0]), hidden)
    kept = [at for at, letter in enumerate(hidden) if letter not in _PUNCTUATION]
    if not kept:
        return ""
    name = text[kept[0] : kept[-1] + 1]
    if re.match(r"[A-Z][-−–](?: *[(,]|$)", text[kept[-1] :]):  # as in "HIV-"
        name += text[kept[-1] + 1]
    if name.count(")") > name.count("("):
        name = name.replace(")", "", 1)
    return name + ")" * (name.count("(") - name.count(")"))


def is_initials(text: str) -> bool:
    """`DP` may be a group's name, though it is also the Portuguese for SD."""
    return bool(re.fullmatch(r"[A-Z]{2}", text)) and text not in ("SD", "NO", "CI")


def is_statistic(heading: str) -> bool:
    """A p-value, an odds ratio or the like, and not a group such as `Group P (n = 60)`."""
    if sizes_in(heading):
        return False
    words = re.sub(r"(?<=group )p\b|(?<=arm )p\b|(?<=\w-)p\b|\bp(?=\d\d)", "", plain(heading))
    return has(words, "other_statistic")


def is_stub(heading: str) -> bool:
    """Whether it seems to head the labels of the rows, and not a group."""
    name = name_in(heading)
    is_generic = has(name, "variable", "stratum") or is_only(name, "group")
    return is_generic or (
        has(name, "partners", "time", *MONTHS) and not sizes_in(heading) and not name[0].isdigit()
    )


def is_age(name: str) -> bool:
    return has(name, "age") and not has(name, "partners", "time")


def variable_in(text: str) -> str:
    """As `name_in`, but `Number of partners` stays whole."""
    name = name_in(text, (*STATISTICS, "interval", "error", "share"))
    return re.sub(r"(?i)[,;:]? *[(\[]?\b(?:n|no\.?)(?:/n)?[)\]]?$", "", name).strip()


def is_wordy(cell: str) -> bool:
    """Text, or figures in a form that a label has and a value seldom does."""
    figures = read_figures(cell)
    if figures is None:
        return True
    looks_open = bool(re.fullmatch(r"<=? ?[1-9]\d*|\d+ ?(?:-|to|a) ?<? ?\d+", plain(cell)))
    return looks_open or (figures.unit is not None and figures.form in ("n", "r"))


def units_in(text: str) -> list[str]:
    """The units of the answers. A recall period or an age band names none."""
    any_unit = pattern(*MONTHS).pattern
    words = re.sub(rf"^{pattern('title').pattern} \d+|\baverage (?=years|months)", "", plain(text))
    before = rf"\d ?\+?|/|\b(?:one|two|three|six|twelve)|{pattern('recall').pattern}"
    after = r"before|prior|preceding|of age|old|ago|anterior|pasad[oa]|derni\w+"
    words = re.sub(rf"\b(?:at|by|to|after) {any_unit} \d+", " ", words)  # a visit, as "at month 6"
    words = re.sub(rf"(?:{before})[ -]?{any_unit}|{any_unit} (?:{after})\b", " ", words)
    if letter := re.search(r"(?:[(\[]|, )(?:in )?([dwmy])\.?(?:[)\],;]|$)", words):
        return [UNIT_LETTERS[letter[1]]]
    bracketed = " ".join(re.findall(r"[(\[][^)\]]*|,[^,]*$|\b(?:in|en|em) \w+", words))
    for place in (bracketed, words):
        if found := [unit for unit in MONTHS if has(place, unit)]:
            return found
    return []


def recall_in(text: str) -> float | None:
    """The one period that a heading asks about, in months. A whole life is infinite."""
    # In "daily clients in the past month", each answer counts one day's.
    if len(rates := [unit for rate, unit in _RATES.items() if has(text, rate)]) == 1:
        return MONTHS[rates[0]]
    words = plain(text)
    for word, digits in NUMBER_WORDS:
        words = word.sub(digits, words)
    periods = {math.inf} if has(words, "lifetime") else set()
    recall = pattern("recall").pattern
    for unit, months in MONTHS.items():
        form = rf"(?:(?<![-\d.])(\d+(?:\.\d+)?)[ -]?)?(?:{recall} )*{pattern(unit).pattern}"
        for match in re.finditer(form, words):
            before, after = words[: match.start()], words[match.end() :]
            leads = rf"(?:{recall}|\b(?:in|within|over|during|en|em|sur)|/) ?$"
            is_period = (
                has(match[0], "recall") or re.search(leads, before) or has(after[:11], "gone")
            )
            is_unit = (
                not match[1]
                and re.search(r"\b(?:in|en|em) $", before)
                and not has(match[0], "recall")
            )
            if is_period and not is_unit and not has(before[-14:], "age"):
                periods.add(float(match[1] or 1) * months)
    return periods.pop() if len(periods) == 1 else None
