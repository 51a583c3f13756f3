"""The variables of a model, from its text, for an engine that cannot ask JAGS for them."""

import re
from collections.abc import Iterator, Mapping

_TOKEN = re.compile(
    r"""
      \#[^\n]* | /\*.*?\*/ | %[^%\s]*%         # comments and special operators
    | (?:\d+\.?\d*|\.\d+) (?:[eE][-+]?\d+)?    # numbers
    | (?P<code> [A-Za-z][\w.]* | \S )
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)


def _occurrences(model: str) -> Iterator[tuple[re.Match[str], bool]]:
    """Each use of a variable or a loop's counter, and whether it is a counter."""
    tokens = [token for token in _TOKEN.finditer(model) if token["code"]]
    words = ["", "", *(token[0] for token in tokens), ""]
    counters: list[str | None] = []  # one for each open brace
    opening = None
    for at, token in enumerate(tokens):
        earlier, before, word, after = words[at : at + 4]
        if word == "{":
            counters.append(opening)
            opening = None
        elif word == "}":
            del counters[-1:]
        elif (earlier, before) == ("for", "("):
            opening = word
            yield token, True
        elif word[0].isalpha() and after not in ("(", "{") and before != "~":
            is_keyword = word == "var" or (word == "in" and earlier == "(" and before == opening)
            if not is_keyword:
                yield token, word in counters


def variables_in(model: str) -> list[str]:
    names = (token[0] for token, is_counter in _occurrences(model) if not is_counter)
    return list(dict.fromkeys(names))


def renamed(model: str, new_names: Mapping[str, str]) -> str:
    pieces, done = [], 0
    for token, _ in _occurrences(model):
        if token[0] in new_names:
            pieces += [model[done : token.start()], new_names[token[0]]]
            done = token.end()
    return "".join([*pieces, model[done:]])
