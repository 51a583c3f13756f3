"""Step 2: decide by arithmetic which columns are counts, proportions and confidence intervals.

Words only break ties. Fields that belong together make one group's.
"""

import itertools
from typing import Any

import numpy as np

from jagswrap.core.messages import message
from jagswrap.inputs.tables.figures.distribution import GroupFields, check, without_bystanders
from jagswrap.inputs.tables.figures.divisions import divided_by_arithmetic, divided_by_name
from jagswrap.inputs.tables.figures.fields import Field
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.vocabulary import has


def _base(count: Field, share: Field) -> float | None:
    """The denominator that turns the counts into the printed proportions, if there is one."""
    for counts in [count.values] if count.other is None else [count.values, count.other]:
        total = counts.sum()
        if not total or not share.values.sum():
            continue
        bases = [total, total + count.missing, count.size or share.size or total]
        if count.denominators is not None:
            bases.append(count.denominators[0])
        bases.append(max(total, round(total * share.scale / share.values.sum())))
        for base in bases:
            if not share.misses(counts, base).any():
                count.values, count.other = counts, None
                return float(base)
    return None


def _is_of_outcome(field: Field, count: Field) -> bool:
    """In the same cell as an n/N, or its percentage in the next, whatever that is headed."""
    below = count.denominators
    is_next = (
        field.column == count.column + 1 and below is not None and len(below) == len(count.values)
    )
    return field.column == count.column or bool(
        is_next and below is not None and not field.misses(count.values, below).any()
    )


class _Reasoning:
    def __init__(self, block: Block, fields: list[Field], cumulative: bool) -> None:
        self.block, self.cumulative = block, cumulative
        self.strata = block.of_kind("stratum")
        self.fields = fields
        self.free = [field for field in fields if field.role != "unused" and not field.is_interval]
        self.found: list[GroupFields] = []
        self.says_percent = has(f"{block.heading} {block.context}", "share")

    def _take(self, distribution: GroupFields) -> None:
        self.found.append(distribution)
        self.free = [field for field in self.free if field not in distribution.fields]

    def _refuse(self, id: str, *fields: Field, **values: Any) -> None:
        faults = (field.fault for field in fields if field.fault)
        error = next(faults, RowError(self.strata[0].row, id, **values))
        self._take(GroupFields(also=list(fields), error=error))

    def _counts(self) -> list[Field]:
        return [
            field
            for field in self.free
            if field.role == "count"
            or (field.role is None and (field.is_whole or field.other is not None))
        ]

    def _shares(self) -> list[Field]:
        return [
            field
            for field in self.free
            if field.role in ("share", None) and field.values.max() <= 100
        ]

    def join_ends(self) -> None:
        """Two columns are confidence limits if they are named so, or enclose the column before."""
        scalars = [field for field in self.fields if not field.is_interval]
        lows, highs = ([f for f in scalars if f.role == role] for role in ("lower", "upper"))
        pairs = list(zip(lows, highs, strict=False))
        for before, low, high in zip(scalars, scalars[1:], scalars[2:], strict=False):
            encloses = np.all((low.values <= before.values) & (before.values <= high.values))
            named = low.role == high.role == "interval"
            unnamed = low.role is high.role is None and low.names == high.names and encloses
            if named or (
                unnamed
                and before.sums_to_all()
                and not low.sums_to_all()
                and not high.sums_to_all()
                and high.values.max() <= 100
                and not high.is_whole
            ):
                pairs.append((low, high))
        for low, high in pairs:
            if low in self.free and high in self.free:
                ends = np.column_stack([low.values, high.values])
                ends[ends[:, 1] == 0] = np.nan
                joined = Field(high.column, low.headings, "interval", ends, 0 * low.rounding)
                joined.first_column = low.column
                self.fields[self.fields.index(low)] = joined
                self.fields.remove(high)
                self.free = [field for field in self.free if field not in (low, high)]

    def divide(self) -> None:
        for parts in list(divided_by_arithmetic(self.free)):
            for one in parts:
                one.parts = parts
                self._take(one)

    def pair_by_arithmetic(self) -> None:
        def apart(pair: tuple[Field, Field]) -> tuple[int, bool, bool]:
            count, share = pair
            in_order = self.fields.index(count) < self.fields.index(share)
            return abs(count.column - share.column), count.names != share.names, not in_order

        numerators = [field for field in self.free if field.role in ("count", None)]
        for count, share in sorted(itertools.product(numerators, self._shares()), key=apart):
            near = abs(count.column - share.column) <= 1 or count.names == share.names
            if count is share or not near or count not in self.free or share not in self.free:
                continue
            if share.role is None and count.role is None and count.names != share.names:
                continue
            base = _base(count, share)
            if base and (
                share.role == "share" or count.column == share.column or share.sums_to_all()
            ):
                count.check = "percentages"
                self._take(GroupFields(count, share, base=base))

    def drop_outcomes(self) -> None:
        """A row percentage is an outcome's prevalence, not the proportion in that category."""
        for count in self._counts():
            below = count.denominators
            if below is not None and np.ptp(below) > 0.02 * below.max():
                own = (field for field in self.free if _is_of_outcome(field, count))
                self._refuse("tables.outcomes", *own)
        for share in self._shares():
            for part, whole in itertools.permutations(self._counts(), 2):
                if (
                    share in (part, whole)
                    or share not in self.free
                    or abs(part.column - share.column) > 1
                ):
                    continue
                if np.ptp(whole.values) and not share.misses(part.values, whole.values).any():
                    self.free = [field for field in self.free if field not in (part, share)]

    def take_singles(self) -> None:
        for share in self._shares():
            if share not in self.free:
                continue
            same_cell = [
                field
                for field in self._counts()
                if field.column == share.column and field is not share
            ]
            fits = share.sums_to_all() or self.cumulative
            if not same_cell and has(share.heading, "outcome") and has(share.heading, "prevalence"):
                self._refuse("tables.prevalence", share, heading=share.heading)
                continue
            if share.role is None and share.is_whole and (not same_cell or not fits):
                continue  # a count, unless `_take_count` finds otherwise
            beside = [
                field
                for field in self._counts()
                if abs(field.column - share.column) == 1
                and field.names == share.names
                and (field.role == "count" or field.column < share.column)
            ]
            if fits:
                self._take(GroupFields(same_cell[0] if same_cell else None, share))
            elif share.role == "share" or same_cell:
                self._no_distribution(share, (same_cell or beside)[:1])
        for count in self._counts():
            if count in self.free:
                self._take_count(count)

    def _no_distribution(self, share: Field, counts: list[Field]) -> None:
        for count in counts:
            wrong = share.misses(count.values, count.values.sum())
            if wrong.sum() == 1 and len(wrong) > 2 and not count.fault:
                misprint = message("tables.misprint", label=self.strata[wrong.argmax()].text)
                self._take(GroupFields(count, also=[share], messages=[misprint]))
                return
        shares = (share.values / share.scale).tolist()
        self._refuse(
            "tables.not-a-distribution", share, *counts, total=sum(shares), shares=shares[:6]
        )

    def _take_count(self, count: Field) -> None:
        total, size = count.values.sum() + count.missing, count.size
        looks_like_shares = (
            count.rounding.max() < 0.5 and count.sums_to_all(0) and (count.values % 1).any()
        )
        headings = " ".join(map(" ".join, self.block.columns))
        if count.role is None and not size and has(headings, "person_time"):
            self._refuse("tables.events", count, heading=count.heading)
        elif (
            total == size
            or count.values.sum() == size
            or (count.role == "count" and not looks_like_shares)
        ):
            self._take(GroupFields(count))
        elif count.sums_to_all() and (
            self.says_percent or (size and abs(size - 100) > 10) or self._totals_100(count)
        ):
            self._take(GroupFields(share=count))
        elif self.cumulative or (count.sums_to_all() and not self._is_among_counts(count)):
            self._refuse("tables.counts-or-percentages", count)
        elif size and not 0.7 * size <= total <= size:
            self._refuse("tables.wrong-sum", count, total=total, size=size)
        elif (
            self.says_percent
            and count.values.max() <= 100
            and not size
            and not has(self.block.context, "count")
        ):
            self._no_distribution(count, [])
        else:
            self._take(GroupFields(count))

    def _is_among_counts(self, field: Field) -> bool:
        """Groups side by side hold the same kind of figure, and another's cannot be percentages."""
        return bool(field.names) and any(
            other.role is None and other.is_whole and not other.sums_to_all()
            for other in self.fields
            if other.names not in ((), field.names) and not other.is_interval
        )

    def _totals_100(self, field: Field) -> bool:
        cells = [entry.cells[field.column] for entry in self.block.of_kind("total")]
        has_size = bool(self.block.of_kind("size") or self.block.sizes)
        return has_size or any(cell.replace(",", ".").rstrip("% ") == "100.0" for cell in cells)

    def attach_intervals(self) -> None:
        owners = {one.share: one for one in self.found if one.share}
        counts = [one.count for one in self.found]
        for at, field in enumerate(self.fields):
            is_error = field.role == "error" or (
                field in self.free
                and field.role is None
                and at > 0
                and self.fields[at - 1].column == field.column
                and has(self.block.context, "error")
            )
            if not is_error and not (field.is_interval and field.role == "interval"):
                continue
            before = [
                other
                for other in reversed(self.fields[:at])
                if not other.is_interval and other not in counts and other.role != "error"
            ]
            before = before or [f for f in self.fields[at:] if f in owners]
            if field.weighting and field.weighting != getattr(
                next(iter(before), None), "weighting", None
            ):
                before = [f for f in before if f.weighting == field.weighting] or before
            owner = (
                owners.get(before[0])
                if before
                else next((d for d in self.found if not d.error), None)
            )
            if owner is None or (owner.interval and is_error):
                continue
            if is_error:
                assert owner.share is not None
                ends = owner.share.values[:, None] + 1.96 * field.values[:, None] * [-1, 1]
                field = Field(
                    field.column, field.headings, "interval", np.maximum(ends, 0), field.rounding
                )
            owner.also += [owner.interval] if owner.interval else []
            owner.interval = field

    def merge(self) -> None:
        """Crude counts and weighted proportions of the same people are one distribution."""
        self.found.sort(key=lambda one: one.columns.start)
        for one in list(self.found):
            if one.error and one.is_weighted:  # its crude twin must not stand in for it
                twins = [other for other in self.found if other.names == one.names]
                self.found = [other for other in self.found if other is one or other not in twins]
        for one in list(self.found):
            if one.share is None or one.error or (one.count and not one.is_weighted):
                continue
            others = [
                o
                for o in self.found
                if o is not one and not o.error and not (o.is_weighted and o.share)
            ]
            others.sort(
                key=lambda o: (o.names != one.names, abs(o.columns.stop - one.columns.start))
            )
            for other in others:
                adjacent = (
                    one.columns.start - other.columns.stop in (0, 1)
                    or other.columns.start == one.columns.stop
                )
                loosely = adjacent and (
                    not one.names or (not other.names and (one.is_weighted or not other.share))
                )
                is_twin = (
                    other.share and not other.count and not one.is_weighted and not one.interval
                )
                if (other.names == one.names or loosely) and not is_twin:
                    if one.names and not other.names and not one.is_weighted:
                        self._named_beside_counts(one, other)
                    else:
                        self._absorb(one, other)
                    break

    def _named_beside_counts(self, one: GroupFields, counts: GroupFields) -> None:
        assert one.share is not None
        if has(one.share.heading, "outcome") or not one.share.sums_to_all(0):
            self.found.remove(one)
        elif counts.count is not None and np.ptp(counts.count.values) == 0:
            self._absorb(one, counts)
        elif not one.share.size:
            counts.error = RowError(
                self.strata[0].row, "tables.unexplained-percentages", heading=one.share.heading
            )
            self.found.remove(one)

    def _absorb(self, one: GroupFields, crude: GroupFields) -> None:
        self.found.remove(crude)
        one.also += [field for field in crude.fields if field is not crude.count]
        if crude.count is not None:
            one.also += [one.count] if one.count else []
            one.count, one.base = crude.count, None


def find_distributions(block: Block, fields: list[Field], cumulative: bool) -> list[GroupFields]:
    """From left to right. One that cannot be used carries its error."""
    reasoning = _Reasoning(block, fields, cumulative)
    reasoning.join_ends()
    reasoning.divide()
    reasoning.pair_by_arithmetic()
    reasoning.drop_outcomes()
    reasoning.take_singles()
    reasoning.attach_intervals()
    reasoning.merge()
    for one in reasoning.found:
        if not one.error:
            check(one, block, cumulative)
    for parts in list(divided_by_name(reasoning.found)):
        for one in parts:
            one.parts = parts
    return without_bystanders(reasoning.found)
