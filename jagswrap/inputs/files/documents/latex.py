"""The tables of a LaTeX file. No command is run; unknown ones are dropped."""

import re

from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.documents.spanned import Cell, laid_out

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"  # with braces three deep
_BEGIN = re.compile(
    rf"\\begin\{{(?:tabular|longtable|tabular[x*]\}}\{{[^{{}}]*)\}}(?:\[\w\])?\s*{_GROUP}"
)
_END = re.compile(r"\\end\{(?:tabular[x*]?|longtable)\}")
_RULES = (
    r"\\(?:\w*rule|[hc]line|addlinespace|end(?:first)?head)(?:\[[^]]*\]|\(\w*\))?(?:\{\d+-\d+\})?"
)
_SIGNS = {
    r"\\geq?(?:slant)?\b": "≥",
    r"\\leq?(?:slant)?\b": "≤",
    r"\\pm\b": "±",
    r"\\textless\b": "<",
    r"\\textgreater\b": ">",
    r"---?": "–",
    r"\\,|~|\\ ": " ",
    r"(?:\\textsuperscript|\^)\{([^{}]*)\}|\^(\w)": r"^\1\2^",
    r"\\(?:[hv]space\*?|label|cite\w*|\w+color)\{[^{}]*\}|\\multirow\{[^{}]*\}\{[^{}]*\}": "",
    r"\\[a-zA-Z]+\*?|(?<!\\)[{}$]": "",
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
    tables = []
    for part in _END.split(re.sub(r"(?<!\\)%.*", "", text))[:-1]:
        if not (begin := _BEGIN.search(part)):
            continue
        captions = re.findall(rf"\\caption{_GROUP}", part.rpartition(r"\begin{table")[2])
        body = re.sub(rf"{_RULES}|\\caption{_GROUP}", "", part[begin.end() :])
        lines = re.split(r"\\\\(?:\[[^]]*\])?|\\tabularnewline", body)
        rows = [list(map(_cell, re.split(r"(?<!\\)&", line))) for line in lines if line.strip()]
        tables.append(laid_out(rows, _plain(captions[-1]) if captions else ""))
    return tables
