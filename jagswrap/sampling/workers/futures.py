"""Send tasks to worker processes or to a caller's executor, and wait for them."""

import contextlib
import queue
import tempfile
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from jagswrap.core.errors import (
    Interrupted,
    JagswrapError,
    MissingToolError,
    SamplingError,
    refusal,
)
from jagswrap.core.messages import message
from jagswrap.sampling.job import Call, ChainTask
from jagswrap.sampling.workers.limits import core_count
from jagswrap.sampling.workers.process import POLL_SECONDS, WorkerPool, run_alone


@contextlib.contextmanager
def submitter(
    jobs: int | None,
    executor: Any,
    workers: WorkerPool | None,
    advance: Callable[[int], None],
    futures: Collection[Future[Any]],
) -> Iterator[Callable[[ChainTask | Call], Future[Any]]]:
    """The caller keeps what it submits in `futures`, which an error then stops."""
    with (
        tempfile.TemporaryDirectory(prefix="jagswrap-", ignore_cleanup_errors=True) as folder,
        contextlib.nullcontext(workers) if workers else WorkerPool() as pool,
        ThreadPoolExecutor(jobs or core_count()) as threads,
    ):
        # A running future cannot be cancelled, but one on this machine can watch for a file.
        stop_file = Path(folder) / "stop"
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        try:
            if executor is None:
                yield lambda task: threads.submit(pool.run, task, stop_file, advance)
            else:
                yield lambda task: executor.submit(run_alone, task, stop_file)
        except BaseException:
            stop_file.touch()
            wait([future for future in futures if not future.cancel()], timeout=5)
            if executor is not None:  # Dask calls a task cancelled while it still runs
                time.sleep(10 * POLL_SECONDS)
            raise


def as_finished[T](futures: Collection[Future[T]]) -> Iterator[Future[T]]:
    """Like `as_completed`, whose untimed wait can sleep through a Ctrl-C."""
    finished: queue.SimpleQueue[Future[T]] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left = len(futures)
    while left:
        with contextlib.suppress(queue.Empty):
            yield finished.get(timeout=POLL_SECONDS)
            left -= 1


def raise_if_failed(future: Future[Any]) -> None:
    try:
        future.result()
    except JagswrapError:
        raise
    except Exception as error:
        lost = message("sampling.executor-lost", error=type(error).__name__, output=str(error))
        raise SamplingError(lost) from error


# Takes the function, its arguments, and what to call as each one returns.
type CallEach = Callable[[Callable[[Any], Any], Sequence[Any], Callable[[], None]], list[Any]]


@contextlib.contextmanager
def calling(jobs: int | None, executor: Any) -> Iterator[CallEach]:
    """For work other than chains. The workers stay, so each imports the function only once."""
    futures: list[Future[Any]] = []

    def call_each(
        function: Callable[[Any], Any], arguments: Sequence[Any], advance: Callable[[], None]
    ) -> list[Any]:
        futures[:] = [submit(Call(function, argument)) for argument in arguments]
        for future in as_finished(futures):
            raise_if_failed(future)
            advance()
        return [future.result() for future in futures]

    try:
        with submitter(jobs, executor, None, lambda _: None, futures) as submit:
            yield call_each
    except KeyboardInterrupt:
        raise Interrupted from None


@contextlib.contextmanager
def cluster_at(address: str | None) -> Iterator[Any]:
    """A client of the Dask scheduler there."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingToolError(message("sampling.no-dask")) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise refusal("sampling.no-scheduler", address=address) from None
    with client:
        yield client
