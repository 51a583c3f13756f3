"""Find the missing values of the data that stopped JAGS from compiling a model."""

import re

import numpy as np

from jagswrap.core.wording import abridged
from jagswrap.sampling.job import Job

MOST_NAMED = 5
_NAME = r"(?<![\w.])[A-Za-z][\w.]*"
_INDEX = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"


def _elements(name: str, values: np.ndarray) -> list[str]:
    if values.size == 1:
        return [name] if np.isnan(values).all() else []
    return [f"{name}[{','.join(map(str, at + 1))}]" for at in np.argwhere(np.isnan(values))]


def missing_in(text: str, job: Job) -> list[str]:
    """The missing elements to which the text may refer. A literal index refers to just one."""
    indices: dict[str, set[str]] = {}
    for name, index in re.findall(rf"({_NAME})(?=\s*({_INDEX})?)", re.sub("#.*", "", text)):
        indices.setdefault(name, set()).add(index.replace(" ", ""))
    found = []
    for name in (name for name in indices if name in job.data):
        is_literal = all(re.fullmatch(r"\[\d+(?:,\d+)*\]", index) for index in indices[name])
        found += [
            element
            for element in _elements(name, np.asarray(job.data[name]))
            if not is_literal or element == name or element.removeprefix(name) in indices[name]
        ]
    return found


def undefined(elements: list[str], job: Job) -> list[str]:
    """Without those of variables that the model defines, whose missing values JAGS estimates."""
    left = rf"({_NAME})\s*(?:{_INDEX})?\s*\)?\s*(?:~|<-|=(?!=))"
    defined = set(re.findall(left, re.sub("#.*", "", job.model)))
    return [element for element in elements if element.partition("[")[0] not in defined]


def are_missing(elements: list[str]) -> str:
    verb = "is" if len(elements) == 1 else "are"
    return f"{abridged(elements, MOST_NAMED)} {verb} missing (NA) in the data"
