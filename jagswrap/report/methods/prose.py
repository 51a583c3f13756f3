"""Sentences into a section of methods, and the phrases that every kind uses."""

from collections.abc import Sequence

from jagswrap.core.findings import Findings
from jagswrap.core.units import span_text
from jagswrap.core.wording import in_words, listed
from jagswrap.inputs.spans import parse_span
from jagswrap.report.methods.references import REFERENCES
from jagswrap.report.page import Section

# Sentences. One that does not apply to a run is empty, as in `"A sentence." * applies`.
type Paragraph = Sequence[str]


def section(*paragraphs: Paragraph) -> Section:
    """The paragraphs that have any text, and then the works that they cite."""
    said = [kept for sentences in paragraphs if (kept := list(filter(None, sentences)))]
    text = list(map(" ".join, said))
    cited = [work.full for work in REFERENCES if any(map(work.is_cited_in, text))]
    return Section("Methods", [*text, "References", *cited], sentences=said)


def with_jagswrap(findings: Findings) -> str:
    """For the first paragraph: `storage` knows a methods.txt of ours by these words."""
    return f"with jagswrap {findings.versions['jagswrap']}"


def span(typed: str) -> str:
    """A span as it was typed, such as 12m, in words."""
    return span_text(parse_span(typed, "a saved span", "years", zero=True))


def variables(columns: Sequence[str]) -> str:
    """The names of a user's columns, as near to prose as they can come."""
    names = [
        name.removeprefix("factor(").removesuffix(")") if name.startswith("factor(") else name
        for name in columns
    ]
    return listed([in_words(name).replace("`", "'") for name in names])
