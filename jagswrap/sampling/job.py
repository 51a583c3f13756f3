"""What is asked of JAGS and what comes back. Workers import this, so it stays light."""

import hashlib
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jagswrap.core.messages import Message

GENERATOR = "base::Mersenne-Twister"
PROGRAM = "jags"  # the engine that is JAGS's own program
PROGRAM_DIGITS = 6  # of each draw that it writes

# Arrays in R's orientation with NaN for NA; ".RNG.name" is the one text value.
type Values = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One model with its data, and one set of starting values (seed included) for each chain."""

    model: str
    model_name: str
    data: Values
    inits: list[Values]
    monitor: list[str]
    adapt: int
    iterations: int  # a multiple of thin
    burn_in: int = 0
    thin: int = 1
    modules: list[str] = field(default_factory=list)
    dims: dict[str, list[str]] = field(default_factory=dict)
    coords: dict[str, list[Any]] = field(default_factory=dict)
    source: str | None = None  # the user's text, where `model` is an edit of it
    companion: Values | None = None  # starts a second chain in the same process, which pD needs
    tuning: bool = True  # False runs the `adapt` iterations with the samplers as they start
    plain: "Job | None" = None  # the same posterior from a model that is easier to read; for export

    @property
    def model_hash(self) -> str:
        return hashlib.sha256(self.model.encode()).hexdigest()

    @property
    def nodes(self) -> list[str]:
        """The monitored variables, without any index such as `[2]`."""
        return list(dict.fromkeys(name.partition("[")[0] for name in self.monitor))

    @property
    def uses_linear_algebra(self) -> bool:
        """Then the last digits depend on the BLAS and LAPACK that JAGS was built with."""
        calls = (
            r"\b(?:dmnorm|dmnorm\.vcov|dmt|dwish|dscaled\.wishart|inverse|logdet|mexp|dmstate)\s*\("
        )
        code = re.sub("#.*", "", self.model)
        return "glm" in self.modules or bool(re.search(rf"{calls}|%\*%", code))

    @property
    def draws(self) -> int:
        return self.iterations // self.thin

    @property
    def steps(self) -> int:
        return self.adapt + self.burn_in + self.iterations


@dataclass(frozen=True)
class Call:
    """Work other than a chain, for a worker process."""

    function: Callable[[Any], Any]
    argument: Any


@dataclass(frozen=True)
class ChainTask:
    job: Job
    chain: int
    engine: str
    most_values: float  # how many numbers this chain may return before memory runs out


@dataclass
class Chain:
    """A finished chain. Each array of `draws` has the draw as its last axis."""

    draws: dict[str, np.ndarray]
    state: Values
    jags_version: str
    messages: list[Message]
    seconds: float
    parts: "dict[str, Part]" = field(default_factory=dict)  # of nodes monitored only in part


@dataclass(frozen=True)
class Part:
    shape: tuple[int, ...]  # of the whole node
    axes: list[list[int]]  # along each, the places that are kept, from 0


@dataclass
class Run:
    """All that is needed to repeat or extend a fit."""

    job: Job
    engine: str
    jags_version: str
    states: list[Values]
    rounds: list[int]  # iterations in each stretch; every later stretch adapts again first
    seconds: float


def stream(seed: int, key: str) -> np.random.Generator:
    """A random stream that depends on the seed and the key alone, not on what else is run."""
    return np.random.default_rng([seed, zlib.crc32(key.encode())])


def seeded(inits: Values, random: np.random.Generator) -> Values:
    """Add a generator and a seed to starting values that lack them."""
    seed = np.array([float(random.integers(1, 2**31 - 1))])
    own_seed = {} if ".RNG.state" in inits else {".RNG.seed": seed}
    return {".RNG.name": GENERATOR, **own_seed, **inits}


def as_values(values: dict[str, Any]) -> Values:
    return {name: np.atleast_1d(np.asarray(value, dtype=float)) for name, value in values.items()}


def last_digit(values: np.ndarray) -> np.ndarray:
    """The size of the last digit that JAGS's own program writes of each value."""
    with np.errstate(divide="ignore"):
        return 10 ** (np.floor(np.log10(abs(values))) + 1 - PROGRAM_DIGITS)


def first_chain(node: str, draws: np.ndarray) -> np.ndarray:
    """JAGS puts the chain last, except for pD, which is of all chains together."""
    is_pooled = node == "pD" and draws.ndim < 3
    return draws.reshape(1, -1) if is_pooled else draws[..., 0]
