"""Columns that divide one sample between them, as No and Yes do, and the sum that they make."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from jagswrap.inputs.tables.figures.distribution import GroupFields
from jagswrap.inputs.tables.figures.fields import Field
from jagswrap.inputs.vocabulary import has, is_only

MOST_PARTS = 8

type Column = tuple[Field, Field | None]  # counts, and any percentages beside them


def _columns(free: Sequence[Field]) -> list[Column]:
    counts = [one for one in free if one.role == "count" or (not one.role and one.is_whole)]
    columns: list[Column] = []
    for at, field in enumerate(free):
        if field in counts and not any(field is share for _, share in columns):
            near = [*free[at + 1 : at + 2], *free[max(0, at - 1) : at]]
            near.sort(key=lambda other: other.column != field.column)
            taken = [one for column in columns for one in column]
            shares = (
                other
                for other in near
                if other not in taken
                and other.role != "count"
                and (other.column == field.column or other not in counts)
            )
            columns.append((field, next(shares, None)))
    return columns


def _check_of(run: Sequence[Column]) -> str | None:
    """What shows that these columns are the parts of one sample. "" allows for one misprint."""
    total = np.sum([count.values for count, _ in run], axis=0)
    if all(share for _, share in run):
        misses = sum(share.misses(count.values, total).sum() for count, share in run if share)
        if misses <= (len(run) * len(total) >= 6):
            return "" if misses else "row percentages"
    sizes, missing = {count.size for count, _ in run}, sum(count.missing for count, _ in run)
    is_bare = not any(share for _, share in run)
    return "total" if is_bare and sizes in ({total.sum()}, {total.sum() + missing}) else None


def divided_by_arithmetic(free: Sequence[Field]) -> Iterator[list[GroupFields]]:
    """Where a column holds their sum already, that is the distribution, and they are outcomes."""
    columns, start = _columns(free), 0
    while start < len(columns):
        runs = (
            columns[start:stop]
            for stop in range(start + 2, min(start + MOST_PARTS, len(columns)) + 1)
        )
        run, check = next(((one, c) for one in runs if (c := _check_of(one)) is not None), ([], ""))
        start += len(run) or 1
        if run and not _is_printed([count for count, _ in run], free):
            for count, _ in run:
                count.check = check
            yield [GroupFields(count, also=[share] if share else []) for count, share in run]


def _is_printed(counts: Sequence[Field], among: Sequence[Field]) -> bool:
    total = np.sum([count.values for count in counts], axis=0)
    return any(np.array_equal(total, other.values) for other in among if other not in counts)


def divided_by_name(found: Sequence[GroupFields]) -> Iterator[list[GroupFields]]:
    """Neighbours that are named No and Yes, or negative and positive."""
    counts = [one.count for one in found if one.count]
    for pair in itertools.pairwise(found):
        own = [
            one.count for one in pair if one.count and one.names and not (one.error or one.parts)
        ]
        if len(own) < 2 or pair[0].names[:-1] != pair[1].names[:-1] or _is_printed(own, counts):
            continue
        is_weighted = any(one.share and one.base is None for one in pair)
        for first, second in itertools.permutations(one.names[-1] for one in pair):
            are_answers = is_only(first, "no") and is_only(second, "yes")
            are_results = has(first, "negative") and has(second, "positive")
            if (are_answers or are_results) and not is_weighted:
                yield list(pair)


def _sum_of(parts: Sequence[GroupFields]) -> GroupFields:
    counts = [one.count for one in parts if one.count]
    total = replace(
        counts[0],
        headings=["n"],
        values=np.sum([count.values for count in counts], axis=0),
        missing=sum(count.missing for count in counts),
        denominators=None,
        check=counts[0].check if all(count.check for count in counts) else "",
    )
    return GroupFields(total)


def sums_by_name(found: list[GroupFields]) -> dict[str, GroupFields]:
    """Of each sample that the columns divide, by name. Several divisions often have one sum."""
    sums: dict[tuple[float, ...], tuple[str, GroupFields]] = {}
    for one in found:
        if one.parts[:1] == [one] and all(part in found for part in one.parts):
            total = _sum_of(one.parts)
            name = ", ".join([*one.names[:-1], "Total"])
            sums.setdefault(tuple(total.fields[0].values), (name, total))
    return {name if len(sums) > 1 else "Total": total for name, total in sums.values()}


def shares_its_size(one: GroupFields, size: float) -> bool:
    """Whether this N is that of the whole sample of which the group is a part."""
    own, whole = one.count, _sum_of(one.parts).count
    assert own and whole
    return abs(size - whole.values.sum()) < abs(size - own.values.sum())
