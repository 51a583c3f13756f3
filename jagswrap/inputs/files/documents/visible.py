"""What a reader of a document sees. Each format says what its markup does, in these few terms."""

import re

from jagswrap.inputs.files.cells import Cells, as_text

UNKNOWN = "\ufffd"  # something is there, and nothing says what
# Markup that is not understood. It has no effect, unless it would join two digits.
JOINT = "\ue002"
UNSEEN_START, UNSEEN_END = "\ue000", "\ue001"
_UNSEEN = re.compile(f"{UNSEEN_START}([^{UNSEEN_END}]*){UNSEEN_END}?")
# The Symbol font keeps these signs under the codes of other characters.
SYMBOLS = {"³": "≥", "£": "≤", "±": "±", "<": "<", ">": ">", "-": "-", "+": "+", "%": "%"}


def raised(text: str) -> str:
    """A footnote mark, which the readers of labels and figures pass over."""
    return f"^{text}^" if text.strip() else text


def unseen(text: str) -> str:
    """Hidden or struck out."""
    return f"{UNSEEN_START}{text}{UNSEEN_END}"


def unseen_in(text: str) -> list[str]:
    return [part.replace(JOINT, "").strip() for part in _UNSEEN.findall(text) if part.strip()]


def seen(text: str) -> str:
    text = re.sub(rf"(?<=\d){JOINT}+(?=\d)", UNKNOWN, _UNSEEN.sub("", text))
    return re.sub(f"[{JOINT}{UNSEEN_END}]", "", text).replace("^^", "")


def as_seen(cells: Cells) -> Cells:
    """Without the unseen text of its rows, which it then lists."""
    cells.unseen += [part for row in cells.rows for text in row for part in unseen_in(text)]
    cells.rows = [[as_text(seen(text)) for text in row] for row in cells.rows]
    return cells


def captions(above: list[str], below: list[str]) -> list[str]:
    """Each table's, from what stands on either side. A document keeps to one side."""
    return below if sum(map(bool, below)) > sum(map(bool, above)) else above
