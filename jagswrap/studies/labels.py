"""What a paper calls each step of a study."""

import re
from collections.abc import Sequence
from dataclasses import replace

from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.wording import capitalised
from jagswrap.methods.quantities.typed import years_of
from jagswrap.report.headline import Line
from jagswrap.studies.draft import title_of
from jagswrap.studies.options import PARAMETERS

OF_NO_STEP = "Other inputs to the model"


def _words(text: str) -> str:
    return " ".join(re.split(r"[-_\s]+", text)).strip() or text


def label_of(name: str, step: Findings) -> str:
    """With the year, if the step has only one."""
    label, years = step.origin.label or _default(name, step), years_of(step.given.get("year"))
    return f"{label}, {years[0]}" if len(years) == 1 and years[0] not in label else label


def _default(name: str, step: Findings) -> str:
    """The step "new", which reads "New clients in the past month", is "New clients"."""
    title = title_of(step.as_read[0]) if step.as_read and "variable" in step.as_read[0] else ""
    says_more = f" {_words(name).casefold()} " in f" {_words(title).casefold()} "
    return capitalised(title if says_more and title != "step" else _words(name))


def labels_of(study: Findings) -> dict[str, str]:
    """By the steps' names. Where two would be alike, each has its name too."""
    steps = {name: step for name, step in study.steps.items() if name != PARAMETERS}
    labels = {name: label_of(name, step) for name, step in steps.items()}
    given = list(labels.values())
    return {
        name: f"{label} ({name})" if given.count(label) > 1 else label
        for name, label in labels.items()
    }


def under_headings(study: Findings, lines: Sequence[Line]) -> list[Line]:
    """In the order of the file, but with each heading's rows together."""
    steps = {name: step for name, step in study.steps.items() if name != PARAMETERS}
    headings = {
        name: step.origin.heading or analysis_of(step.kind).heading for name, step in steps.items()
    }
    order, names = [*dict.fromkeys(headings.values()), OF_NO_STEP], [*steps, ""]
    of_steps = (next((one for one in line.about[:1] if one in steps), "") for line in lines)
    placed = [
        (replace(line, heading=headings.get(step, OF_NO_STEP)), step)
        for line, step in zip(lines, of_steps, strict=True)
    ]
    placed.sort(key=lambda one: (order.index(one[0].heading), names.index(one[1])))
    return [line for line, _ in placed]
