"""From words to lines of phrases, with superscripts marked and dot leaders gone."""

import bisect
import itertools
import re
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import replace

from jagswrap.inputs.files.pdf.shapes import Layer, Line, Rule, Text

WIDEST_SPACE = 0.42  # of the font's size
WIDEST_STRETCHED_SPACE = 1.3
RAISED_DIGITS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
PLAIN_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


def phrases_of(layer: Layer) -> list[Text]:
    """In the order of drawing, by which they are numbered afresh."""
    phrases = [
        phrase_of(words)
        for line in lines_of(_with_scripts(layer.words))
        for run in _runs(list(_without_leaders(line.phrases)), layer.down)
        for words in _split_at_gaps(run)
    ]
    phrases.sort(key=lambda phrase: phrase.order)
    for number, phrase in enumerate(phrases):
        phrase.order = number
    return phrases


def lines_of(texts: Iterable[Text]) -> list[Line]:
    groups: list[list[Text]] = []
    for text in sorted(texts, key=lambda text: text.base):
        first = groups[-1][0] if groups else None
        if not first or text.base - first.base > 0.27 * min(text.size, first.size):
            groups.append([])
        groups[-1].append(text)
    return [
        Line(
            sorted(group, key=lambda text: text.left),
            statistics.median(text.base for text in group),
            statistics.median_high(text.size for text in group),
        )
        for group in groups
    ]


def phrase_of(words: list[Text]) -> Text:
    text = words[0].text
    for before, word in itertools.pairwise(words):
        spaced = before.space_to is not None or word.left - before.right > 0.13 * word.size
        text += " " * spaced + word.text
    text = RAISED_DIGITS.sub(lambda digits: f"^{digits[0].translate(PLAIN_DIGITS)}^", text)
    text = re.sub(r"\^( ?)\^", r"\1", text)
    main = max(words, key=lambda word: len(word.text))
    right = max(word.right for word in words)
    order = min(word.order for word in words)
    return Text(text, words[0].left, right, main.base, main.size, words[0].bold, order, None, words)


def _with_scripts(words: list[Text]) -> list[Text]:
    """Move each superscript and subscript to the line of the word that it touches."""
    ordered = sorted(words, key=lambda word: word.base)
    bases = [word.base for word in ordered]
    moved: dict[Text, Text] = {}
    previous: Text | None = None
    for word in words:
        low = bisect.bisect_left(bases, word.base - 0.6 * word.size)
        level = bisect.bisect_left(bases, word.base - 0.08 * word.size)
        under = bisect.bisect_right(bases, word.base + 0.08 * word.size)
        high = bisect.bisect_right(bases, word.base + 1.1 * word.size)
        near = ordered[under:high][:200] + ordered[low:level][:200]
        host = next((other for other in near if _is_script(word, other)), None)
        if not host and previous and previous in moved and _follows(previous, word):
            host = moved[previous]
        if host:
            text = f"^{word.text}^" if word.base < host.base else word.text
            moved[word] = replace(word, text=text, base=host.base, size=host.size, bold=host.bold)
        previous = word
    return [moved.get(word, word) for word in words]


def _follows(before: Text, word: Text) -> bool:
    return abs(before.base - word.base) < 0.3 and 0 <= word.left - before.right < 0.6 * word.size


def _is_script(word: Text, host: Text) -> bool:
    gap = max(word.left - host.right, host.left - word.right) / host.size
    if not -0.3 < gap < 0.45:
        return False
    rise = (host.base - word.base) / host.size
    if 0.4 < word.size / host.size < 0.88:
        return 0.12 < rise < 0.65 or -0.35 < rise < 0
    touches = gap < 0.12 and word.left > host.left
    return touches and len(word.text) <= 3 and word.size < 1.05 * host.size and 0.2 < rise < 0.55


def _without_leaders(words: list[Text]) -> Iterator[Text]:
    for dotted, group in itertools.groupby(words, lambda word: not word.text.strip(".…·_")):
        run = list(group)
        if dotted:
            close = all(b.left - a.right < a.size for a, b in itertools.pairwise(run))
            if not close or sum(len(word.text.replace("…", "...")) for word in run) < 4:
                yield from run
            continue
        for word in run:
            yield from _around_leader(word)


def _around_leader(word: Text) -> Iterator[Text]:
    leader = re.search(r"\.{4,}|…[….]+", word.text)
    if not leader:
        yield word
        return
    before, after = word.text[: leader.start()], word.text[leader.end() :]
    letter = min(0.55 * word.size, (word.right - word.left) / (len(before + after) + 3))
    if before:
        yield replace(word, text=before, right=word.left + letter * len(before), space_to=None)
    if after:
        yield replace(word, text=after, left=word.right - letter * len(after))


def _runs(words: list[Text], down: list[Rule]) -> Iterator[list[Text]]:
    if not words:
        return
    height = words[0].base - 0.3 * words[0].size
    walls = [rule.at for rule in down if rule.start < height < rule.end]
    run = [words[0]]
    for before, word in itertools.pairwise(words):
        walled = any(before.right - 1 < wall < word.left + 1 for wall in walls)
        gap = (word.left - before.right) / word.size
        elsewhere = gap > WIDEST_SPACE and abs(word.order - before.order) > len(before.text) + 9
        if walled or elsewhere or gap > WIDEST_STRETCHED_SPACE:
            yield run
            run = []
        run.append(word)
    yield run


def _split_at_gaps(run: list[Text]) -> Iterator[list[Text]]:
    gaps = [word.left - before.right for before, word in itertools.pairwise(run)]
    spaces = [gap for gap in gaps if gap > 0.13 * run[0].size]
    # Justified text stretches all of its spaces alike.
    wordy = sum(bool(re.match(r"[a-zà-ÿ]{2}", word.text)) for word in run)
    stretched = 1.15 * statistics.median(spaces) if spaces and wordy >= max(3, len(run) / 3) else 0
    words = [run[0]]
    for gap, word in zip(gaps, run[1:], strict=True):
        space_to = words[-1].space_to
        filled = space_to is not None and word.left - space_to < 0.1 * word.size
        if gap > max(WIDEST_SPACE * word.size, stretched) and not (
            filled and gap < 0.7 * word.size
        ):
            yield words
            words = []
        words.append(word)
    yield words
