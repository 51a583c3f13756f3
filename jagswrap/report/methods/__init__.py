"""The text of methods.txt, fit to paste into a paper: no flags, code names or file paths.

In a template, ¶ ends a paragraph. Each sentence starts a line, and is indented where it runs on, so
that a study can say once what its steps share.
"""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import jinja2

from jagswrap.core import schema
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.wording import FILTERS, in_words, listed
from jagswrap.report.methods import references
from jagswrap.report.page import Section

type Paragraphs = list[list[str]]  # of sentences


def _variables(columns: Sequence[str]) -> str:
    """The names of a user's columns, as near to prose as they can come."""
    names = (re.sub(r"^factor\((.*)\)$", r"\1", name) for name in columns)
    return listed(in_words(name).replace("`", "'") for name in names)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[2]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= FILTERS | {"variables": _variables}
    environment.globals |= {"schema": schema, "cite": references}
    return environment


def paragraphs(template: str, findings: Findings, **more: Any) -> Paragraphs:
    """`template` is a path within the package, such as report/methods/sampling.jinja."""
    parts = {name: getattr(findings, name) for name in ("origin", "design", "sampling")}
    parts |= {"findings": findings, "assumed": findings.assumptions}
    # `storage` knows a methods.txt of ours by these words, in its first paragraph.
    parts["with_jagswrap"] = f"with jagswrap {findings.versions['jagswrap']}"
    text = _environment().get_template(template).render(parts | more)
    blocks = (re.sub(r"\s*\n +| {2,}", " ", block).strip() for block in text.split("\n¶\n"))
    return [re.split(r"\s*\n", block) for block in blocks if block]


def section(
    own: Paragraphs, closing: Iterable[list[str]] = (), sources: Sequence[str] = ()
) -> Section:
    """The paragraphs, and then the works that they cite, and the user's own `sources`."""
    text = [" ".join(sentences) for sentences in (*own, *closing) if sentences]
    cited = [work.full for work in references.REFERENCES if any(map(work.is_cited_in, text))]
    listing = ["References", *cited, *sources] if cited or sources else []
    return Section("Methods", [*text, *listing], sentences=own)


def methods(findings: Findings, template: str = "methods.jinja", **more: Any) -> Section:
    """From a template in the analysis's own folder, and then how JAGS was run, if it was."""
    folder = analysis_of(findings.kind).folder.removeprefix("jagswrap.").replace(".", "/")
    own = paragraphs(f"{folder}/{template}", findings, **more)
    return section(own, sampling(findings, {"": findings} if findings.runs else {}))


def sampling(findings: Findings, fitted: dict[str, Findings]) -> Paragraphs:
    """`fitted` holds the findings themselves, or a study's steps by their names."""
    from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT

    limits = {"least_ess": LEAST_ESS, "most_rhat": MOST_RHAT}
    return (
        paragraphs("report/methods/sampling.jinja", findings, fitted=fitted, **limits)
        if fitted
        else []
    )
