"""What a column that nobody named may hold, by its heading alone."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

from jagswrap.inputs.records.blocks import key

UNIT, COUNT, MARITAL, SAMPLE = "unit", "count", "marital", "sample"
ID, AGE, SEX, DEGREE, TIME = "id", "age", "sex", "degree", "time"
MOST_OF_A_KIND = 40  # so that a survey with thousands of columns is still read quickly
MOST_OTHERS = 20  # whose names say nothing, and which are judged by their values
_YEAR = r"(?:(?:past|last|p|l)_?)?(?:12_?(?:m|mo|mos|mths?|months?)?|1?_?(?:y|yr|year))"
_NUMBER_OF = r"(?:n|no|num|number|total)_?(?:of_)?"
_PATTERNS = {
    UNIT: r".*units?(?:_?(?:\d\d?|[a-c]))?|units?_.*|.*_u",
    COUNT: rf"(?:{_NUMBER_OF})?(?:sex(?:ual)?_?)?part(?:ner)?s(?:_?{_YEAR})?",
    MARITAL: r"(?:r|current_?)?(?:marital(?:_?stat(?:us)?)?|mar_?stat(?:us)?|married|in_?union)",
    SAMPLE: r"(?:survey_?|study_?)?(?:round|wave|site|survey|study|country|cluster|cohort)"
    r"|(?:site|survey|country|cluster)_?(?:id|no)",
    ID: r"(?:case|p|person|resp|respondent|participant|subject|study)?_?id|seqn",
    AGE: "age",
    SEX: "sex|gender",
    DEGREE: r".*(?:degree|net(?:work)?_?size).*",
    TIME: r".*(?:first|last|start|beg[aiu]n|(?<![a-z])end|date|since|wife|husband|spouse).*|.*_on",
}


def kind_of(heading: str) -> str | None:
    return next(
        (kind for kind, form in _PATTERNS.items() if re.fullmatch(form, key(heading))), None
    )


def worth_a_look(time_names: Iterable[str]) -> Callable[[str], bool]:
    """Which further columns to read, so that the file can be checked against itself."""
    starts = tuple(key(name)[:4] for name in time_names if re.match(r"[a-z]{4}", key(name)))
    taken = Counter[str | None]()

    def is_worth_it(heading: str) -> bool:
        kind = "alike" if starts and key(heading).startswith(starts) else kind_of(heading)
        taken[kind] += 1
        return taken[kind] <= (MOST_OF_A_KIND if kind else MOST_OTHERS)

    return is_worth_it
