"""Turn JAGS's error messages into ones that name the place, the cause and the fix."""

import difflib
import math
import re
import signal

import numpy as np

from jagswrap.core.errors import InputError, JagswrapError, MissingToolError, SamplingError
from jagswrap.sampling.engines.missing import are_missing, missing_in, undefined
from jagswrap.sampling.job import PROGRAM, ChainTask, Job, Values

_KILLED = -9  # the status of a process that POSIX ended outright, as it does when memory runs out
_NODE_CAUSES = {
    "inconsistent with": (
        "Its value is impossible under its distribution. Look for data outside the range (a "
        "negative or fractional count, more successes than trials), or give --inits that make "
        "the value possible."
    ),
    "Invalid parent values": (
        "A parameter of its distribution is out of range, such as a negative precision or a "
        "probability above 1. Check the data and priors that feed it, or give --inits."
    ),
    "Slicer stuck": (
        "The sampler reached a value of infinite density, usually exactly 0 or 1 under a beta or "
        "gamma with a shape below 1. Truncate the node, as in T(0.001, 0.999), or keep the shape "
        "at 1 or more."
    ),
    "Cannot set value of non-variable node": "It is data or is computed. Drop it from --inits.",
    "Cannot overwrite value of observed node": "It is observed. Make its starting value NA.",
}
_COMPILE_CAUSES = {
    "Index out of range": "Check that the loop's bound matches the length of the data.",
    "out of range": "Check the index against the size of the array.",
    "Attempt to redefine": "A node is defined twice. Inside a loop it needs the loop's index.",
    "Unknown distribution": "Check the spelling, or load its module with --modules.",
    "Unknown function": "Check the spelling, or load its module with --modules.",
    "Dimension mismatch": "Check the shape of the data and starting values against the model.",
    "Unable to resolve": "Something that it depends on is missing from the data, or is NA.",
    "Cannot evaluate": "Loop bounds and indices must come from the data.",
}


def explain(stage: str, message: str, task: ChainTask) -> JagswrapError:
    job = task.job
    said = _tidy(message)
    if stage == "missing":
        return MissingToolError(message)
    if stage == "engine":
        return MissingToolError(
            f"{task.engine} could not start: {said}\nRun `jagswrap doctor` for the fix."
        )
    if stage == "death":
        status, _, output = message.partition(" ")
        return explain_death(int(status), output, task)
    if stage == "module":
        return InputError(
            f"The JAGS modules {', '.join(job.modules)} could not all be loaded. "
            "JAGS comes with glm, dic, mix, msm and lecuyer."
        )
    if stage == "monitor":
        node, *variables = message.split()
        return InputError(
            f'{job.model_name} has no variable "{node}" to monitor.{_suggest(node, variables)} '
            f"Its variables are {', '.join(variables)}."
        )
    if stage == "range":
        return InputError(f"{job.model_name}: {message}")
    if stage == "memory":
        width, most_values = map(float, message.split())
        return _too_large(job, width, most_values)
    kind = InputError if stage == "compile" else SamplingError
    if node_error := re.search(r"Error in node (\S+) (.*)", said):
        return kind(_node_message(node_error[1], node_error[2], task))
    return kind(_compile_message(said, job))


def explain_death(status: int, output: str, task: ChainTask) -> SamplingError:
    if status == _KILLED:
        cause = "was killed, perhaps for lack of memory. Try fewer --jobs or a larger --thin."
    else:
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        said = output.strip().splitlines()
        last_words = f" Its last words: {said[-1][-300:]}" if said else ""
        cause = f"crashed ({how}). Run `jagswrap doctor`, or try another --engine.{last_words}"
    return SamplingError(f"{task.job.model_name}, chain {task.chain + 1}: JAGS {cause}")


def _tidy(message: str) -> str:
    message = re.sub(r"^Error in (?!node).*? : ", "", message.strip(), flags=re.DOTALL)
    return " ".join(message.replace("RUNTIME ERROR:", "").split())


def _suggest(name: str, known: list[str]) -> str:
    by_lower = {other.lower(): other for other in known if other != name}
    close = difflib.get_close_matches(name.lower(), by_lower, n=1)
    return f' Did you mean "{by_lower[close[0]]}"?' if close else ""


def _too_large(job: Job, width: float, most_values: float) -> InputError:
    gigabytes = width * job.draws * len(job.inits) * 8 / 1e9
    thin = math.ceil(job.iterations / max(1, int(0.9 * most_values / width)))
    return InputError(
        f"The draws of {job.model_name} would take {gigabytes:,.1f} GB, too much for the free "
        f"memory. Use --thin {thin}, fewer --iterations, or monitor fewer variables."
    )


def _place(job: Job, line: int | None) -> tuple[str, str]:
    """The file and line for the start of a message, and the line's text for its end."""
    lines = job.model.rstrip().splitlines()
    if line is None or not lines:
        return job.model_name, ""
    line = min(line, len(lines))
    return f"{job.model_name}, line {line}", f"\n  {line} | {lines[line - 1].strip()}"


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


def _node_message(node: str, said: str, task: ChainTask) -> str:
    job = task.job
    name = re.escape(node.partition("[")[0])
    place, text = _place(job, _first_line(job, rf"(?<![\w.]){name}(\[.*\])?\)?\s*(~|<-)"))
    known = ""
    if (value := _value(node, job.data)) is not None:
        known = f" (value {value:.15g} in the data)"
    elif (value := _value(node, job.inits[task.chain])) is not None:
        known = f" (starting value {value:g})"
    cause = next((fix for key, fix in _NODE_CAUSES.items() if key in said), "")
    if task.engine == PROGRAM and "inconsistent" in said and ".RNG.state" in job.inits[task.chain]:
        cause = (
            "JAGS's own program saves a chain's last values to six digits, and once rounded they "
            "make this one impossible. Start anew with more --iterations, or use another --engine."
        )
    return f"{place}: node {node}{known}: {said.rstrip('.')}. {cause}".rstrip() + text


def _compile_message(said: str, job: Job) -> str:
    numbered = re.search(r"line (\d+)", said)
    line = int(numbered[1]) if numbered else None
    if unknown := re.search(r"Unknown variable ([\w.]+)", said):
        name = unknown[1]
        place, text = _place(job, line or _first_line(job, rf"\b{re.escape(name)}\b"))
        return (
            f'{place}: unknown variable "{name}".{_suggest(name, list(job.data))} '
            f"Add it to the data, or define it in the model.{text}"
        )
    place, text = _place(job, line)
    if "syntax error" in said:
        near = re.search(r'near "(.+)"', said)
        where = f'near "{near[1]}"' if near else "at the end"
        return (
            f"{place}: syntax error {where}. Look for a missing bracket, comma or operator "
            f"here or on the line before.{text}"
        )
    said = re.sub(r"Compilation error on line \d+\. ", "", said).rstrip(".")
    if needed := _needed_but_missing(said, text, job):
        return (
            f"{place}: {are_missing(needed)}, but the model needs a value there. Supply it, leave "
            f"out that record, or give it a distribution so that JAGS estimates it.{text}"
        )
    cause = next((fix for key, fix in _COMPILE_CAUSES.items() if key in said), "")
    # JAGS blames a later line, or a cycle, for a missing value inside a sum or a product.
    may_be_missing = re.search("Cannot evaluate|Unable to resolve|directed cycle", said)
    if may_be_missing and (suspects := undefined(missing_in(job.model, job), job)):
        cause = f"The cause may be that {are_missing(suspects)}. {cause}"
    return f"{place}: {said}. {cause}".rstrip() + text


def _needed_but_missing(said: str, line_text: str, job: Job) -> list[str]:
    if listed := re.search(r"Unable to resolve the following parameters:(.*) Either", said):
        return missing_in(re.sub(r"\(line \d+\)", "", listed[1]), job)
    return undefined(missing_in(line_text, job), job) if "Cannot evaluate" in said else []
