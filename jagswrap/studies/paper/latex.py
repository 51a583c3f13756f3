"""The parameter table as LaTeX, and the references as BibTeX."""

import re
from collections.abc import Iterable, Mapping

from jagswrap.report.answer import Answer
from jagswrap.report.methods.references import Reference

_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "#$%&"},
    "_": r"\_\allowbreak{}",
    # BibTeX counts braces even after a backslash.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # or it could be taken for an option of the line break before it
    "*": "{*}",
    "@": "{@}",
    "–": "--",
    "−": "$-$",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}
# An article's page is narrow, so nearly every cell wraps.
_WIDTHS = {
    "Parameter": 24,
    "Estimate": 13,
    "Unit": 15,
    "Name": 17,
    "Basis": 15,
    "Distribution": 17,
    "Source": 17,
}


def escaped(text: str) -> str:
    printable = re.sub(r"[\x00-\x20\x7f-\x9f]+", " ", text)
    return "".join(_ESCAPES.get(letter, letter) for letter in printable)


def _raised(marks: str) -> str:
    return rf"\textsuperscript{{{marks}}}" if marks else ""


def table_in_latex(shown: Answer, caption: str) -> str:
    def row(cells: Iterable[str], marks: str = "") -> str:
        first, *others = (
            re.sub(r"[a-z][(.]", r"\g<0>\\allowbreak{}", escaped(one)) for one in cells
        )
        return " & ".join([f"{first} {_raised(marks)}".rstrip(), *others]) + r" \\"

    def under(heading: str, cells: Iterable[str], marks: str) -> str:
        above = rf"\multicolumn{{{table.shape[1]}}}{{l}}{{\textbf{{{escaped(heading)}}}}} \\*"
        return f"{above}\n{row(cells, marks)}" if heading else row(cells, marks)

    table = shown.table
    notes = (
        rf"\multicolumn{{{table.shape[1]}}}{{p{{\dimexpr\linewidth-2\tabcolsep}}}}"
        rf"{{{_raised(mark)}{escaped(text)}}} \\"
        for mark, text, _ in shown.footnotes
    )
    widths = [_WIDTHS.get(title, 12) for title in table.columns]
    shares = (rf"\dimexpr{width / sum(widths):.3f}\linewidth-2\tabcolsep" for width in widths)
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{share}}}" for share in shares)
    lines = [
        r"% Needs \usepackage{array,booktabs,longtable}. Then: \input{parameters.tex}",
        r"{\scriptsize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{longtable}}{{{columns}}}",
        rf"\caption{{{escaped(caption)}}}\label{{tab:parameters}} \\",
        *(r"\toprule", row(table.columns), r"\midrule", r"\endfirsthead"),
        *(r"\toprule", row(table.columns), r"\midrule", r"\endhead"),
        *map(under, shown.headings, table.itertuples(index=False), shown.marks),
        r"\bottomrule",
        *notes,
        r"\end{longtable}}",
    ]
    return "\n".join(lines) + "\n"


def _entry(kind: str, key: str, fields: Mapping[str, object]) -> str:
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{kind}{{{key},\n{lines}}}\n"


def _of_reference(work: Reference) -> str:
    initials = (author.rpartition(" ")[2] for author in work.authors.split(", "))
    dotted = (re.sub(r"(\w)", r"\1. ", letters).replace(" -", "-").strip() for letters in initials)
    names = (
        f"{surname}, {letters}" for surname, letters in zip(work.surnames, dotted, strict=True)
    )
    fields = {
        "author": f"{{{escaped(work.authors)}}}" if work.body else " and ".join(names),
        "title": f"{{{escaped(work.title)}}}",
        "journal" if work.volume else "howpublished": escaped(work.venue),
        "year": work.year,
        "volume": work.volume,
        "pages": escaped(work.pages),
        "doi": work.doi,
    }
    return _entry(
        "article" if work.volume else "misc", f"{work.surnames[0].lower()}{work.year}", fields
    )


def bibtex(works: Iterable[Reference], sources: Iterable[str]) -> str:
    """A user's citation is free text, so it is kept whole as a note."""
    own = (
        _entry("misc", f"source{at}", {"key": f"source{at}", "note": escaped(source)})
        for at, source in enumerate(sources, start=1)
    )
    return "\n".join([*map(_of_reference, works), *own])
