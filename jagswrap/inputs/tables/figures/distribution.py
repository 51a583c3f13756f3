"""The fields that describe one group, and the checks on whether they agree."""

from dataclasses import dataclass, field

import numpy as np

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.figures.fields import Field
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.vocabulary import has

# How far weighting may move the proportions from the crude ones, as a total variation distance.
MOST_SHIFT = {"weighted": 0.5, "unmarked": 0.2}


@dataclass(eq=False)
class GroupFields:
    count: Field | None = None
    share: Field | None = None
    interval: Field | None = None
    base: float | None = None  # the N from which the proportions follow, where they do
    size: float | None = None  # from a column that repeats it
    also: list[Field] = field(default_factory=list)  # used, but overruled by the above
    parts: "list[GroupFields]" = field(default_factory=list)  # of a sample, if it is one of them
    error: RowError | None = None
    messages: list[Message] = field(default_factory=list)

    @property
    def fields(self) -> list[Field]:
        return [member for member in (self.share, self.count, self.interval, *self.also) if member]

    @property
    def names(self) -> tuple[str, ...]:
        return next((member.names for member in self.fields if member.names), ())

    @property
    def columns(self) -> range:
        columns = [member.column for member in self.fields]
        return range(min(columns), max(columns) + 1)

    @property
    def is_weighted(self) -> bool:
        return self.fields[0].weighting == "weighted"


def _repeats_the_size(count: Field, share: Field) -> bool:
    """A column of one number beside varying proportions is their N."""
    is_named_so = count.heading == "N" or "size" in count.heading.lower()
    constant = np.ptp(count.values) == 0 and count.size != count.values.sum()
    return bool(
        constant
        and np.ptp(share.values) > 0
        and count.column != share.column
        and (is_named_so or len(count.values) > 3)
    )


def check(one: GroupFields, block: Block, cumulative: bool) -> None:
    count, share, row = one.count, one.share, block.of_kind("stratum")[0].row
    if count and share and one.base is None and not cumulative:
        if _repeats_the_size(count, share):
            one.size, one.count = float(count.values[0]), None
            one.also.append(count)
            return
        counts = count.values if count.other is None else np.maximum(count.values, count.other)
        crude, shares = (values / max(values.sum(), 1e-9) for values in (counts, share.values))
        most = MOST_SHIFT[
            "weighted" if one.is_weighted or has(block.context, "weighted") else "unmarked"
        ]
        from_nobody = (crude == 0) & (shares > 0.005)
        if abs(crude - shares).sum() / 2 > most + 1e-9 or (from_nobody.any() and not count.fault):
            worst = int(np.where(from_nobody, 1, abs(crude - shares)).argmax())
            one.error = RowError(
                block.of_kind("stratum")[worst].row,
                "tables.percentages-contradict",
                crude=crude[worst],
                printed=shares[worst],
            )
    confirmed = share is not None and not cumulative and share.sums_to_all(0)
    faults = [member.fault for member in (share, count, one.interval) if member and member.fault]
    if faults and not (confirmed and faults[0].message.id != "tables.unreadable-cell"):
        one.error = faults[0]
    elif count and count.other is not None and not share:
        _settle_thousands(one, count, row)
    elif count and count.other is not None:
        count.values = np.maximum(count.values, count.other)


def _settle_thousands(one: GroupFields, count: Field, row: int) -> None:
    assert count.other is not None
    grouped, plain = np.maximum(count.values, count.other), count.values == count.other
    if count.values.sum() > count.other.sum():
        return  # written with commas
    if (count.values[plain] >= 10).any() or count.size == grouped.sum():
        count.values = grouped
        if not count.size:
            one.messages.append(message("tables.thousands", count=grouped.max()))
    else:
        one.error = RowError(
            row,
            "tables.thousands-or-decimal",
            decimal=count.values[~plain][0],
            whole=grouped[~plain][0],
        )


def without_bystanders(found: list[GroupFields]) -> list[GroupFields]:
    """Beside a distribution, a bare column of numbers needs a reason to count as another."""
    good = [one for one in found if not one.error]
    totals = [one.count.values for one in good if one.count]

    def is_bystander(one: GroupFields) -> bool:
        leading = one.fields[0]
        if leading.size or one.parts or (one.count and one.share):
            return False
        if one.share:
            beside_counts = any(other.count for other in good)
            return beside_counts and (
                has(leading.heading, "outcome")
                or (not (one.interval or one.is_weighted) and not leading.names)
            )
        adds_up = len(totals) > 2 and any(np.array_equal(2 * t, sum(totals)) for t in totals)
        plain = any(
            not other.names or other.share or other.fields[0].role != leading.role
            for other in good
            if other is not one
        )
        return (
            not adds_up
            and plain
            and (
                leading.role is None
                or (bool(leading.names) and has(leading.heading, "outcome"))
                or one.is_weighted
            )
        )

    bystanders = [one for one in good if is_bystander(one)]
    if len(bystanders) < len(good):
        return [one for one in found if one not in bystanders]
    return found
