"""Print a known, simulated table in a random mix of the layouts that journals use."""

import csv
import html
import io
from dataclasses import dataclass

import numpy as np

LABELS = {
    "en": (
        ["0-{top}", "≤{top}", "<{next}", "{top} or less"],
        ["{low}–{top}", "{low} to {top}"],
        ["{low}+", "≥ {low}", "{low} or more", ">{before}"],
    ),
    "fr": (["Moins de {next}"], ["{low} à {top}"], ["{low} et plus", "Plus de {before}"]),
    "es": (["Hasta {top}"], ["De {low} a {top}"], ["{low} o más"]),
    "pt": (["Até {top}"], ["{low} a {top}"], ["{low} ou mais"]),
}
VARIABLES = {
    "en": {
        "Time in the trade (months)": "months",
        "Years selling sex": "years",
        "Partners in the past 12 months": None,
    },
    "fr": {"Ancienneté (mois)": "months"},
    "es": {"Años en el oficio": "years"},
    "pt": {"Parceiros nos últimos 6 meses": None},
}
MISSING = {"en": "Don't know", "fr": "Manquant", "es": "No responde", "pt": "Ignorado"}
STYLES = {
    "n (%)": [("n (%)", "{n} ({p})")],
    "signed": [("", "{n} ({p}%)")],
    "% (n)": [("% (n)", "{p} ({n})")],
    "n/N": [("n/N (%)", "{n}/{size} ({p})")],
    "apart": [("n", "{n}"), ("%", "{p}")],
    "counts": [("n", "{n}")],
    "bare": [("%", "{p}")],
    "weighted": [("Unweighted n (%)", "{n} ({p})"), ("Weighted %", "{w}")],
}


@dataclass
class Truth:
    variable: str
    unit: str | None
    tops: list[int]
    groups: list[tuple[str, np.ndarray, int]]  # name, shares, size


def printed(random):
    """The file's text and its truth."""

    def pick(choices):
        return list(choices)[random.integers(len(choices))]

    def sometimes(chance=0.4):
        return random.random() < chance

    language = pick(["en", "en", "en", "fr", "es", "pt"])
    variable = pick(VARIABLES[language])
    tops = np.cumsum(random.integers(2, 7, random.integers(1, 5))).tolist()
    first, middle, last = map(pick, LABELS[language])
    forms = [first, *[middle] * (len(tops) - 1), last]
    labels = [
        form.format(before=before, low=before + 1, top=top, next=top + 1)
        for form, before, top in zip(forms, [-1, *tops], [*tops, 0], strict=True)
    ]
    medium = pick(["csv", "semicolon", "tsv", "markdown", "html", "pasted"])
    style, mark = pick(STYLES), pick([".", ".", ",", "·"])
    names = ["Harbour", "Market", "Uplands"][: random.integers(1, 4)]
    across = medium != "pasted" and style in ("n (%)", "bare", "signed") and sometimes()
    has_missing = style in ("n (%)", "apart", "counts") and sometimes(0.3)
    truth = Truth(variable, VARIABLES[language][variable], tops, [])

    def cells(counts, size, weighted=None):
        def figure(share):
            return f"{100 * share:.1f}".replace(".", mark)

        weighted = counts / size if weighted is None else weighted
        return [
            [
                form.format(n=n, size=size, p=figure(n / size), w=figure(w))
                for _, form in STYLES[style]
            ]
            for n, w in zip(counts, weighted, strict=True)
        ]

    columns, sizes = [], []
    for name in names:
        counts = 5 + random.multinomial(
            random.integers(150, 2500), random.dirichlet([4] * len(labels))
        )
        size, shares = int(counts.sum()), counts / counts.sum()
        if style == "weighted":
            shares = shares * random.uniform(0.7, 1.4, len(shares))
            shares /= shares.sum()
        truth.groups.append((name, shares, size))
        if has_missing:
            counts = np.append(counts, random.integers(1, 20))
        columns.append(cells(counts, int(counts.sum()), None if has_missing else shares))
        sizes.append(int(counts.sum()))
    labels += [MISSING[language]] * has_missing
    if sometimes(0.3):
        labels[-1] += pick(["†", "ᵃ", "*"])

    if across:
        rows = [["", variable] + [None] * (len(labels) - 1), ["Site", *labels, "Number"]]
        for name, column, size in zip(names, columns, sizes, strict=True):
            rows.append([name, *(own[0] for own in column), str(size)])
    else:
        width, has_p = len(STYLES[style]), len(names) > 1 and sometimes()
        titles = [
            f"{name} (N={size})" if style == "bare" or sometimes(0) else name
            for name, size in zip(names, sizes, strict=True)
        ]
        roles = [role for role, _ in STYLES[style]]
        place = pick(["header", "sub-heading", "column"])
        stub = {
            "header": [variable],
            "sub-heading": ["Characteristic"],
            "column": ["Variable", "Category"],
        }[place]
        if sometimes(0.5):
            rows = [[*stub, *(f"{title} {role}".strip() for title in titles for role in roles)]]
        else:
            rows = [[*stub, *(cell for title in titles for cell in [title] + [None] * (width - 1))]]
            rows.append([""] * len(stub) + roles * len(names))
        rows[0] += ["p-value"] * has_p

        def block(heading, own_labels, own_columns):
            if place == "sub-heading":
                rows.append([heading])
            for at, label in enumerate(own_labels):
                lead = [heading if at == 0 else ""] if place == "column" else []
                values = [cell for column in own_columns for cell in column[at]]
                rows.append([*lead, label, *values, *(["0.03"] if has_p and at == 0 else [])])

        def other(heading, own_labels):
            splits = [np.array([size // 3, size - size // 3]) for size in sizes]
            block(heading, own_labels, [cells(own, own.sum()) for own in splits])

        if place != "header" and sometimes():
            other("Age", ["18-24", "25+"])
        block(variable, labels, columns)
        if place != "header" and sometimes():
            other("Schooling", ["Primary", "Secondary"])
    if sometimes():
        rows.insert(0, ["Table 1. Simulated participants aged 18-49 years"])
    if sometimes():
        rows.append(["† Self-reported."])
    return _as_text(rows, medium), truth


def _as_text(rows, medium):
    """None continues a merged cell."""
    if medium == "html":
        lines = []
        for row in rows:
            starts = [at for at, cell in enumerate(row) if cell is not None]
            spans = np.diff([*starts, len(row)])
            tags = (
                f'<td colspan="{n}">{html.escape(row[at])}</td>'
                for at, n in zip(starts, spans, strict=True)
            )
            lines.append(f"<tr>{''.join(tags)}</tr>")
        return f"<table>{''.join(lines)}</table>"
    rows = [[cell or "" for cell in row] for row in rows]
    if medium == "pasted":
        return "\n".join(" ".join(filter(None, row)) for row in rows)
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    if medium == "markdown":
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
    text = io.StringIO()
    csv.writer(text, delimiter={"csv": ",", "semicolon": ";", "tsv": "\t"}[medium]).writerows(rows)
    return text.getvalue()
