"""Which pages of a long report may hold a variable, from their plain text alone."""

import re
from collections.abc import Iterator, Mapping

from jagswrap.inputs.vocabulary import plain

ROW_END = re.compile(r"\d[\s%)\]*†‡–-]*$|\d[%)]*\s+[(<]?\d")
FEWEST_CHARACTERS = 200  # a scan may bear a stamp or a running head as text
_LINES_OF_A_NAME, _LINES_TO_ITS_FIGURES = 3, 6


def _letters(text: str) -> str:
    """So that neither a line break nor the figures beside a name come between its words."""
    return re.sub(r"[\W\d_]", "", plain.__wrapped__(text))


def _heads_figures(text: str, phrase: str) -> bool:
    lines = text.splitlines()
    letters = list(map(_letters, lines))
    for at in range(len(lines)):
        below = lines[at : at + _LINES_TO_ITS_FIGURES]
        if phrase in "".join(letters[at : at + _LINES_OF_A_NAME]):
            is_page_end = len(below) < _LINES_TO_ITS_FIGURES
            if is_page_end or sum(bool(ROW_END.search(line)) for line in below) > 1:
                return True
    return False


def likely_pages(texts: Mapping[int, str], words: str) -> Iterator[list[int]]:
    """Those where the words head rows of figures, and then all that have each of the words.

    Pages with hardly any text come too. They cost nothing, and may be scans that need a caution.
    """
    each = list(filter(None, map(_letters, words.split())))
    letters = {number: _letters(text) for number, text in texts.items()}
    have_words = [number for number in texts if all(word in letters[number] for word in each)]
    heading = [number for number in have_words if _heads_figures(texts[number], "".join(each))]
    bare = [number for number, text in texts.items() if len(text) < FEWEST_CHARACTERS]
    for pages in dict.fromkeys(map(tuple, (heading, have_words))):
        if pages and each:
            yield sorted({*pages, *bare})
