"""The tables of a LaTeX file. No command is run; unknown ones have no effect."""

import itertools
import re

from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.documents.spanned import Cell, laid_out
from jagswrap.inputs.files.documents.visible import JOINT, raised, unseen

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"  # with braces three deep
_BEGIN = re.compile(
    rf"\\begin\{{(?:tabular|longtable|tabular[x*]\}}\{{[^{{}}]*)\}}(?:\[\w\])?\s*{_GROUP}"
)
# A cell of several lines is a table of one column within it, or one of these commands.
_LINES_OF_A_CELL = re.compile(
    r"\\begin\{tabular\}(?:\[\w\])?\{(?:@\{\})?[lcr](?:@\{\})?\}([^&]{0,500}?)\\end\{tabular\}"
    rf"|\\(?:makecell|shortstack|thead)(?:\[\w+\])?{_GROUP}"
)
_END = re.compile(r"\\end\{(?:tabular[x*]?|longtable)\}")
_RULES = (
    r"\\(?:\w*rule|[hc]line|addlinespace|end(?:first)?head)(?:\[[^]]*\]|\(\w*\))?(?:\{\d+-\d+\})?"
)
_SIGNS = {
    r"\\geq{0,2}(?:slant)?\b": "≥",
    r"\\leq{0,2}(?:slant)?\b": "≤",
    r"\\pm\b": "±",
    r"\\(?:text)?d?dag(?:ger)?\b": "†",
    r"\\ast\b": "*",
    r"\\textless\b": "<",
    r"\\textgreater\b": ">",
    r"---?": "–",
    r"\\,|~|\\ ": " ",
    r"(?:\\textsuperscript|\\tnote|\^)\{([^{}]*)\}|\^([\w†*])|\\footnotemark\[(\w+)\]": raised(
        r"\1\2\3"
    ),
    rf"\\(?:[hv]?phantom|sout|st|cancel|(?:table)?footnote){_GROUP}": unseen(r"\1"),
    r"\\(?:[hv]space\*?|label|cite\w*|\w+color)\{[^{}]*\}|\\multirow\{[^{}]*\}\{[^{}]*\}": "",
    r"\\[a-zA-Z]+\*?": JOINT,
    r"(?<!\\)[{}$]": "",
    r"\\(?=\W)": "",
}


def is_latex(text: str) -> bool:
    return bool(_BEGIN.search(text))


def _plain(text: str) -> str:
    for form, sign in _SIGNS.items():
        text = re.sub(form, sign, text)
    return " ".join(text.split())


def _cell(text: str) -> Cell:
    if spanning := re.search(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}{_GROUP}", text):
        return Cell(_plain(spanning[3]), max(1, int(spanning[1])))
    return Cell(_plain(text))


def read_latex(text: str) -> list[Cells]:
    tables, text = [], re.sub(r"(?<!\\)%.*", "", text)
    text = _LINES_OF_A_CELL.sub(lambda cell: (cell[1] or cell[2] or "").replace("\\\\", " "), text)
    for part, after in itertools.pairwise(_END.split(text)):
        if not (begin := _BEGIN.search(part)):
            continue
        captions = re.findall(rf"\\caption{_GROUP}", part.rpartition(r"\begin{table")[2])
        rest = after.partition(r"\end{table}")[0] if r"\begin{table" in part else ""
        captions = captions or re.findall(rf"\\caption{_GROUP}", rest)[:1]
        notes = re.findall(r"\\item(?:\[(.{1,20}?)\])?([^\n]*)", rest)
        body = re.sub(rf"{_RULES}|\\caption{_GROUP}", "", part[begin.end() :])
        lines = re.split(r"\\\\(?:\[[^]]*\])?|\\tabularnewline", body)
        rows = [list(map(_cell, re.split(r"(?<!\\)&", line))) for line in lines if line.strip()]
        footnotes = "\n".join(f"{raised(_plain(mark))} {_plain(note)}" for mark, note in notes)
        tables.append(laid_out(rows, _plain(captions[-1]) if captions else "", footnotes))
    return tables
