"""Whether a category's figure is a count, a percentage or a proportion.

A sign in the cell or a word in the heading settles it. All bare numbers get one reading, since
30 would otherwise be a count in one survey and 30% in the next.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.cells import Grid
from jagswrap.inputs.tables.labels import Label
from jagswrap.inputs.tables.shares import is_cumulative
from jagswrap.inputs.vocabulary import plain

COUNTS, PERCENTAGES, PROPORTIONS = "counts", "percentages", "proportions"
SLACK = 0.03  # in a sum of rounded proportions
_WORDS = {
    PERCENTAGES: r"%|\b(?:per ?cent(?:age)?s?|pct)\b",
    PROPORTIONS: r"\b(?:proportions?|prop|fraction)\b",
    COUNTS: r"\b(?:n|counts?|number)\b",
}


class Share(NamedTuple):
    label: Label
    value: float
    scale: str | None  # None for a bare number


class Sample(NamedTuple):
    name: str
    size: float
    shares: list[Share]

    @property
    def bare(self) -> list[Share]:
        return [share for share in self.shares if share.scale is None]


def split_scale(heading: str) -> tuple[str, str | None]:
    """`<1 year (%)` gives `<1 year` and percentages. `n (%)` names no one scale."""
    text = plain(heading)
    named = [scale for scale, words in _WORDS.items() if re.search(words, text)]
    if len(named) != 1:
        return heading, None
    return re.sub(rf"[(\[]? ?(?:{_WORDS[named[0]]}) ?[)\]]?", " ", text).strip(" ,;:"), named[0]


def proportion(share: Share, bare_scale: str, size: float) -> float:
    return share.value / {COUNTS: size, PERCENTAGES: 100, PROPORTIONS: 1}[share.scale or bare_scale]


def _suggested(sample: Sample) -> set[str]:
    """The scales that a survey's own figures point to. Most small whole numbers point to none."""
    values = [share.value for share in sample.bare]
    most, are_whole = max(values), all(value.is_integer() for value in values)
    are_parts = len(values) > 1 and not is_cumulative([share.label for share in sample.bare])
    total = sum(values) if are_parts else 0
    signs = {share.scale for share in sample.shares if share.scale}
    if most <= 1:
        return signs if are_whole else signs | {PROPORTIONS}
    if most > 100 or total > 100 * (1 + SLACK):
        # What exceeds the sample too is a slip, for which the survey is excluded later.
        return signs | {COUNTS} if are_whole and max(most, total) <= sample.size else signs
    if are_whole and total == sample.size:
        return signs if total == 100 else signs | {COUNTS}
    if not are_whole or max(most, total) > sample.size or total >= 100 * (1 - SLACK):
        return signs | {PERCENTAGES}
    return signs


def bare_scale(grid: Grid, samples: Sequence[Sample], messages: list[Message]) -> str:
    """The one reading of the sheet's bare numbers, which is always said."""
    witnesses: dict[str, Sample] = {}
    unclear = []
    has_percentages = any(share.scale == PERCENTAGES for one in samples for share in one.shares)
    for sample in (one for one in samples if one.bare):
        suggested = _suggested(sample)
        for scale in sorted(suggested):
            witnesses.setdefault(scale, sample)
        if not suggested or (has_percentages and suggested == {PROPORTIONS}):
            unclear.append(sample.name)
    above_one = [one for one in samples if any(share.value > 1 for share in one.bare)]
    if list(witnesses) == [PROPORTIONS] and above_one:
        witnesses[f"{PERCENTAGES} or {COUNTS}"] = above_one[0]
    if len(witnesses) > 1:
        looks = [[one.name, one.bare[0].label.row, scale] for scale, one in witnesses.items()]
        raise refusal("reviews.mixed-scales", source=grid.name, looks=looks)
    scale = next(iter(witnesses), PERCENTAGES)
    if unclear:
        messages.append(message("reviews.scale-unclear", scale=scale, surveys=unclear))
    elif witnesses:
        messages.append(message("reviews.scale", scale=scale))
    return scale
