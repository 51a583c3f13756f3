"""Methods that are fit to paste into a paper, and a supplement that has the detail.

An analysis's template describes a list of steps of its kind, and a single command is a list of one.
paper.jinja puts those descriptions among what all analyses share.
"""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.wording import FILTERS, capitalised, listed
from jagswrap.report.methods import phrases, references
from jagswrap.report.methods.step import Step
from jagswrap.report.page import Section
from jagswrap.report.terms import DURATION_DISTRIBUTIONS
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT

type Macro = Callable[[Step], str]

_CELL = "\ufdd0"  # begins each cell of a row; Unicode keeps it out of all text


@dataclass
class Methods(Section):
    steps: Sequence[Step] = ()  # for a study to describe with its others


def _lines(text: str) -> list[str]:
    """Each is a sentence or a row. An indented line runs on."""
    joined = re.sub(r"\s*\n +| {2,}", " ", text)
    return [line.strip() for line in joined.split("\n") if line.strip()]


def _row(*cells: object) -> str:
    return "".join(_CELL + " ".join(str(cell).split()) for cell in cells)


def _named(steps: Sequence[Step]) -> str:
    return listed(step.name for step in steps)


def _each(steps: Sequence[Step], caller: Macro, among: Sequence[Step] = ()) -> str:
    """Every line once. One that is not true of all the steps, or all `among`, says whose it is."""
    owners: dict[str, list[Step]] = {}
    numbered = ((at, line, step) for step in steps for at, line in enumerate(_lines(caller(step))))
    # The steps' sentences take turns, but each step's rows stay together.
    for _, line, step in sorted(numbered, key=lambda one: 0 if _CELL in one[1] else one[0]):
        owners.setdefault(line, []).append(step)
    lines = []
    for line, own in owners.items():
        is_shared = len(own) >= len(among or steps)
        if line.startswith(_CELL):
            lines.append(_row("All" if is_shared else capitalised(_named(own))) + line)
        else:
            lines.append(line if is_shared else f"For {_named(own)}, {line[0].lower()}{line[1:]}")
    return "\n".join(lines) + "\n"


def _per(steps: Sequence[Step], phrase: Macro) -> str:
    """The phrase that all the steps share, or else each one with its steps."""
    owners: dict[str, list[Step]] = {}
    for step in steps:
        owners.setdefault(" ".join(phrase(step).split()), []).append(step)
    if len(owners) == 1:
        return next(iter(owners))
    return listed(f"{words} for {_named(own)}" for words, own in owners.items())


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[2]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= FILTERS | phrases.FILTERS | {"named": _named, "capitalised": capitalised}
    environment.globals |= {
        "schema": schema,
        "cite": references,
        "DURATIONS": DURATION_DISTRIBUTIONS,
    }
    environment.globals |= {"each": _each, "per": _per, "row": _row}
    environment.globals |= {"LEAST_ESS": LEAST_ESS, "MOST_RHAT": MOST_RHAT}
    return environment


def macros_of(template: str) -> Any:
    """`template` is a path within the package."""
    return _environment().get_template(template).module


def _section(title: str, text: str) -> Section:
    """The first row, if there are any, has the titles of a table's columns."""
    blocks = [_lines(block) for block in re.split(r"(?m)^¶$", text)]
    prose = [
        " ".join(dict.fromkeys(line for line in block if _CELL not in line)) for block in blocks
    ]
    rows = [line.split(_CELL)[1:] for block in blocks for line in block if _CELL in line]
    table = pd.DataFrame(rows[1:], columns=rows[0]) if rows[1:] else None
    if table is not None:
        table = table.loc[:, ~table.isin(["", "All"]).all()]
    return Section(title, [paragraph for paragraph in prose if paragraph], table)


def _references(sections: Sequence[Section], sources: Sequence[str]) -> list[str]:
    text = " ".join(str(paragraph) for section in sections for paragraph in section.text)
    return [*(work.full for work in references.REFERENCES if work.is_cited_in(text)), *sources]


def described(findings: Findings, steps: Sequence[Step], sources: Sequence[str] = ()) -> Methods:
    """`findings` is the study, or the one step. `sources` are the user's own citations."""
    templates = dict.fromkeys(step.template for step in steps)
    kinds = [(macros_of(name), [s for s in steps if s.template == name]) for name in templates]
    paper = macros_of("report/methods/paper.jinja")
    main = _section("Methods", paper.methods(findings, steps, kinds))
    _, *parts = re.split(r"(?m)^§ (.*)$", paper.supplement(findings, steps, kinds))
    sections = map(_section, parts[::2], parts[1::2])
    supplement = [one for one in sections if one.text or one.table is not None]
    cited, also = _references([main], sources), _references(supplement, sources)
    text = [*main.text, *(["References", *cited] if cited else [])]
    supplement += [Section("References", also)] if also else []
    return Methods(main.title, text, supplement=supplement, steps=steps)


def step_of(findings: Findings, template: str = "methods.jinja", **more: Any) -> Step:
    """`template` is in the analysis's own folder, and reads `more` as attributes of the step."""
    folder = analysis_of(findings.kind).folder.removeprefix("jagswrap.").replace(".", "/")
    path = f"{folder}/{template}"
    return Step(findings, path, macros_of(path).topic, more)


def methods(findings: Findings, template: str = "methods.jinja", **more: Any) -> Methods:
    return described(findings, [step_of(findings, template, **more)])


def works_cited(methods: Section) -> list[references.Reference]:
    """In the methods or their supplement."""
    lists = [text for section in (methods, *methods.supplement) for text in section.text]
    return [work for work in references.REFERENCES if work.full in lists]
