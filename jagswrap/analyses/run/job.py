"""Check a user's model, data and settings, and make a job of them."""

import dataclasses
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jagswrap.analyses.run.assumptions import Assumptions
from jagswrap.analyses.run.options import SampleOptions
from jagswrap.core.errors import JagswrapError, refusal
from jagswrap.core.messages import Message
from jagswrap.core.options.declare import names_in
from jagswrap.core.options.values import NodePairs
from jagswrap.inputs.model_data.model_text import ModelText, read_model
from jagswrap.inputs.model_data.reader import ValueReader
from jagswrap.sampling.job import Job, Values, seeded, stream
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

_ELEMENT = re.compile(r"[A-Za-z][A-Za-z0-9._]*(?:\[(?:,|[1-9]\d*(?::[1-9]\d*)?(?=[,\]]))*\])?")


class UserJob(NamedTuple):
    case: str
    job: Job
    assumed: Assumptions
    messages: list[Message]


def user_job(options: SampleOptions, sampler: Sampler) -> UserJob:
    source = read_model(options.model)
    pointwise = _pairs(options.log_likelihood), _pairs(options.predictive)
    nodes = [node for pairs in pointwise for node in pairs.values()]
    monitor, dic = _monitor(options, source, nodes)
    modules = _modules(options, source, monitor, dic)
    reader = ValueReader(source, monitor)
    given = options.data if isinstance(options.data, list | tuple) else [options.data]
    data = reader.data([*reader.appended("data"), *given])
    if absent := [name for name in names_in(source.listed.get("data")) if name not in data]:
        raise refusal("run.data-tag", model=source.name, names=absent)
    model = source
    if split := source.split_random_data():
        block, model = split
        data |= _drawn_data(block, data, modules, sampler)
        data = {name: value for name, value in data.items() if name in model.words}
        reader.say("run.data-drawn-once")
    inits = _inits(options, reader, sampler)
    if options.spread_starts:
        drawn = _prior_starts(model, data, modules, len(inits), sampler)
        inits = [start | chosen for start, chosen in zip(drawn, inits, strict=True)]
    if len(inits) > 1 and len({_start_of(start) for start in inits}) == 1:
        reader.say("run.same-starts")
    dims, coords = _labels(options, reader)
    job = Job(
        model=model.text,
        model_name=model.name,
        source=None if model is source else source.text,
        data=data,
        inits=inits,
        monitor=monitor,
        adapt=sampler.adapt,
        iterations=math.ceil(sampler.iterations / options.thin) * options.thin,
        burn_in=options.burn_in,
        thin=options.thin,
        modules=modules,
        dims=dims,
        coords=coords,
    )
    unlisted = tuple(node for node in nodes if node not in names_in(options.monitor))
    observed = (_observed(pairs, job) for pairs in pointwise)
    assumed = Assumptions(*observed, dic=dic, unlisted=unlisted if nodes else None)
    return UserJob(Path(model.name).stem, job, assumed, reader.messages)


def _pairs(given: NodePairs | None) -> dict[str, str]:
    """Observed variable to node. A node named alone is paired with a blank."""
    if isinstance(given, Mapping):
        return dict(given)
    entries = (entry.rpartition("=") for entry in names_in(given))
    return {name.strip(): node.strip() for name, _, node in entries}


def _observed(pairs: dict[str, str], job: Job) -> dict[str, str]:
    observed = [name for name in ModelText(job.model).defined("~") if name in job.data]
    if list(pairs) == [""] and len(observed) == 1:
        return {observed[0]: pairs[""]}
    for name, node in pairs.items():
        if name not in job.data:
            raise refusal("run.observed-needed", node=node, observed=observed)
    return pairs


def _monitor(options: SampleOptions, source: ModelText, also: list[str]) -> tuple[list[str], bool]:
    """The variables to record, and whether DIC is wanted, as a runjags file may also say."""
    monitor, dic = names_in(options.monitor) or names_in(source.listed.get("monitor")), options.dic
    if options.monitor is None and "dic" in monitor and "dic" not in source.words:
        dic = True
        monitor.remove("dic")
    monitor = names_in([*monitor, *also, *(["deviance"] if dic else [])])
    monitor = [name.replace(" ", "") for name in monitor]
    if not monitor:
        raise refusal("run.monitor-needed")
    for name in monitor:
        if not _ELEMENT.fullmatch(name):
            raise refusal("run.monitor-unreadable", name=name)
        if name.partition("[")[0] in ("chain", "draw"):
            raise refusal("run.monitor-reserved", name=name)
    return monitor, bool(dic)


def _modules(options: SampleOptions, source: ModelText, monitor: list[str], dic: bool) -> list[str]:
    listed = [re.sub(r"\W+on\)?$", "", name) for name in names_in(source.listed.get("modules"))]
    modules = names_in([*names_in(options.modules), *(n for n in listed if not n.endswith("off"))])
    for module in modules:
        if not re.fullmatch(r"\w+", module, re.ASCII):
            raise refusal("run.not-a-module", name=module)
    if "deviance" in monitor and "deviance" not in source.defined():
        return names_in([*modules, "dic"])
    if "deviance" in monitor and (dic or "dic" in modules):
        raise refusal("run.own-deviance", model=source.name)
    return modules


def _labels(options: SampleOptions, reader: ValueReader) -> tuple[dict[str, Any], dict[str, Any]]:
    """The names of the monitored nodes' dimensions, and the labels along them."""
    own_dims, own_coords = options.dims or {}, options.coords or {}
    nodes = {entry.partition("[")[0] for entry in reader.monitored}
    if stray := sorted(set(own_dims) - nodes):
        raise refusal("run.dims-unmonitored", name=stray[0])
    dims = reader.dims | {node: names_in(names) for node, names in own_dims.items()}
    dims = {node: names for node, names in dims.items() if node in nodes and names}
    for node, names in dims.items():
        if len(set(names) - {"chain", "draw", *nodes}) < len(names) or "/" in str(names):
            raise refusal("run.dims-clash", node=node, names=names)
    used = {dim for names in dims.values() for dim in names}
    if stray := sorted(set(own_coords) - used):
        raise refusal("run.coords-unnamed", name=stray[0])
    coords = reader.coords | {dim: list(labels) for dim, labels in own_coords.items()}
    return dims, {dim: _storable(labels) for dim, labels in coords.items() if dim in used}


def _inits(options: SampleOptions, reader: ValueReader, sampler: Sampler) -> list[Values]:
    given = reader.appended("inits") if options.inits is None else options.inits
    if options.inits is None and not given and "inits" in reader.model.listed:
        reader.say("run.inits-tag")
    sets = reader.inits([given(n) for n in range(sampler.chains)] if callable(given) else given)
    if len(sets) == 1:
        sets *= sampler.chains
    elif "chains" in options.given() and len(sets) != sampler.chains:
        raise refusal("run.inits-count", sets=len(sets), chains=sampler.chains)
    inits = [seeded(start, stream(sampler.seed, f"own/{n}")) for n, start in enumerate(sets)]
    starts = {
        (one[".RNG.name"], one[".RNG.state" if ".RNG.state" in one else ".RNG.seed"].tobytes())
        for one in inits
    }
    if len(starts) < len(inits):
        reader.say("run.shared-seed")
    return inits


def _start_of(inits: Values) -> tuple[tuple[str, bytes], ...]:
    return tuple((name, v.tobytes()) for name, v in sorted(inits.items()) if name[0] != ".")


def _storable(labels: list[Any]) -> list[Any]:
    array = np.asarray(labels)
    return array.tolist() if array.dtype.kind in "iuf" else [str(label) for label in labels]


def _one_step(
    model: ModelText, data: Values, modules: list[str], chains: int, key: str, sampler: Sampler
) -> Fit:
    inits = [seeded({}, stream(sampler.seed, f"{key}/{n}")) for n in range(chains)]
    data = {name: value for name, value in data.items() if name in model.words}
    job = Job(model.text, model.name, data, inits, model.defined(), 0, 1, modules=modules)
    return dataclasses.replace(sampler, progress=None).run({key: job})[key]


def _drawn_data(block: ModelText, data: Values, modules: list[str], sampler: Sampler) -> Values:
    """JAGS would draw these anew for each chain, from a generator that no seed controls."""
    draws = _one_step(block, data, modules, 1, "data block", sampler).posterior
    return {str(name): np.atleast_1d(node.to_numpy()[0, 0]) for name, node in draws.items()}


def _prior_starts(
    model: ModelText, data: Values, modules: list[str], chains: int, sampler: Sampler
) -> list[Values]:
    observed = set(model.defined("~")) & set(data)
    hidden = {name: np.full_like(v, np.nan) if name in observed else v for name, v in data.items()}
    # Half of the draws from the usual dgamma(0.001, 0.001) are exactly zero.
    vague = r"(dgamma\s*\(\s*(?:0?\.0\d*|1(?:\.0)?[eE]-\d+)\s*,[^()]*\))(?!\s*[TI]\s*\()"
    text = re.sub(vague, r"\1 T(0.001,)", model.text)
    try:
        fit = _one_step(ModelText(text, model.name), hidden, modules, chains, "prior", sampler)
    except JagswrapError as error:
        raise refusal("run.no-prior-starts", cause=error.message) from None
    return [
        {name: value for name, value in state.items() if name not in observed and name[0] != "."}
        for state in fit.run.states
    ]
