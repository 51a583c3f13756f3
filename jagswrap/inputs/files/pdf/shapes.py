"""What stands on a page. Lengths are in points, with x to the right and y downwards."""

from dataclasses import dataclass, field
from typing import NamedTuple

from jagswrap.inputs.files.cells import Box

type Point = tuple[float, float]


def turned(x: float, y: float, turn: int) -> Point:
    """As seen by a reader of text that is turned anticlockwise by so many quarters."""
    return ((x, y), (-y, x), (-x, -y), (y, -x))[turn]


@dataclass(slots=True)
class Glyph:
    letter: str
    left: float
    right: float
    base: float
    size: float
    font: str
    turn: int


@dataclass(slots=True, eq=False)
class Text:
    """A word, or a phrase of words that are no more than a space apart."""

    text: str
    left: float
    right: float
    base: float
    size: float
    bold: bool
    order: int  # of drawing; most programs finish one cell before they start the next
    space_to: float | None = None  # where a space that was drawn after it ends
    words: list["Text"] = field(default_factory=list)
    is_prose: bool = False

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


class Rule(NamedTuple):
    at: float
    start: float
    end: float


@dataclass
class Layer:
    """A page's text that runs in one direction, turned upright."""

    words: list[Text]
    across: list[Rule]
    down: list[Rule]
    top: float
    bottom: float
    turn: int


@dataclass(eq=False)
class Line:
    phrases: list[Text]
    base: float
    size: float

    @property
    def left(self) -> float:
        return self.phrases[0].left

    @property
    def right(self) -> float:
        return max(phrase.right for phrase in self.phrases)

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


@dataclass(eq=False)
class TextBlock:
    """As much of a table as stands in one column of one page."""

    lines: list[Line]
    across: list[Rule]
    down: list[Rule]
    caption: str = ""
    notes: list[str] = field(default_factory=list)
    around: list[Line] = field(default_factory=list)  # the lines of its caption and its notes
    picture: bytes = b""  # as PNG
    frame: Box = (0, 0, 1, 1)  # the part of the page that the picture shows
    unseen: str = ""  # the letters within it that a reader does not see
    has_caption_below: bool = False
    is_first: bool = False  # nothing but its caption stands above it
    is_last: bool = False  # nothing but its notes stands below it


@dataclass
class PdfPage:
    blocks: list[TextBlock]
    fault: str = ""  # scan, fonts, crowded or damaged, if the page was not read
    was_skipped: bool = False  # it seemed to hold no table


class ColumnSpan(NamedTuple):
    left: float
    right: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


def overlap(one: Text | ColumnSpan | Line, other: Text | ColumnSpan | Line) -> float:
    return min(one.right, other.right) - max(one.left, other.left)


def rules_between(rules: list[Rule], upper: Text | Line, lower: Text | Line) -> list[Rule]:
    return [rule for rule in rules if upper.base < rule.at < lower.base - 0.4 * lower.size]


def covered(rules: list[Rule], left: float, right: float) -> float:
    """The proportion of a stretch along which any of the rules runs."""
    length, reached = 0.0, left
    for rule in sorted(rules, key=lambda rule: rule.start):
        length += max(0, min(rule.end, right) - max(rule.start, reached))
        reached = max(reached, rule.end)
    return length / max(right - left, 0.01)
