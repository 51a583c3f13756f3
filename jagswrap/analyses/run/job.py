"""Check a user's model, data and settings, and make a job of them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from jagswrap.analyses.run.forward import drawn_data, prior_starts
from jagswrap.core.errors import InputError
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.model_data.model_text import ModelText, read_model
from jagswrap.inputs.model_data.reader import ValueReader
from jagswrap.sampling.job import Job, Values, seeded, stream
from jagswrap.sampling.runner import Sampler

_ELEMENT = re.compile(r"[A-Za-z][A-Za-z0-9._]*(?:\[(?:,|[1-9]\d*(?::[1-9]\d*)?(?=[,\]]))*\])?")


@dataclass
class UserModel:
    model: PathLike
    data: Any
    monitor: str | Sequence[str] | None
    inits: Any = None
    burn_in: int = 0
    thin: int = 1
    modules: str | Sequence[str] | None = None
    dims: Mapping[str, str | Sequence[str]] | None = None
    coords: Mapping[str, Sequence[Any]] | None = None
    spread_starts: bool = False
    dic: bool = False
    also: Sequence[str] = ()  # further nodes to record

    def job(self, sampler: Sampler, chains_given: bool) -> tuple[Job, ValueReader]:
        source = read_model(self.model)
        monitor, modules = self._monitor(source), self._modules(source)
        reader = ValueReader(source, monitor)
        if (
            "deviance" in source.defined()
            and "deviance" in monitor
            and (self.dic or "dic" in modules)
        ):
            raise InputError(
                f"{source.name} defines deviance, and so does the dic module. Rename yours."
            )
        if "deviance" in monitor and "deviance" not in source.defined() and "dic" not in modules:
            modules.append("dic")
        given = self.data if isinstance(self.data, list | tuple) else [self.data]
        data = reader.data([*reader.appended("data"), *given])
        if absent := [name for name in names_in(source.listed.get("data")) if name not in data]:
            raise InputError(
                f"{source.name} asks for {', '.join(absent)} with #data#. runjags takes those from "
                "R's workspace; here, give them with --data."
            )
        model = source
        if split := source.split_random_data():
            block, model = split
            data |= drawn_data(block, data, modules, sampler)
            data = {name: value for name, value in data.items() if name in model.words}
            reader.notes.append("The data block was drawn once, from the seed, for all chains.")
        inits = self._inits(reader, sampler, chains_given)
        if self.spread_starts:
            drawn = prior_starts(model, data, modules, len(inits), sampler)
            inits = [start | chosen for start, chosen in zip(drawn, inits, strict=True)]
        if len(inits) > 1 and len({_start_of(start) for start in inits}) == 1:
            reader.notes.append(
                "All chains start from the same values, so R-hat may miss a second mode. "
                "--spread-starts draws each chain's from the prior."
            )
        dims = reader.dims | {node: names_in(names) for node, names in (self.dims or {}).items()}
        coords = reader.coords | {dim: list(labels) for dim, labels in (self.coords or {}).items()}
        nodes = {entry.partition("[")[0] for entry in monitor}
        if stray := sorted(set(self.dims or {}) - nodes):
            raise InputError(
                f'--dims names "{stray[0]}", which is not monitored. Check the spelling.'
            )
        dims = {node: names for node, names in dims.items() if node in nodes and names}
        for node, names in dims.items():
            if (
                len(set(names)) < len(names)
                or {"chain", "draw", *nodes} & set(names)
                or "/" in str(names)
            ):
                raise InputError(
                    f"The dimensions of {node} ({', '.join(names)}) must differ from each other, "
                    'from "chain", "draw" and the monitored variables, and hold no "/".'
                )
        used = {dim for names in dims.values() for dim in names}
        if stray := sorted(set(self.coords or {}) - used):
            raise InputError(
                f'--coords labels "{stray[0]}", which --dims does not name. Add it there.'
            )
        job = Job(
            model=model.text,
            model_name=model.name,
            source=None if model is source else source.text,
            data=data,
            inits=inits,
            monitor=monitor,
            adapt=sampler.adapt,
            iterations=math.ceil(sampler.iterations / self.thin) * self.thin,
            burn_in=self.burn_in,
            thin=self.thin,
            modules=modules,
            dims=dims,
            coords={dim: _storable(labels) for dim, labels in coords.items() if dim in used},
        )
        return job, reader

    def _monitor(self, source: ModelText) -> list[str]:
        monitor = names_in(self.monitor) or names_in(source.listed.get("monitor"))
        if self.monitor is None and "dic" in monitor and "dic" not in source.words:
            self.dic = True
            monitor.remove("dic")
        monitor = names_in([*monitor, *self.also, *(["deviance"] if self.dic else [])])
        monitor = [name.replace(" ", "") for name in monitor]
        if not monitor:
            raise InputError("Name the variables to record, as in --monitor alpha,beta.")
        for name in monitor:
            if not _ELEMENT.fullmatch(name):
                raise InputError(f'Cannot monitor "{name}". Write it like rate or rate[2:3].')
            if name.partition("[")[0] in ("chain", "draw"):
                raise InputError(f'"{name}" is the name of a posterior dimension. Rename it.')
        return monitor

    def _modules(self, source: ModelText) -> list[str]:
        listed = [re.sub(r"\W+on\)?$", "", name) for name in names_in(source.listed.get("modules"))]
        modules = names_in([*names_in(self.modules), *(n for n in listed if not n.endswith("off"))])
        for module in modules:
            if not re.fullmatch(r"\w+", module, re.ASCII):
                raise InputError(f'"{module}" is not the name of a JAGS module, such as glm.')
        return modules

    def _inits(self, reader: ValueReader, sampler: Sampler, chains_given: bool) -> list[Values]:
        given = reader.appended("inits") if self.inits is None else self.inits
        if self.inits is None and not given and "inits" in reader.model.listed:
            reader.notes.append("#inits# names values in R's workspace. Give them with --inits.")
        sets = reader.inits([given(n) for n in range(sampler.chains)] if callable(given) else given)
        if len(sets) == 1:
            sets *= sampler.chains
        elif chains_given and len(sets) != sampler.chains:
            raise InputError(
                f"There are {len(sets)} sets of starting values for {sampler.chains} chains. "
                "Give one set, or one for each chain."
            )
        inits = [seeded(start, stream(sampler.seed, f"own/{n}")) for n, start in enumerate(sets)]
        starts = {
            (one[".RNG.name"], one[".RNG.state" if ".RNG.state" in one else ".RNG.seed"].tobytes())
            for one in inits
        }
        if len(starts) < len(inits):
            reader.warnings.append(
                "Chains share a .RNG.seed, so they are not independent and the diagnostics "
                "flatter them. Give each its own, or leave it out and use --seed."
            )
        return inits


def _start_of(inits: Values) -> tuple[tuple[str, bytes], ...]:
    return tuple((name, v.tobytes()) for name, v in sorted(inits.items()) if name[0] != ".")


def _storable(labels: list[Any]) -> list[Any]:
    array = np.asarray(labels)
    return array.tolist() if array.dtype.kind in "iuf" else [str(label) for label in labels]
