"""The answer as a table with lettered footnotes, for a terminal, a report and a paper alike."""

import itertools
import math
import string
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from jagswrap.core.messages import Level, Message
from jagswrap.core.names import Voice
from jagswrap.core.wording import abridged, capitalised, number
from jagswrap.report.headline import Headline, Line
from jagswrap.report.page import digits_for

MOST_LIKEWISE = 4


class Footnote(NamedTuple):
    mark: str  # none, if it is about no row
    text: str
    is_failure: bool


@dataclass(frozen=True)
class Answer:
    table: pd.DataFrame  # of text, with no column that would be blank
    marks: list[str]  # for each row
    footnotes: list[Footnote]
    headings: list[str]  # for each row, any heading that begins above it


def concerns(about: Sequence[str], line: Line) -> bool:
    """What is about a step is about all of its groups, and the reverse."""
    one, other = ("".join(f"{part}/" for part in parts) for parts in (about, line.about))
    return one.startswith(other) or other.startswith(one)


def _bears_on(caution: Message, line: Line) -> bool:
    """Of its values, `only` has words in the names of the quantities that it is about. With
    `own_group`, each group has a caution of its own where it needs one. One about a whole study
    may name the `steps` whose draws it concerns."""
    if "steps" in caution.values:
        is_among = {*line.about[:1], *line.depends_on} & set(caution.values["steps"])
        return bool(is_among) and not line.is_assumed
    if line.has_own_name and not caution.about:
        return False
    if caution.about[:1] and caution.about[0] in line.depends_on:
        return True
    names = f"{line.row.get('quantity', '')} {line.basis}"
    if line.is_assumed or not any(word in names for word in caution.values.get("only", [""])):
        return False
    if caution.values.get("own_group"):
        return caution.about == line.about
    return concerns(caution.about, line)


def subject(about: Sequence[str], headline: Headline) -> str:
    own = [headline.labels.get(step, step) for step in about[:1]]
    return ", ".join([*own, *(one for one in about[1:] if not own[0].endswith(f", {one}"))])


def label(line: Line, headline: Headline) -> str:
    whose = subject(line.about, headline)
    return ": ".join(filter(None, [whose, line.what])) if whose else capitalised(line.what)


def _cells(line: Line, headline: Headline) -> dict[str, str]:
    estimate, lower, upper = (line.row[name] for name in ("estimate", "lower", "upper"))
    digits = digits_for(estimate, lower, upper)
    ends = " to ".join(number(end, digits) or "–" for end in (lower, upper))
    is_exact = lower == upper or (math.isnan(lower) and math.isnan(upper))
    unit = line.row["unit"]
    return {
        "Parameter": label(line, headline),
        "Estimate": f"{estimate:.{3 if line.distribution and line.is_assumed else 5}g}"
        if line.status == "assumed" and is_exact
        else number(estimate, digits) or "–",
        headline.interval: "" if is_exact else ends,
        "Unit": unit if isinstance(unit, str) else "",
        "Name": line.name,
        "Basis": capitalised(line.status),
        "Distribution": line.distribution,
        "Source": line.source,
    }


def _letters() -> Iterator[str]:
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_lowercase, repeat=length))


def _size(caution: Message) -> float:
    """One that cannot say how far the answer might move may be the worst."""
    return abs(caution.values.get("move", math.inf))


def kinds(cautions: Iterable[Message]) -> list[list[Message]]:
    """Those with one id, the largest first. Older results saved only words, which have no kind."""
    by_id: dict[object, list[Message]] = {}
    for one in cautions:
        by_id.setdefault(one.parts if one.id == "core.verbatim" else one.id, []).append(one)
    return [sorted(kind, key=_size, reverse=True) for kind in by_id.values()]


def merged(kind: Sequence[Message], headline: Headline, voice: Voice, is_marked: bool) -> str:
    """The first in full, then the subjects of any that differ. Marks stand for their subjects."""
    first, subjects = kind[0], [subject(one.about, headline) for one in kind]
    risk, remedy = first.risk_and_remedy(voice)
    if len(set(subjects)) < len(subjects):  # their subjects do not tell them apart
        return _in_turn(kind, subjects, voice)
    if all(one.parts == first.parts for one in kind):
        whose, others = "" if is_marked else abridged(subjects, MOST_LIKEWISE, "; "), []
    else:
        whose = subjects[0]
        others = [
            name + (f" ({one.values['move']:+.0%})" if "move" in one.values else "")
            for name, one in zip(subjects[1:], kind[1:], strict=True)
        ]
    likewise = f"Likewise for {abridged(others, MOST_LIKEWISE, '; ')}." if others else ""
    return " ".join(filter(None, [whose and f"{whose}:", risk, likewise, remedy]))


def _in_turn(kind: Sequence[Message], subjects: Sequence[str], voice: Voice) -> str:
    risks, remedies = zip(*(one.risk_and_remedy(voice) for one in kind), strict=True)
    named = (f"{who}: {risk}" if who else risk for who, risk in zip(subjects, risks, strict=True))
    return " ".join(dict.fromkeys(filter(None, [*named, *remedies])))


def _for_a_paper(cautions: Iterable[Message], voice: Voice) -> list[list[Message]]:
    """There is room for each one's own figures, and no place for advice."""
    by_risk: dict[str, list[Message]] = {}
    for one in cautions:
        if risk := one.risk_and_remedy(voice)[0]:
            by_risk.setdefault(risk, []).append(one.without_remedy())
    return list(by_risk.values())


def answer(
    headline: Headline, cautions: Sequence[Message], voice: Voice, for_paper: bool = False
) -> Answer:
    """Letters run down the rows. Within a row, the caution that could move it most comes first."""
    lines = headline.lines

    def rows(kind: Sequence[Message]) -> list[int]:
        return [at for at, line in enumerate(lines) if any(_bears_on(one, line) for one in kind)]

    # One about a quantity that the answer lacks is left to the report.
    cautions = [one for one in cautions if rows([one]) or "only" not in one.values or not lines]
    groups = _for_a_paper(cautions, voice) if for_paper else kinds(cautions)
    placed = [(rows(kind), kind) for kind in groups]
    placed.sort(key=lambda one: (min(one[0], default=len(lines)), -_size(one[1][0])))
    subjects = {line.about[:depth] for line in lines for depth in range(3)}
    marks: list[list[str]] = [[] for _ in lines]
    footnotes, letters = [], _letters()
    for places, kind in placed:
        mark = next(letters) if places else ""
        for at in places:
            marks[at].append(mark)
        text = merged(kind, headline, voice, all(one.about in subjects for one in kind))
        footnotes.append(Footnote(mark, text, kind[0].level is Level.FAILURE))
    table = pd.DataFrame([_cells(line, headline) for line in lines])
    filled = [title for title, cells in table.items() if any(cells)]
    pairs = itertools.pairwise(["", *(line.heading for line in lines)])
    headings = ["" if heading == above else heading for above, heading in pairs]
    if "Basis" in filled and not any(headings):  # a short table says it in its sources
        filled.remove("Basis")
    elif "Source" in filled:
        table["Source"] = table["Source"].replace("Assumed", "")
    return Answer(table[filled], [",".join(own) for own in marks], footnotes, headings)
