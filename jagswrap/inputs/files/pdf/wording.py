"""What the text itself says about its part in a table."""

import re
from collections.abc import Iterable
from functools import lru_cache

from jagswrap.inputs.vocabulary import CAPTION, CONTINUED, is_blank, is_continued

FIGURE_LABEL = re.compile(r"(?i)(?:fig(?:ure|ura|\.)?|box|chart|gr[aá]\w+|map)\s*[A-Z]?\d")
NOTE = re.compile(r"[*†‡§¶^]|(?i:notes?|sources?|abbreviations?)\s*[:.]|n/?a ?=")
_CONNECTIVE = r"\b(?:of|in|or|and|to|the|a|an|with|for|at|per|by|from|than|on|de|du|des|et|ou|y)"
_OPEN_END = re.compile(rf"(?:[-–−,;/±=<>≤≥&(]|{_CONNECTIVE})$")


def without_marks(text: str) -> str:
    return re.sub(r"\^[^^]*\^", "", text).strip()


@lru_cache(maxsize=4096)
def is_figure(text: str) -> bool:
    """Figures with their brackets and signs, and perhaps a word such as "to" or "SD"."""
    text = without_marks(text)
    if not re.match(r"[^\w]*\d|[pP] ?[=<>]", text):
        return False
    return not re.search(
        r"[^\W\d]", re.sub(r"\b(?:to|à|SD|SE|CI|IQR|[pP])\b|(?<=\d)[a-e]\b", "", text)
    )


def is_caption(text: str) -> bool:
    """ "Table 2 shows" and "Table 2)." are prose."""
    label = CAPTION.match(text)
    if not label:
        return False
    rest = text[label.end() :]
    return is_continued(rest) or not re.match(r"\s*[),;]|\s+[a-zà-ÿ]{2,}\b", rest)


def number_of(caption: str) -> str | None:
    label = CAPTION.match(caption)
    return label[1] if label else None


def is_only_continued(text: str) -> bool:
    rest = CONTINUED.sub("", text)
    return rest != text and not re.search(r"\w", CAPTION.sub("", rest))


def is_tail(text: str) -> bool:
    """Such as "= 97)", the end of something that began on the line above."""
    return text[0] == "=" or bool(re.match(r"[^(\[]*[)\]]", text))


def is_unfinished(text: str) -> bool:
    text = without_marks(text)
    unclosed = text.count("(") + text.count("[") > text.count(")") + text.count("]")
    return unclosed or (len(text) > 1 and bool(_OPEN_END.search(text)))


def reads_on(upper: str, lower: str) -> bool:
    """Whether two lines read as one name."""
    return is_unfinished(upper) or lower[0].islower() or lower[0] in "([%"


def figure_reads_on(upper: str, lower: str) -> bool:
    """Whether two lines read as one value. Two bracketed figures are two values."""
    if is_unfinished(upper) and not re.fullmatch(r"\W+", upper):
        return True
    return bool(re.match(r"[(\[±]|to |[pP] ?[=<>]", lower)) and upper[0] != lower[0]


def joined(lines: Iterable[str]) -> str:
    whole = ""
    for line in lines:
        if (
            re.search(r"[^\W\d]{2}[-‐]$", whole)
            and line[:1].islower()
            and not _keeps_hyphen(whole, line)
        ):
            whole = whole[:-1] + line
        elif re.search(r"\S[-‐–/]$", whole):
            whole += line
        else:
            whole = f"{whole} {line}".strip()
    return whole


def _keeps_hyphen(upper: str, lower: str) -> bool:
    first = (
        r"(?:\b(?:non|self|ex|anti|post|high|low|long|short|full|half|well|follow)|[A-Z]{2}|-\w+)"
    )
    second = r"(?:up|based|related|time|term|old|risk|income|free|specific|reported|values?)\b"
    return bool(re.search(rf"{first}.$", upper[0].lower() + upper[1:]) or re.match(second, lower))


def is_value(text: str) -> bool:
    """Figures, or what is printed in their place."""
    is_printed = without_marks(text).strip("()[] ")
    return is_figure(text) or bool(is_printed and is_blank(text, "no_figure"))
