"""One section of methods for all the steps of a study. What several share is said once."""

from collections.abc import Iterator

from jagswrap.analyses.parameters.report.page import FOR_METHODS
from jagswrap.core.findings import Findings
from jagswrap.core.wording import listed
from jagswrap.report.methods import Paragraphs, paragraphs, sampling, section
from jagswrap.report.page import Section
from jagswrap.studies.options import PARAMETERS


def sources_of(findings: Findings) -> list[str]:
    """The user's own citations."""
    return list(dict.fromkeys(filter(None, (one.origin.source for one in findings.steps.values()))))


def _aims(steps: dict[str, Paragraphs]) -> Iterator[str]:
    """A step's first sentence says what it estimates, so it is never put in another's name."""
    by_aim: dict[str, list[str]] = {}
    for name, own in steps.items():
        by_aim.setdefault(own[0][0], []).append(f'"{name}"')
    for aim, names in by_aim.items():
        noun = "analyses" if len(names) > 1 else "analysis"
        yield f"In the {noun} named {listed(names)}, {aim[0].lower()}{aim[1:]}"


def _of_one_kind(steps: dict[str, Paragraphs]) -> Iterator[list[str]]:
    said = {name: [text for one in own for text in one][1:] for name, own in steps.items()}
    shared = set.intersection(*map(set, said.values()))
    first, *others = (
        [text for text in one if text in shared] for one in next(iter(steps.values()))
    )
    yield from ([*_aims(steps), *first], *others)
    for name, sentences in said.items():
        if own := [sentence for sentence in sentences if sentence not in shared]:
            yield [f'The following applies to the analysis named "{name}".', *own]


def methods(findings: Findings, of_steps: dict[str, Section]) -> Section:
    """`of_steps` has the section that each step would have by itself."""
    by_kind: dict[tuple[str, str], dict[str, Paragraphs]] = {}
    for name, own in of_steps.items():
        step, (first, *others) = findings.steps[name], own.sentences
        if source := step.origin.source:
            first = [*first, f"The source was {source.rstrip('.')}."]
        kind = step.kind, getattr(step.assumptions, "method", "")
        by_kind.setdefault(kind, {})[name] = [first, *others]
    handed = findings.steps.get(PARAMETERS)
    return section(
        [
            *(paragraph for steps in by_kind.values() for paragraph in _of_one_kind(steps)),
            *sampling(findings, {name: step for name, step in findings.steps.items() if step.runs}),
            *paragraphs("studies/methods.jinja", findings, handed=handed, **FOR_METHODS),
        ],
        sources=sources_of(findings),
    )
