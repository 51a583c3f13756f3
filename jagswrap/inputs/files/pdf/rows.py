"""From the lines of a table's body to its rows, in which a cell may take several lines."""

import itertools
import statistics
from dataclasses import dataclass, replace

from jagswrap.inputs.files.pdf.columns import column_of, parted
from jagswrap.inputs.files.pdf.phrases import phrase_of
from jagswrap.inputs.files.pdf.shapes import ColumnSpan, Line, Rule, Text, rules_between
from jagswrap.inputs.files.pdf.wording import (
    figure_reads_on,
    is_figure,
    is_unfinished,
    is_value,
    joined,
    reads_on,
)

type Strip = dict[int, Text]  # one line's text, by column


@dataclass
class Habits:
    """What the table as a whole says about how its rows are set."""

    step: float  # between rows of one line
    is_ruled: bool  # between all rows
    is_drawn_by_cell: bool
    names_end: float


def rows_of(
    lines: list[Line], columns: list[ColumnSpan], rules: list[Rule]
) -> list[list[list[Text]]]:
    """Each cell is a list of its lines."""
    strips = _with_names_raised([_strip(line, columns) for line in lines])
    habits = _habits(strips, rules)
    rows: list[list[Strip]] = []
    for at, strip in enumerate(strips):
        following = strips[at + 1] if at + 1 < len(strips) else {}
        if rows and _continues(rows[-1], strip, following, rules, habits):
            rows[-1].append(strip)
        else:
            rows.append([strip])
    return [
        [[strip[at] for strip in row if at in strip] for at in range(len(columns))] for row in rows
    ]


def _strip(line: Line, columns: list[ColumnSpan]) -> Strip:
    strip: Strip = {}
    for phrase in (part for whole in line.phrases for part in parted(whole, columns)):
        at = column_of(phrase, columns)
        strip[at] = phrase_of(strip[at].words + phrase.words) if at in strip else phrase
    return strip


def _values(strip: Strip) -> set[int]:
    return {at for at, text in strip.items() if at and is_value(text.text)}


def _first(strip: Strip) -> Text:
    return strip[min(strip)]


def _with_names_raised(strips: list[Strip]) -> list[Strip]:
    """A variable's name may be centred beside its categories. It is drawn just before the first."""
    names = {strip[0].order: strip for strip in strips if 0 in strip}
    labelled = [strip for strip in strips if 1 in strip and _values(strip) - {1}]
    is_drawn_by_row = all(
        0 < strip[min(_values(strip) - {1})].order - strip[1].order < 6 for strip in labelled
    )
    nameless = sum(strip[1].order - 1 not in names for strip in labelled)
    if not is_drawn_by_row or nameless < len(labelled) / 3:
        return strips
    for first in labelled:
        label, chain = first[1], list[Strip]()
        while (own := names.get(label.order - len(chain) - 1)) and 0 in own:
            if chain and not 0 < chain[0][0].base - own[0].base < 1.6 * label.size:
                break
            chain.insert(0, own)
        is_beside = chain and chain[-1][0].base > label.base - 0.7 * label.size
        if is_beside and (0 not in first or first in chain):
            parts = [strip.pop(0) for strip in chain]
            text = joined(part.text for part in parts)
            first[0] = replace(parts[0], text=text, base=label.base)
    return [strip for strip in strips if strip]


def _is_drawn_within(row: list[Strip], strip: Strip) -> bool:
    """Whether a line was drawn before the row above it was finished."""
    last = max(text.order for above in row for text in above.values())
    return any(text.order < last for text in strip.values())


def _is_ruled(rules: list[Rule], upper: Strip, lower: Strip) -> bool:
    between = rules_between(rules, _first(upper), _first(lower))
    # An underlined name is not ruled off.
    return any(
        rule.start < text.middle < rule.end and abs(rule.start - _first(upper).left) > 0.5
        for rule in between
        for text in lower.values()
    )


def _habits(strips: list[Strip], rules: list[Rule]) -> Habits:
    full = [at for at, strip in enumerate(strips) if 0 < len(_values(strip)) < len(strip)]
    pairs = list(itertools.pairwise(full))
    steps = [_first(strips[b]).base - _first(strips[a]).base for a, b in pairs if b == a + 1]
    ruled = sum(_is_ruled(rules, strips[a], strips[b]) for a, b in pairs)
    within = [_is_drawn_within([a], b) for a, b in itertools.pairwise(strips)]
    is_drawn_by_column = sum(within[a] for a, b in pairs if b == a + 1) > len(steps) / 2
    return Habits(
        statistics.median(steps or [0]),
        ruled > max(1, 0.9 * len(pairs)),
        any(within) and not is_drawn_by_column,
        max((strip[0].right for strip in strips if 0 in strip and len(strip) > 1), default=0),
    )


def _continues(
    row: list[Strip], strip: Strip, following: Strip, rules: list[Rule], habits: Habits
) -> bool:
    above = {at: text for line in row for at, text in line.items()}
    upper, lower = _first(row[-1]), _first(strip)
    step = lower.base - upper.base
    if _is_ruled(rules, row[-1], strip) or step > 2 * lower.size:
        return False
    is_within = habits.is_drawn_by_cell and _is_drawn_within(row, strip)
    if stacked := [at for at in strip if at and at in above and is_value(above[at].text)]:
        # Brackets also mark a new row's figures as unreliable, so its name has a say.
        is_named = 0 in strip and 0 in above and not reads_on(above[0].text, strip[0].text)
        wraps = all(figure_reads_on(above[at].text, strip[at].text) for at in stacked)
        return wraps and (is_within or habits.is_ruled or not is_named)
    if step < 0.8 * lower.size:
        return True
    if _values(above) and _values(strip) and 0 in strip and 0 in above:
        return False
    if len(_values(strip) & above.keys()) > 1 and min(strip) < 2 and not is_within:
        return False  # it has a label and figures of its own
    if is_within or (habits.is_ruled and not _is_stacked(strip, following, rules)):
        return True
    if 0 in strip and 0 not in above and _values(above) and len(above) > len(_values(above)):
        return False  # the row has a label in the next column, so this names the rows below
    if 0 not in strip or 0 not in above:
        return step < 0.87 * habits.step or not (_values(strip) or 0 in strip)
    if habits.is_drawn_by_cell and len(above) > 1:
        return False
    return _name_wraps(above[0], strip, following, habits)


def _is_stacked(strip: Strip, following: Strip, rules: list[Rule]) -> bool:
    """A variable's name and all its categories may share a box."""
    shared = _values(strip) & _values(following)
    return bool(shared) and 0 in following and not _is_ruled(rules, strip, following)


def _name_wraps(upper: Text, strip: Strip, following: Strip, habits: Habits) -> bool:
    lower = strip[0]
    step = lower.base - upper.base
    word = lower.words[0]
    is_full = upper.right + word.right - word.left + 0.3 * upper.size > habits.names_end
    if lower.left < upper.left - 1 or step > 1.6 * lower.size:
        return False
    if step < 0.87 * habits.step:
        return is_full or reads_on(upper.text, lower.text)
    if is_unfinished(upper.text) and is_full:
        return True
    if _values(strip) and _values(following) and 0 in following:
        sibling = following[0]
        is_alike = sibling.text[0].islower() or (
            lower.text[0] not in "([" and is_figure(sibling.text)
        )
        if abs(sibling.left - lower.left) < 1 and is_alike:
            return False
    is_unit = lower.text[0] in "([" and not _values(strip)
    same_face = upper.words[-1].bold == lower.bold
    return is_unit or (is_full and same_face and reads_on(upper.text, lower.text))
