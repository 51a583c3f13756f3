"""What a paper calls each step of a study."""

import re

from jagswrap.core.findings import Findings
from jagswrap.core.wording import capitalised
from jagswrap.studies.draft import title_of
from jagswrap.studies.options import PARAMETERS


def _words(text: str) -> str:
    return " ".join(re.split(r"[-_\s]+", text)).strip() or text


def _default(name: str, step: Findings) -> str:
    """The step "new", which reads "New clients in the past month", is "New clients"."""
    title = title_of(step.as_read[0]) if step.as_read and "variable" in step.as_read[0] else ""
    says_more = f" {_words(name).casefold()} " in f" {_words(title).casefold()} "
    return capitalised(title if says_more and title != "step" else _words(name))


def labels_of(study: Findings) -> dict[str, str]:
    """By the steps' names. Where two would be alike, each has its name too."""
    steps = {name: step for name, step in study.steps.items() if name != PARAMETERS}
    labels = {name: step.origin.label or _default(name, step) for name, step in steps.items()}
    given = list(labels.values())
    return {
        name: f"{label} ({name})" if given.count(label) > 1 else label
        for name, label in labels.items()
    }
