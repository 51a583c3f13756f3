"""A study file for the variables that were found in a document, for its user to complete."""

import json
import re
from pathlib import Path
from typing import Any

from jagswrap.core.analysis import (
    from_tables,
)
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.inputs.vocabulary import CAPTION, unmarked
from jagswrap.storage.ownership import name_from
from jagswrap.storage.writing import safe_names
from jagswrap.studies.draft_dhs import Recode, for_stisim
from jagswrap.studies.options import PARAMETERS

type Tables = list[dict[str, Any]]  # of one variable, group by group

LONGEST_TITLE = 32
_OPENING = """\
# Fill in the blanks, delete the steps that you do not need, and then run: jagswrap study {name}
# A key that is left blank counts as not given.
title = ""
source = ""  # the citation for the parameter table; a step may give its own
"""
_CLOSING = """\
[parameters]
target = "compartments"  # or "stisim", "epimodel" or "emod"
"""


def in_toml(text: object) -> str:
    """JSON's escapes are TOML's too."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _comment(text: str) -> str:
    return "# " + re.sub(r"[\x00-\x20\x7f]+", " ", unmarked(text))[:200]


def kind_of(table: dict[str, Any], is_alone: bool) -> str | None:
    return next((kind for kind, one in from_tables().items() if one.suits(table, is_alone)), None)


def title_of(table: dict[str, Any]) -> str:
    """The variable's first words, up to its recall period or its unit."""
    words = re.sub(r"(?i)^(?:number|no\.?) of ", "", table["variable"] or "")
    begins_a_period = r" (?:during|over|per|last|past) | in (?=.*(?:day|week|month|year|life))"
    words = re.split(rf"(?i)[(,]|{begins_a_period}", words)[0]
    return words[:LONGEST_TITLE] if re.search("[A-Za-z]", words) else "step"


def _place(table: dict[str, Any]) -> list[str]:
    number = CAPTION.match(table.get("caption", ""))
    keys = {
        "variable": table["variable"],
        "page": table.get("page"),
        "table_number": number and number[1],
    }
    return [f"{key} = {in_toml(value)}" for key, value in keys.items() if value]


def _step(kind: str, name: str, tables: Tables, path: str) -> str:
    first, groups = tables[0], [table["group"] for table in tables]
    lines = [_comment(first["caption"])] if first.get("caption") else []
    lines += [f"[{kind}.{name}]", f"table = {in_toml(path)}", *_place(first)]
    if len(groups) > 1:
        lines += ['group = ""  ' + _comment(f"choose one of: {'; '.join(map(str, groups))}")]
    if any(table["size"] is None for table in tables):
        lines += ['n = ""  # needed: the sample size, which is not printed']
    lines += from_tables()[kind].draft(first)
    return "\n".join(lines) + "\n"


def _of_recode(recode: Recode, source: Path) -> list[str]:
    sections = {
        name: [f"[{kind}.{name}]", *(f"{key} = {in_toml(value)}" for key, value in keys.items())]
        for kind, name, keys in recode.steps()
    }
    if not sections:
        raise refusal("studies.nothing-in-recode", file=source.name)
    if "partnerships" in sections:
        sections["partnerships"][-1] += (
            "  # assumed: a partnership has ended after so long without sex"
        )
    closing = [_CLOSING]
    if keys := for_stisim(sections):
        closing.append("# For STIsim, add these, and `fit = true` to any survival step.\n")
        closing += [f"# {line}\n" for line in keys]
    return [*("\n".join(lines) + "\n" for lines in sections.values()), "".join(closing)]


def draft_study(findings: Findings, path: Path) -> str:
    """`path` is where the study will be saved."""
    if not findings.sources:
        raise refusal("studies.draft-needs-file")
    source = findings.sources[0]
    relative = name_from(source, path.resolve().parent)
    opening = _OPENING.format(name=_comment(path.name)[2:])
    if columns := findings.given.get("dhs_columns"):
        return "\n".join([opening, *_of_recode(Recode(columns, relative), source)])
    variables: dict[tuple[Any, ...], Tables] = {}
    for table in findings.as_read:
        key = (table["variable"], table.get("page"), table.get("caption"))
        variables.setdefault(key, []).append(table)
    steps, others, names = [], [], [PARAMETERS]
    for tables in variables.values():
        if kind := kind_of(tables[0], len(variables) == 1):
            names += safe_names([title_of(tables[0])], names).values()
            steps.append(_step(kind, names[-1], tables, relative))
        else:
            others.append(_comment(f"  {tables[0]['variable']}").replace("# ", "#  ", 1))
    if not steps:
        raise refusal("studies.nothing-to-draft", file=source.name)
    unused = "\n".join(
        ["# These variables were left out, as they seem to be neither:", *others, ""]
    )
    return "\n".join([opening, *steps, _CLOSING, *([unused] if others else [])])
