"""One section of methods for all the steps of a study."""

from dataclasses import replace

from jagswrap.analyses.parameters.report.page import FOR_METHODS
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.report.methods import Methods, described, step_of
from jagswrap.report.methods.phrases import in_sentence
from jagswrap.report.page import Section
from jagswrap.studies.labels import labels_of
from jagswrap.studies.options import PARAMETERS

_ORDER = (None, "estimated", "assumed", "derived")  # fits come first


def sources_of(findings: Findings) -> list[str]:
    """The user's own citations."""
    return list(dict.fromkeys(filter(None, (one.origin.source for one in findings.steps.values()))))


def methods(findings: Findings, of_steps: dict[str, Section]) -> Section:
    """`of_steps` has the section that each step would have by itself, if it has a page."""
    labels, alone = labels_of(findings), {}
    for name in labels:
        own = of_steps.get(name)
        alone[name] = own.steps[0] if isinstance(own, Methods) else step_of(findings.steps[name])
        alone[name] = replace(alone[name], more={**alone[name].more, "key": name})
    topics = [step.name for step in alone.values()]
    # A label that is no more than a step's name is used only where the topic would be ambiguous.
    steps = [
        replace(step, name=in_sentence(labels[name]), is_labelled=True)
        if step.origin.label
        or len(labels[name]) > len(name)
        or topics.count(step.name) > 1
        or analysis_of(step.findings.kind).own_name
        else step
        for name, step in alone.items()
    ]
    steps.sort(key=lambda step: _ORDER.index(analysis_of(step.findings.kind).own_name))
    if handed := findings.steps.get(PARAMETERS):
        steps.append(step_of(handed, **FOR_METHODS))
    return described(findings, steps, sources_of(findings))
