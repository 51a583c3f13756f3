"""The simulated table: what a person who reads the page would take from it."""

from dataclasses import dataclass

import numpy as np

# The spellings of the first category, of those in the middle, and of the last.
LABELS = {
    "en": (
        ["0-{top}", "≤{top}", "<{next}", "{top} or less"],
        ["{low}–{top}", "{low} to {top}"],
        ["{low}+", "≥ {low}", "≥{low}", "{low} or more", ">{before}"],
    ),
    "fr": (["Moins de {next}"], ["{low} à {top}"], ["{low} et plus", "Plus de {before}", "≥{low}"]),
    "es": (["Hasta {top}"], ["De {low} a {top}"], ["{low} o más", "≥{low}"]),
    "pt": (["Até {top}"], ["{low} a {top}"], ["{low} ou mais", "≥{low}"]),
}
# Each group's columns, as a heading and a cell: p is a column percentage, and r a row percentage.
STYLES = {
    "n (%)": [("n (%)", "{n} ({p})")],
    "signed": [("", "{n} ({p}%)")],
    "% (n)": [("% (n)", "{p} ({n})")],
    "n/N": [("n/N (%)", "{n}/{size} ({p})")],
    "apart": [("n", "{n}"), ("%", "{p}")],
    "counts": [("n", "{n}")],
    "bare counts": [("", "{n}")],
    "percentages": [("%", "{p}")],
    "row percentages": [("n (%)", "{n} ({r})")],
    "weighted": [("Unweighted n (%)", "{n} ({p})"), ("Weighted %", "{w}")],
}
OUTCOME = "Used a condom"  # the heading over No and Yes


@dataclass(frozen=True)
class Variable:
    name: str
    search: str  # what a user would give as --variable
    unit: str | None = None
    recall: str | None = None
    sub_heading: str = ""
    caption: str = ""
    language: str = "en"


VARIABLES = [
    Variable("Time in the trade (months)", "trade", "months"),
    Variable("Years selling sex", "selling", "years"),
    Variable("Time selling sex", "selling", "years", sub_heading="In years"),
    Variable("Duration of sex work", "duration", "months", caption="Months in sex work"),
    Variable("Duration of sex work", "duration", caption="Characteristics at month 6"),
    Variable("Partners in the past 12 months", "partners", recall="12 months"),
    Variable("Number of partners", "partners", recall="12 months", sub_heading="Past year"),
    Variable(
        "Number of partners", "partners", None, "6 months", caption="Sex in the past 6 months"
    ),
    Variable(
        "Weekly number of clients",
        "clients",
        recall="7 days",
        caption="Women who sold sex in the past 6 months",
    ),
    Variable("Ancienneté (mois)", "ancienneté", "months", language="fr"),
    Variable("Años en el oficio", "oficio", "years", language="es"),
    Variable("Parceiros nos últimos 6 meses", "parceiros", recall="6 months", language="pt"),
]


class Dice(np.random.Generator):
    def __init__(self, seed):
        super().__init__(np.random.PCG64(seed))

    def pick(self, choices):
        return list(choices)[self.integers(len(choices))]

    def sometimes(self, chance=0.4):
        return self.random() < chance


@dataclass
class Truth:
    variable: Variable
    style: str
    tops: list[int]  # of every category but the last, which is open
    names: list[str]
    counts: np.ndarray  # groups by categories
    shares: np.ndarray  # the same, weighted if the style is

    def spellings(self):
        """For each category, every label that gives its boundaries."""
        first, middle, last = LABELS[self.variable.language]
        places = [first, *[middle] * (len(self.tops) - 1), last]
        return [
            [form.format(before=before, low=before + 1, top=top, next=top + 1) for form in forms]
            for forms, before, top in zip(places, [-1, *self.tops], [*self.tops, 0], strict=True)
        ]


def simulated(dice):
    variable, style = dice.pick(VARIABLES), dice.pick(STYLES)
    tops = np.cumsum(dice.integers(2, 7, dice.integers(1, 5))).tolist()
    names = ["Harbour", "Market", "Uplands"][: dice.integers(1 + (style == "bare counts"), 4)]
    if style == "row percentages":
        names = ["No", "Yes"]
    sizes, width = dice.integers(150, 2500, len(names)), len(tops) + 1
    if style == "bare counts" and dice.sometimes():
        sizes[dice.integers(len(names))] = dice.integers(98, 103)
    counts = 5 + dice.multinomial(sizes - 5 * width, dice.dirichlet([4] * width, len(names)))
    weights = counts * (dice.uniform(0.7, 1.4, counts.shape) if style == "weighted" else 1)
    return Truth(variable, style, tops, names, counts, weights / weights.sum(1, keepdims=True))
