"""The ways in which a reviewer writes that a paper did not say."""

import re

from jagswrap.inputs.files import numbers
from jagswrap.inputs.tables import cells
from jagswrap.inputs.vocabulary import is_only, plain

_UNREPORTED = re.compile(
    r"n[./ ]{0,2}[ar]\.?|n[./] ?[dks]\.?|[-?.… ]*|unk\.?|unclear|none (?:given|reported|stated)"
    r"|not[ -]?(?:given|provided|described|clear|mentioned|reported)"
)


def is_blank_text(cell: str) -> bool:
    """Narrower than for a figure: NS, ND and DK are places, and `Refugees` is no refusal."""
    text = plain(cell).strip("()[] ")
    is_phrase = len(text) > 3 and not text.startswith(("refus", "declin", "inconsistent"))
    return (
        numbers.is_blank(cell)
        or bool(_UNREPORTED.fullmatch(text))
        or (is_phrase and is_only(text, "missing"))
    )


def is_blank_figure(cell: str) -> bool:
    return is_blank_text(cell) or cells.is_blank(cell) or is_only(cell, "missing")


def reported_part(cell: str) -> str:
    """`3 (NR)` gives `3`, and `NR (NR)` gives nothing."""
    parts = re.fullmatch(r"(.+?) ?(?:[(\[](.+)[)\]]|± ?(.+))", cell)
    if parts and is_blank_figure(parts[2] or parts[3]):
        cell = parts[1]
    return "" if is_blank_figure(cell) else cell
