"""Run the chains of many jobs side by side, through a concurrent.futures.Executor."""

import dataclasses
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

from jagswrap.core.assumptions import Sampling
from jagswrap.core.errors import Interrupted, SamplingError
from jagswrap.core.options.computing import SamplerOptions
from jagswrap.core.resources import ModelFile
from jagswrap.sampling.diagnostics import arviz
from jagswrap.sampling.job import Chain, ChainTask, Job, Values, as_values, seeded, stream
from jagswrap.sampling.workers.futures import as_finished, raise_if_failed, submitter
from jagswrap.sampling.workers.limits import free_memory
from jagswrap.sampling.workers.process import WorkerPool

if TYPE_CHECKING:
    from jagswrap.sampling.posterior import Fit

# Draws are held in pieces, joined, and copied once more for saving or diagnostics.
BYTES_PER_VALUE = 8 * 3

type Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Sampler:
    """The settings shared by the jobs of one analysis, and the means to run them."""

    chains: int = SamplerOptions.chains.default
    adapt: int = SamplerOptions.adapt.default
    iterations: int = SamplerOptions.iterations.default
    seed: int = SamplerOptions.seed.default
    jobs: int | None = None
    engine: str = SamplerOptions.engine.default
    executor: Executor | None = None
    progress: Progress | None = None
    workers: WorkerPool | None = None  # to keep them from one run to the next

    @property
    def sampling(self) -> Sampling:
        counts = {
            name: int(getattr(self, name)) for name in ("seed", "chains", "adapt", "iterations")
        }
        return Sampling(**counts, engine=self.engine)

    def job(
        self,
        key: str,
        model: ModelFile,
        data: Values,
        start: Callable[..., Values],
        monitor: list[str],
        tuning: bool = True,
    ) -> Job:
        """A job for a built-in model. `start` draws one chain's starting values from a stream."""
        streams = [stream(self.seed, f"{key}/{chain}") for chain in range(self.chains)]
        inits = [seeded(as_values(start(random)), random) for random in streams]
        lengths = (self.adapt, self.iterations)
        return Job(model.text, model.name, as_values(data), inits, monitor, *lengths, tuning=tuning)

    def run(self, jobs: Mapping[str, Job]) -> "dict[str, Fit]":
        """Run every chain, in the order given. On failure the error's `partial` holds the fits
        made of the chains that finished."""
        total_draws = sum(job.draws * len(job.inits) for job in jobs.values())
        values_per_draw = free_memory() / BYTES_PER_VALUE / total_draws
        tasks = {
            (case, chain): ChainTask(job, chain, self.engine, values_per_draw * job.draws)
            for case, job in jobs.items()
            for chain in range(len(job.inits))
        }
        advance = self._counter(sum(task.job.steps for task in tasks.values()))
        futures: dict[Future[Chain], tuple[str, int]] = {}
        try:
            with (
                ThreadPoolExecutor(1) as importer,
                submitter(self.jobs, self.executor, self.workers, advance, futures) as submit,
            ):
                for key, task in tasks.items():
                    futures[submit(task)] = key
                # The slowest import, done while the workers are busy. In a thread, Ctrl-C cannot
                # leave it half done.
                importer.submit(arviz)
                for future in as_finished(futures):
                    raise_if_failed(future)
                    if self.executor is not None:
                        advance(tasks[futures[future]].job.steps)
        except KeyboardInterrupt:
            interrupted = Interrupted()
            interrupted.partial = self._collect(jobs, futures)
            raise interrupted from None
        except SamplingError as error:
            error.partial = self._collect(jobs, futures)
            raise
        return self._collect(jobs, futures)

    def _counter(self, total: int) -> Callable[[int], None]:
        lock, done = threading.Lock(), 0

        def advance(steps: int) -> None:
            nonlocal done
            with lock:
                done += steps
                if self.progress:
                    self.progress(done, total)

        return advance

    def _collect(
        self, jobs: Mapping[str, Job], futures: Mapping[Future[Chain], tuple[str, int]]
    ) -> "dict[str, Fit]":
        from jagswrap.sampling.posterior import assemble

        finished: dict[str, dict[int, Chain]] = {}
        for future, (case, chain) in futures.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                finished.setdefault(case, {})[chain] = future.result()
        fits = {}
        for case, chains in finished.items():
            job = dataclasses.replace(jobs[case], inits=[jobs[case].inits[i] for i in chains])
            fits[case] = assemble(job, self.engine, list(chains.values()))
        return fits
