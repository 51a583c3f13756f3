"""Turn JAGS's error messages into ones that name the place, the cause and the fix."""

import difflib
import math
import re
import signal
from typing import Any

import numpy as np

from jagswrap.core.errors import InputError, JagswrapError, MissingToolError, SamplingError, refusal
from jagswrap.core.messages import Message, message
from jagswrap.sampling.job import PROGRAM, ChainTask, Job, Values

_KILLED = -9  # the status of a process that POSIX ended outright, as it does when memory runs out
_NAME = r"(?<![\w.])[A-Za-z][\w.]*"
_INDEX = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
# By JAGS's own words
_NODE_FIXES = {
    "inconsistent with": "sampling.impossible-value",
    "Invalid parent values": "sampling.invalid-parent",
    "Slicer stuck": "sampling.infinite-density",
    "Cannot set value of non-variable node": "sampling.not-random",
    "Cannot overwrite value of observed node": "sampling.observed",
}
_OTHER_FIXES = {
    "Index out of range": "sampling.check-loop",
    "out of range": "sampling.check-index",
    "Attempt to redefine": "sampling.defined-twice",
    "Unknown distribution": "sampling.check-module",
    "Unknown function": "sampling.check-module",
    "Dimension mismatch": "sampling.check-shape",
    "Unable to resolve": "sampling.unresolved",
    "Cannot evaluate": "sampling.bounds-from-data",
}


def closest(name: str, known: list[str]) -> str | None:
    by_lower = {other.lower(): other for other in known if other != name}
    close = difflib.get_close_matches(name.lower(), by_lower, n=1)
    return by_lower[close[0]] if close else None


def explain(stage: str, output: str, task: ChainTask) -> JagswrapError:
    job = task.job
    output = re.sub(r"^Error in (?!node).*? : ", "", output.strip(), flags=re.DOTALL)
    output = " ".join(output.replace("RUNTIME ERROR:", "").split())
    if stage == "engine":
        return MissingToolError(message("sampling.cannot-start", engine=task.engine, cause=output))
    if stage == "module":
        return refusal("sampling.modules", modules=job.modules)
    of_node = re.search(r"Error in node (\S+) (.*)", output)
    line, fault = _node_fault(of_node[1], of_node[2], task) if of_node else _fault(output, job)
    said = message("sampling.in-model", model=job.model_name, fault=fault, **_quoted(job, line))
    return InputError(said) if stage == "compile" else SamplingError(said)


def explain_death(status: int, output: str, task: ChainTask) -> SamplingError:
    where = {"model": task.job.model_name, "chain": task.chain + 1}
    if status == _KILLED:
        return SamplingError(message("sampling.killed", **where))
    how = {"status": status, "signal": signal.strsignal(-status) if status < 0 else None}
    last_line = output.strip().rpartition("\n")[2][-300:]
    return SamplingError(message("sampling.crashed", **where, **how, output=last_line))


def _quoted(job: Job, line: int | None) -> dict[str, Any]:
    lines = job.model.rstrip().splitlines()
    line = min(line or 0, len(lines))
    return {"line": line or None, "code": lines[line - 1].strip() if line else ""}


def _first_line(job: Job, pattern: str) -> int | None:
    for number, line in enumerate(job.model.splitlines(), start=1):
        if re.search(pattern, line.partition("#")[0]):
            return number
    return None


def _value(node: str, values: Values) -> float | None:
    name, _, index = node.rstrip("]").partition("[")
    try:
        position = tuple(int(part) - 1 for part in index.split(",")) if index else ()
        value = float(np.asarray(values[name])[position].item())
    except (KeyError, IndexError, ValueError):
        return None
    return None if math.isnan(value) else value


def _node_fault(node: str, output: str, task: ChainTask) -> tuple[int | None, Message]:
    job, inits = task.job, task.job.inits[task.chain]
    name = re.escape(node.partition("[")[0])
    line = _first_line(job, rf"(?<![\w.]){name}(\[.*\])?\)?\s*(~|<-)")
    fix = next((message(id) for words, id in _NODE_FIXES.items() if words in output), None)
    if task.engine == PROGRAM and "inconsistent" in output and ".RNG.state" in inits:
        fix = message("sampling.rounded-state")
    known = {"datum": _value(node, job.data), "start": _value(node, inits)}
    return line, message("sampling.node", node=node, output=output.rstrip("."), fix=fix, **known)


def _fault(output: str, job: Job) -> tuple[int | None, Message]:
    numbered = re.search(r"line (\d+)", output)
    line = int(numbered[1]) if numbered else None
    if unknown := re.search(r"Unknown variable ([\w.]+)", output):
        name, close = unknown[1], closest(unknown[1], list(job.data))
        line = line or _first_line(job, rf"\b{re.escape(name)}\b")
        return line, message("sampling.unknown-variable", name=name, close=close)
    if "syntax error" in output:
        near = re.search(r'near "(.+)"', output)
        return line, message("sampling.syntax", near=near and near[1])
    output = re.sub(r"Compilation error on line \d+\. ", "", output).rstrip(".")
    if needed := _needed_but_missing(output, _quoted(job, line)["code"], job):
        return line, message("sampling.value-needed", names=needed)
    fix = next((message(id) for words, id in _OTHER_FIXES.items() if words in output), None)
    # JAGS blames a later line, or a cycle, for a missing value inside a sum or a product.
    may_be_missing = re.search("Cannot evaluate|Unable to resolve|directed cycle", output)
    suspects = _undefined(_missing_in(job.model, job), job) if may_be_missing else []
    return line, message("sampling.other-fault", output=output, names=suspects, fix=fix)


def _needed_but_missing(output: str, code: str, job: Job) -> list[str]:
    if listed := re.search(r"Unable to resolve the following parameters:(.*) Either", output):
        return _missing_in(re.sub(r"\(line \d+\)", "", listed[1]), job)
    return _undefined(_missing_in(code, job), job) if "Cannot evaluate" in output else []


def _elements(name: str, values: np.ndarray) -> list[str]:
    if values.size == 1:
        return [name] if np.isnan(values).all() else []
    return [f"{name}[{','.join(map(str, at + 1))}]" for at in np.argwhere(np.isnan(values))]


def _missing_in(text: str, job: Job) -> list[str]:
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


def _undefined(elements: list[str], job: Job) -> list[str]:
    """Without those of variables that the model defines, whose missing values JAGS estimates."""
    left = rf"({_NAME})\s*(?:{_INDEX})?\s*\)?\s*(?:~|<-|=(?!=))"
    defined = set(re.findall(left, re.sub("#.*", "", job.model)))
    return [element for element in elements if element.partition("[")[0] not in defined]
