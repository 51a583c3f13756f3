"""The standing of each part of a reading, which decides what is said about it.

A part is `stated` if the user gave it or the variable's own label prints it, `confirmed` if
something independent agrees with it, and otherwise `assumed`.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.headings import is_age

if TYPE_CHECKING:
    from jagswrap.inputs.tables.evidence import Evidence

# Each of these already says that the figures fail a check, and where to look.
_FAILED = {"tables.total-differs", "tables.misprint", "tables.short-of-100", "tables.thousands"}


class Standing(NamedTuple):
    standing: Literal["stated", "confirmed", "assumed"]
    source: str  # one of those that docs/reading.md lists

    @property
    def is_assumed(self) -> bool:
        return self.standing == "assumed"


# By part: counts, summaries, size, unit, recall, group and top
type Proof = Mapping[str, Standing]

UNCHECKED = Standing("assumed", "no check")
TYPED = Standing("stated", "typed")
GIVEN = Standing("stated", "option")


def stated(source: str) -> Standing:
    return Standing("stated", source)


def confirmed(source: str) -> Standing:
    return Standing("confirmed", source)


def assumed(source: str) -> Standing:
    return Standing("assumed", source)


def cautions_for(
    groups: "Sequence[Evidence]", source: str, is_to_be_used: bool
) -> Iterator[Message]:
    """For one variable. Whoever uses its recall period says whether that was assumed.

    Grades and scores end in one value by their nature, so only a variable that is or may be used
    gets a caution about that.
    """

    def assumed_in(*parts: str) -> "list[Evidence]":
        return [one for one in groups if any(one.is_assumed(part) for part in parts)]

    def has_failed(one: "Evidence") -> bool:
        return bool(one.table and _FAILED & {said.id for said in one.table.messages})

    unchecked = [one for one in groups if UNCHECKED in one.proof.values() and not has_failed(one)]
    if unchecked:
        first, proofs = unchecked[0], [one.proof for one in unchecked]
        yield message(
            "tables.unconfirmed",
            source=source,
            where=first.place and first.place.worded(),
            name=first.variable,
            parts=list({part: 0 for own in proofs for part in own if own[part] == UNCHECKED}),
            groups=[one.group for one in unchecked] if len(unchecked) < len(groups) else [],
        )
    if footnoted := [one for one in groups if one.proof.get("size") == assumed("footnote")]:
        yield message("tables.size-in-footnote", size=footnoted[0].printed.n)
    for one in assumed_in("unit")[:1]:
        if one.unit and not is_age(one.variable or ""):
            yield message("tables.unit-assumed", unit=one.unit, place_of=one.proof["unit"].source)
    open_to_doubt = assumed_in("top") if is_to_be_used else []
    if tables := [one.table for one in open_to_doubt if one.table and not has_failed(one)]:
        most = max(table.shares[-1] for table in tables)
        yield message("tables.top-closed", label=tables[0].labels[-1].text, proportion=most)


def recall_caution(evidence: "Evidence") -> list[Message]:
    if not evidence.recall or not evidence.is_assumed("recall"):
        return []
    place = evidence.proof["recall"].source
    return [message("tables.recall-assumed", months=evidence.recall, place_of=place)]
