"""Cut a page into zones that can each be read from top to bottom, such as its two columns."""

import itertools
import re
import statistics
from collections.abc import Iterator

from jagswrap.inputs.files.pdf.phrases import lines_of, phrases_of
from jagswrap.inputs.files.pdf.shapes import Layer, Line, Rule, Text
from jagswrap.inputs.files.pdf.wording import NOTE, is_caption, is_figure

MARGIN = 0.12  # of the page's height, in which running heads and feet stand
MOST_CUTS = 12


def zones_of(layer: Layer) -> list[list[Line]]:
    lines = _without_margin(lines_of(phrases_of(layer)), layer)
    lines = _without_margin(lines[::-1], layer)[::-1]
    phrases = sorted((p for line in lines for p in line.phrases), key=lambda phrase: phrase.order)
    if not phrases:
        return []
    _mark_prose(phrases, lines)
    return [lines_of(zone) for zone in _cut(phrases, layer.across, MOST_CUTS)]


def _without_margin(lines: list[Line], layer: Layer) -> list[Line]:
    """Drop the lines at the start that stand apart at the page's edge and hold no table's row."""
    reach = MARGIN * (layer.bottom - layer.top)
    steps = [abs(one.base - other.base) for one, other in itertools.pairwise(lines[:12])]
    dropped = 0
    for count, (line, step) in enumerate(zip(lines[:4], steps, strict=False), 1):
        figures = sum(is_figure(phrase.text) for phrase in line.phrases)
        at_edge = min(line.base - layer.top, layer.bottom - line.base) < reach
        is_row = figures > 1 or (
            line.text[0] in "0123456789≥>"
            and is_figure(line.phrases[-1].text)
            and len(line.phrases) > 1
        )
        if not at_edge or len(line.phrases) > 3 or is_row or is_caption(line.text):
            break
        usual = statistics.median(steps[count:] or [0])
        size = min(line.size, lines[count].size)
        is_far, is_by_caption = step > max(2.2 * size, 1.6 * usual), is_caption(lines[count].text)
        # What stands close below a caption is the start of its table.
        is_head = line.base < lines[count].base
        if (is_head or step > 4 * size) if is_by_caption else is_far:
            dropped = count
    return lines[dropped:]


def _stacks(lines: list[Line], narrowest: float) -> list[list[Text]]:
    """Long phrases that follow each other down the page as a paragraph's lines do."""
    stacks: list[list[Text]] = []
    growing: list[list[Text]] = []
    for line in lines:
        growing = [stack for stack in growing if line.base - stack[-1].base < 2.6 * line.size]
        for phrase in line.phrases:
            stack = next((stack for stack in growing if _is_next(stack, phrase)), None)
            is_long = phrase.right - phrase.left > max(narrowest, 12 * phrase.size)
            if stack:
                stack.append(phrase)
                if not is_long:
                    growing.remove(stack)
            elif is_long:
                stacks.append([phrase])
                growing.append(stacks[-1])
    return stacks


def _is_next(stack: list[Text], phrase: Text) -> bool:
    last = stack[-1]
    step = phrase.base - last.base
    even = len(stack) < 2 or abs(step - (last.base - stack[-2].base)) < 0.15 * last.size
    aligned = abs(phrase.left - last.left) < 2.1 * last.size
    return step > 0 and even and aligned and abs(phrase.size - last.size) < 0.04 * last.size


def _mark_prose(phrases: list[Text], lines: list[Line]) -> None:
    width = max(phrase.right for phrase in phrases) - min(phrase.left for phrase in phrases)
    following = dict(itertools.pairwise(phrases))
    for stack in _stacks(lines, 0.27 * width):
        right = max(phrase.right for phrase in stack)
        full = sum(right - phrase.right < 0.17 * (right - phrase.left) for phrase in stack)
        running_on = sum(phrase.text[0].islower() for phrase in stack)
        words = " ".join(phrase.text for phrase in stack).split()
        wordy = sum(bool(re.search(r"[^\W\d]{2}", word)) for word in words) > len(words) / 2
        names_a_row = any(
            is_figure(after.text) and after.left > right
            for after in (following.get(phrase) for phrase in stack)
            if after and stack[0].base - 2 < after.base < stack[-1].base + 2
        )
        if full >= max(3, len(stack) / 2) and running_on >= len(stack) / 3 and wordy:
            for phrase in stack:
                phrase.is_prose = not names_a_row


def _cut(phrases: list[Text], rules: list[Rule], cuts: int) -> list[list[Text]]:
    bands = [band for gutter in _gutters(phrases) for band in _bands(phrases, rules, gutter)]
    if not bands or not cuts:
        return [phrases] if phrases else []
    gutter, top, bottom = max(bands, key=lambda band: band[2] - band[1])
    within = [phrase for phrase in phrases if top <= phrase.base <= bottom]
    parts = (
        [phrase for phrase in phrases if phrase.base < top],
        [phrase for phrase in within if phrase.left < gutter],
        [phrase for phrase in within if phrase.left >= gutter],
        [phrase for phrase in phrases if phrase.base > bottom],
    )
    return [zone for part in parts for zone in _cut(part, rules, cuts - 1)]


def _gutters(phrases: list[Text]) -> list[float]:
    """Where columns might part: beside prose, before a caption, or after one in the margin."""
    places = set()
    for phrase in phrases:
        if phrase.is_prose or is_caption(phrase.text):
            places |= {2 * round(phrase.left / 2 - 2.5), 2 * round(phrase.right / 2 + 2.5)}
        if is_caption(phrase.text):
            beside = (p for p in phrases if abs(p.base - phrase.base) < 2 * phrase.size)
            places |= {round(p.left - 7) for p in beside if p.left > phrase.right + 7}
    return sorted(places)


def _bands(phrases: list[Text], rules: list[Rule], gutter: float) -> Iterator[tuple[float, ...]]:
    """The stretches of a gutter that nothing crosses, and that have separate matter each side."""
    closed = [(rule.at, rule.at) for rule in rules if rule.start + 3 < gutter < rule.end - 3]
    closed += [(p.base - 1, p.base + 1) for p in phrases if p.left < gutter < p.right]
    for one, after in itertools.pairwise(phrases):
        is_row = one.right <= gutter <= after.left and -4 < (after.base - one.base) / one.size < 0.7
        if is_row and not (one.is_prose or after.is_prose or is_caption(after.text)):
            closed.append((min(one.base, after.base) - 1, max(one.base, after.base) + 1))
    if len(closed) > 0.9 * len(phrases):
        return
    top = -1e9
    for start, end in [*sorted(closed), (1e9, 1e9)]:
        within = [p for p in phrases if top < p.base < start] if start - top > 15 else []
        top = max(top, end)
        left = [phrase for phrase in within if phrase.left < gutter]
        right = [phrase for phrase in within if phrase.left >= gutter]
        if left and right and _are_separate(left, right):
            # The notes of a wide table may be too short to cross the gutter below it.
            opening = right if NOTE.match(min(left, key=lambda p: p.base).text) else within
            # So may the caption of one that follows.
            *above, last = sorted(within, key=lambda p: p.base)
            closing = above[-1] if is_caption(last.text) and last in left else last
            yield gutter, min(p.base for p in opening) - 1, closing.base


def _are_separate(left: list[Text], right: list[Text]) -> bool:
    edge, other_edge = max(p.right for p in left), min(p.left for p in right)
    if sum(p.is_prose and edge - p.right < 3 * p.size for p in left) >= 3:
        return True
    if sum(p.is_prose and p.left - other_edge < 3 * p.size for p in right) >= 3:
        return True
    return any(is_caption(p.text) and p.left - other_edge < 3 * p.size for p in right)
