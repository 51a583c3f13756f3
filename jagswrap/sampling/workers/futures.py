"""Send tasks to worker processes or to a caller's executor, and wait for them."""

import contextlib
import queue
import tempfile
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from jagswrap.core.errors import JagswrapError, SamplingError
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
        raise SamplingError(
            f"The executor lost a chain or a run ({type(error).__name__}: {error}). Check that its "
            "workers are alive and have the same version of jagswrap."
        ) from error
