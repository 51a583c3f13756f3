"""Blemishes that change how a table is stored, but not what a person reads in it."""

import re

from benchmarks.printed_tables.layout import Table

SUPERSCRIPTS = {"1": "¹", "2": "²", "3": "³"}
# The effects that each format has. Its writer knows how to write them.
MARKS = {
    "Excel": ["raised"],
    "Markdown": ["raised", "link"],
    "HTML": ["raised", "styled", "link"],
    "LaTeX": ["raised", "math", "tnote"],
    "Word": ["raised", "styled"],
    "PDF": ["raised"],
}
UNSEEN = {
    "Excel": ["struck"],
    "Markdown": ["struck"],
    "HTML": ["struck", "hidden"],
    "LaTeX": ["struck", "hidden"],
    "Word": ["struck", "hidden", "deleted"],
    "PDF": ["struck", "covered"],
}
SIGNS = {
    "HTML": ["equation", "image"],
    "Word": ["equation", "symbol", "image"],
    "PDF": ["symbol", "drawing"],
}


def blemished(dice, tables, truth, medium):
    """The document's tables, with blemishes in the one that is to be read."""
    at = next(at for at, table in enumerate(tables) if _having(table, "name"))
    table = tables[at]
    (name,), figures = _having(table, "name"), _having(table, "figure")
    labels = _having(table, "label")[: len(truth.tops) + 1]
    if labels[-1].text.startswith("≥") and medium in SIGNS and dice.sometimes(0.8):
        labels[-1].runs = [(dice.pick(SIGNS[medium]), "≥"), ("plain", labels[-1].text[1:])]
    if dice.sometimes(0.2):
        labels[-1].runs.append(("plain", mark := dice.pick("†ᵃ*")))
        table.notes.append(f"{mark} Self-reported.")
    elif dice.sometimes():
        _footnote(dice, table, dice.pick(dice.pick([labels, figures])), medium)
    if medium in UNSEEN and dice.sometimes(0.25):
        dice.pick(figures).runs.insert(0, (dice.pick(UNSEEN[medium]), str(dice.integers(10, 99))))
    if dice.sometimes(0.25):
        cut = dice.pick([space.start() for space in re.finditer(" ", name.text)])
        name.runs = [("plain", name.text[:cut]), ("break", "\n"), ("plain", name.text[cut + 1 :])]
    if medium in ("Word", "PDF") and len(table.body) > 2 and dice.sometimes(0.25):
        return tables[:at] + _run_on(dice, table, medium) + tables[at + 1 :]
    return tables


def _having(table, role):
    return [cell for row in table.rows for cell in row if cell.role == role]


def _footnote(dice, table, cell, medium):
    """A numeric mark, after a label or after a cell's first figure."""
    number, effect = dice.pick(SUPERSCRIPTS), dice.pick(["plain", *MARKS.get(medium, []) * 3])
    mark = (effect, SUPERSCRIPTS[number] if effect == "plain" else number)
    if cell.role == "figure":
        first, space, rest = cell.text.partition(" ")
        cell.runs = [("plain", first), mark, *[("plain", space + rest)] * bool(rest)]
    else:
        cell.runs.append(mark)
    table.notes.append(f"{SUPERSCRIPTS[number]} Includes interviews by telephone.")


def _run_on(dice, table, medium):
    """The table's two parts. The second repeats the heading if it has a caption, and in Word."""
    cut = dice.pick([at for at in range(1, len(table.body)) if len(table.body[at - 1]) > 1])
    above = f"{table.above[:8]} (continued)" if table.above and dice.sometimes(0.6) else ""
    head = table.head if above or medium == "Word" or dice.sometimes(0.5) else []
    rest = Table(head, table.rows[len(table.head) + cut :], above, table.below, table.notes, True)
    return [Table(table.head, table.body[:cut], table.above), rest]
