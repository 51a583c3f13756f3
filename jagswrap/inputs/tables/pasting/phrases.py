"""A pasted line as words, and a pasted header's words as its likely cells."""

import re

from jagswrap.inputs.tables.headings import is_statistic, name_in, roles_in
from jagswrap.inputs.vocabulary import is_only


def words_of(line: str) -> list[str]:
    """A bracket stays with the word before it."""
    line = re.sub(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}\b)", ",", line)
    line = re.sub(r"(?i)(n ?= ?[\d,]+ ?[)\]]) (?=[(\[] ?n ?=)", "\\1\0", line)  # but not a size's
    line = re.sub(r"\s*(±|=|(?<=\d )/)\s*|(?<=\d)\s+(?=%(?!\s?(?:CI|IC)))", r"\1", line)
    return re.findall(
        r"(?:95 ?% ?(?:CI|IC)\b|(?:CI|IC) ?95 ?%|[^\s\0(\[]|\s*[(\[][^()\[\]]*[)\]]|[(\[])+",
        line.strip(),
    )


def _begins_phrase(word: str, phrases: list[str]) -> bool:
    """A header's cells begin at a capital, after a bracket, or at a word such as `n`."""
    last = phrases[-1]
    if last.endswith((",", "95%")):
        return False
    if (
        is_statistic(word) and not word.islower() and not last.lower().endswith("group")
    ) or word in ("p", "p-value"):
        return True
    if name_in(word):
        is_suffix = re.fullmatch(r"[A-Z]\b.*", word) and name_in(last)  # "Site A"
        return not is_suffix and (word[0].isupper() or last.endswith(")"))
    if is_only(word, "column_filler") or is_only(last.rpartition(" ")[2], "weighted", "crude"):
        return False
    has_role = bool(roles_in(last))
    continues_name = bool(name_in(last)) and len(phrases) > 1 and not has_role
    is_own_size = word.lower().startswith("n=") and "=" not in last
    return not continues_name and not is_own_size


def phrases_of(words: list[str]) -> list[str]:
    phrases = words[:1]
    for word in words[1:]:
        if _begins_phrase(word, phrases):
            phrases.append(word)
        else:
            phrases[-1] += f" {word}"
    while len(phrases) > 2 and all(
        is_only(phrase, "variable", "stratum") for phrase in phrases[:2]
    ):
        phrases[:2] = [" ".join(phrases[:2])]
    return phrases
