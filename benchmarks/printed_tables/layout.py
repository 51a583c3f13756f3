"""Lay out a table in a random mix of the ways that journals use."""

from dataclasses import dataclass, field

import numpy as np

from benchmarks.printed_tables.truth import OUTCOME, STYLES

MISSING = {"en": "Don't know", "fr": "Manquant", "es": "No responde", "pt": "Ignorado"}


@dataclass
class Cell:
    text: str = ""
    role: str = ""  # "name", "label" or "figure", in the variable that is to be read
    span: int = 1
    runs: list[tuple[str, str]] = field(init=False)  # each an effect and its text

    def __post_init__(self):
        self.runs = [("plain", self.text)]

    def written(self, effects, escape=str):
        return "".join(effects[effect].format(escape(text)) for effect, text in self.runs)


@dataclass
class Table:
    head: list[list[Cell]]
    body: list[list[Cell]]
    above: str = ""  # the caption is here or below
    below: str = ""
    notes: list[str] = field(default_factory=list)
    starts_page: bool = False

    @property
    def width(self):
        return max(sum(cell.span for cell in row) for row in self.head + self.body)

    @property
    def rows(self):
        """Every row, filled to the full width."""
        rows, width = self.head + self.body, self.width
        return [row + [Cell()] * (width - sum(cell.span for cell in row)) for row in rows]

    @property
    def after(self):
        return [line for line in [self.below, *self.notes] if line]


def placed(row):
    """Each cell with its first column."""
    return [(sum(cell.span for cell in row[:at]), cell) for at, cell in enumerate(row)]


def cells(*texts, role="", span=1):
    return [Cell(str(text), role, span) for text in texts]


def document(dice, truth, may_turn):
    """The table, which may have a second one before or after it."""
    variable, point = truth.variable, dice.pick([".", ".", ",", "·"])
    forms = dice.integers(60, size=3)
    forms = [forms[0], *[forms[1]] * (len(truth.tops) - 1), forms[2]]
    labels = [own[at % len(own)] for own, at in zip(truth.spellings(), forms, strict=True)]
    counts = truth.counts
    if truth.style in ("n (%)", "apart", "counts") and dice.sometimes(0.3):
        counts = np.column_stack([counts, dice.integers(1, 20, len(counts))])
        labels.append(MISSING[variable.language])
    is_across = may_turn and truth.style in ("n (%)", "percentages", "signed") and dice.sometimes()
    table = (_across if is_across else _down)(dice, truth, labels, counts, point)

    captioned = [(table, variable.caption or "Simulated participants aged 18-49 years")]
    if dice.sometimes(0.3):
        body = [cells("0-1", 70), cells("2-3", 45), cells("4+", 25)]
        caption = dice.pick(["Years away from home", "Days away from home in the past 3 months"])
        captioned.insert(dice.integers(2), (Table([cells("Time away", "n")], body), caption))
    if variable.caption or len(captioned) > 1 or dice.sometimes():
        side = dice.pick(["above", "above", "below"])
        for number, (own, caption) in enumerate(captioned, 1):
            setattr(own, side, f"Table {number}. {caption}")
    return [own for own, _ in captioned]


def _figures(truth, counts, point, weighted=None):
    """The cells' texts, by group, category and column."""

    def texts(group, at):
        n, size = counts[group, at], counts[group].sum()
        shares = {"p": n / size, "r": n / counts[:, at].sum()}
        shares["w"] = n / size if weighted is None else weighted[group, at]
        percents = {key: f"{100 * one:.1f}".replace(".", point) for key, one in shares.items()}
        return [form.format(n=n, size=size, **percents) for _, form in STYLES[truth.style]]

    return np.array([[texts(g, at) for at in range(counts.shape[1])] for g in range(len(counts))])


def _across(dice, truth, labels, counts, point):
    variable, has_n = truth.variable, truth.style == "percentages" or dice.sometimes(0.6)
    head = [[Cell(), Cell(variable.name, "name", len(labels))]]
    if variable.sub_heading:
        head.append([Cell(), Cell(variable.sub_heading, span=len(labels))])
    head.append(cells("Site") + cells(*labels, role="label") + cells("Number") * has_n)
    groups = zip(truth.names, _figures(truth, counts, point), counts.sum(1), strict=True)
    body = [
        cells(name) + cells(*figures.flat, role="figure") + cells(size) * has_n
        for name, figures, size in groups
    ]
    return Table(head, body)


def _down(dice, truth, labels, counts, point):
    variable, sizes = truth.variable, counts.sum(1)
    check = "N" if truth.style == "percentages" else dice.pick(["N", "total", None])
    place = dice.pick(["header", "sub-heading", "column"])
    has_p = len(sizes) > 1 and dice.sometimes()
    name = Cell(variable.name, "name")
    stubs = {"sub-heading": cells("Characteristic"), "column": cells("Variable", "Category")}
    head = _head(dice, truth, stubs.get(place, [name]), sizes if check == "N" else None, has_p)

    def block(headings, own_labels, own_counts, weighted=None):
        figures = _figures(truth, own_counts, point, weighted)
        rows = [
            cells(label, role="label") + cells(*figures[:, at].flat, role="figure")
            for at, label in enumerate(own_labels)
        ]
        rows[0] += cells("0.03") * has_p
        if check == "total":
            rows.append(cells("Total", *_figures(truth, sizes[:, None], point).flat))
        if place == "column":
            *headings, lead = headings
            rows = [[Cell() if at else lead, *row] for at, row in enumerate(rows)]
        return [[heading] for heading in headings] + rows

    def other(heading, *own_labels):
        if place == "header" or not dice.sometimes():
            return []
        first = dice.binomial(sizes, 0.35)
        rows = block(cells(heading), own_labels, np.column_stack([first, sizes - first]))
        return [cells(*(cell.text for cell in row)) for row in rows]

    headings = [name] * (place != "header") + cells(*filter(None, [variable.sub_heading]))
    own = block(headings, labels, counts, truth.shares if truth.style == "weighted" else None)
    body = other("Age", "18-24", "25+") + own + other("Schooling", "Primary", "Secondary")
    return Table(head, body)


def _head(dice, truth, stub, sizes, has_p):
    roles, titles = [role for role, _ in STYLES[truth.style]], truth.names
    if sizes is not None:
        titles = [f"{name} (N={size})" for name, size in zip(titles, sizes, strict=True)]
    blank = [Cell()] * len(stub)
    if not any(roles) or dice.sometimes(0.5):
        rows = [stub + cells(*(f"{title} {role}".strip() for title in titles for role in roles))]
    else:
        rows = [stub + cells(*titles, span=len(roles)), blank + cells(*roles * len(titles))]
    rows[0] += cells("p-value") * has_p
    if truth.style == "row percentages":
        rows.insert(0, blank + cells(OUTCOME, span=2))
    return rows
