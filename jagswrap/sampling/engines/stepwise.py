"""How a chain runs in an engine that holds JAGS as a library, and so can be asked for any step."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from jagswrap.sampling.engines.engine import Advance
from jagswrap.sampling.job import Job

CHUNK_SECONDS = 0.25
CHUNK_OVERHEADS = 20


def _chunks(total: int, multiple: int = 1, most: float = math.inf) -> Iterator[int]:
    """Split `total` into pieces of about CHUNK_SECONDS. Where they fall changes no draw.

    Each piece sets its monitors anew, which takes long in a large model. The first and shortest
    shows how long, so that the others can make up for it.
    """
    size, wanted = multiple, None
    while total > 0:
        began = time.monotonic()
        yield min(size, total)
        total -= size
        seconds = max(time.monotonic() - began, 1e-6)
        wanted = wanted or max(CHUNK_SECONDS, CHUNK_OVERHEADS * seconds)
        size = multiple * max(1, int(min(size * min(20, wanted / seconds) / multiple, most)))


class Stepwise(ABC):
    @abstractmethod
    def adapt(self, iterations: int) -> None: ...
    @abstractmethod
    def end_adaptation(self) -> bool: ...
    @abstractmethod
    def update(self, iterations: int) -> None: ...
    @abstractmethod
    def sample(self, nodes: list[str], iterations: int, thin: int) -> dict[str, np.ndarray]: ...

    def run(self, job: Job, nodes: list[str], most_draws: float, advance: Advance) -> bool:
        if not job.tuning:
            self.end_adaptation()
        for size in _chunks(job.adapt):
            (self.adapt if job.tuning else self.update)(size)
            advance(size, None)
        is_tuned = not job.tuning or self.end_adaptation()
        for size in _chunks(job.burn_in):
            self.update(size)
            advance(size, None)
        for size in _chunks(job.iterations, job.thin, most_draws):
            advance(size, self.sample(nodes, size, job.thin))
        return is_tuned
