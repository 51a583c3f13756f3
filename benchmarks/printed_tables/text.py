"""Writers for the formats that are text."""

import base64
import csv
import functools
import html
import io

from matplotlib.mathtext import math_to_image

PLAIN = {"plain": "{}", "break": "\n"}
MARKDOWN = {"plain": "{}", "break": "<br>", "raised": "<sup>{}</sup>"}
MARKDOWN |= {"link": "[[{0}]](#note{0})", "struck": "~~{}~~"}
HTML = {
    "plain": "{}",
    "break": "<br>",
    "raised": "<sup>{}</sup>",
    "styled": '<span style="vertical-align: super; font-size: 70%">{}</span>',
    "link": '<a class="footnote-ref" href="#fn{0}">{0}</a>',
    "struck": "<del>{}</del>",
    "hidden": '<span style="display: none">{}</span>',
    "equation": "<math><mo>&ge;</mo></math>",
}
HTML_HEAD = """<!DOCTYPE html><html><head><meta charset="utf-8">
<style>.footnote-ref { vertical-align: super; font-size: 70% }</style></head><body>"""
LATEX = {
    "plain": "{}",
    "break": r"\\",
    "raised": r"\textsuperscript{{{}}}",
    "math": "$^{{{}}}$",
    "tnote": r"\tnote{{{}}}",
    "struck": r"\sout{{{}}}",
    "hidden": r"\phantom{{{}}}",
}
LATEX_SIGNS = str.maketrans(
    {"%": r"\%", "–": "--", "≥": r"$\geq$", "≤": r"$\leq$", "<": "$<$", ">": "$>$"}
    | {"†": r"$^\dagger$", "ᵃ": "$^a$"}
)
LATEX_HEAD = r"""\documentclass{article}
\usepackage[a3paper,landscape]{geometry}
\usepackage{threeparttable,ulem}
\begin{document}"""


@functools.cache
def sign_image():
    math_to_image(r"$\geq$", image := io.BytesIO(), dpi=300, format="png")
    return image.getvalue()


def _save(lines, path):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _spread(row, effects):
    """A row's texts, with a merged cell in its first column."""
    return [text for cell in row for text in [cell.written(effects), *[""] * (cell.span - 1)]]


def _grid(tables):
    rows = []
    for table in tables:
        rows += [[table.above]] * bool(table.above) + [_spread(row, PLAIN) for row in table.rows]
        rows += [[line] for line in table.after] + [[]]
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows[:-1]]


def delimited(delimiter):
    def write(tables, path):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(_grid(tables))

    return write


def pasted(tables, path):
    _save([" ".join(filter(None, row)) for row in _grid(tables)], path)


def markdown(tables, path):
    parts = []
    for table in tables:
        lines = [f"| {' | '.join(_spread(row, MARKDOWN))} |" for row in table.rows]
        lines.insert(1, "|" + "---|" * table.width)
        parts += [table.above, "\n".join(lines), *(one.replace("*", r"\*") for one in table.after)]
    _save([f"{part}\n" for part in parts if part], path)


def web_page(tables, path):
    source = f"data:image/png;base64,{base64.b64encode(sign_image()).decode()}"
    effects, lines = HTML | {"image": f'<img src="{source}" height="12" alt="≥">'}, [HTML_HEAD]
    for table in tables:
        lines += ["<table>", *[f"<caption>{table.above}</caption>"] * bool(table.above)]
        for at, row in enumerate(table.rows):
            tag = "th" if at < len(table.head) else "td"
            texts = [(cell.span, cell.written(effects, html.escape)) for cell in row]
            own = "".join(f'<{tag} colspan="{span}">{text}</{tag}>' for span, text in texts)
            lines.append(f"<tr>{own}</tr>".replace(' colspan="1"', ""))
        lines += ["</table>", *(f"<p>{line}</p>" for line in table.after)]
    _save([*lines, "</body></html>"], path)


def latex(tables, path):
    def written(cell):
        text = cell.written(LATEX, lambda text: text.translate(LATEX_SIGNS))
        text = (
            rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{text}\end{{tabular}}" if r"\\" in text else text
        )
        return rf"\multicolumn{{{cell.span}}}{{c}}{{{text}}}" if cell.span > 1 else text

    def caption(text):
        return [rf"\caption{{{text.partition('. ')[2]}}}"] * bool(text)

    lines = [LATEX_HEAD]
    for table in tables:
        rows = [" & ".join(map(written, row)) + r" \\" for row in table.rows]
        rows.insert(len(table.head), r"\hline")
        notes = [rf"\item {note.translate(LATEX_SIGNS)}" for note in table.notes]
        lines += [r"\begin{table}\begin{threeparttable}", *caption(table.above)]
        lines += [rf"\begin{{tabular}}{{{'l' * table.width}}}", *rows, r"\end{tabular}"]
        lines += [r"\begin{tablenotes}", *notes, r"\end{tablenotes}"] * bool(notes)
        lines += [*caption(table.below), r"\end{threeparttable}\end{table}"]
    _save([*lines, r"\end{document}"], path)
