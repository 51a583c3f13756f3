"""Call a function on many arguments, each in a worker process, here or through an executor."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from typing import Any

from jagswrap.core.errors import Interrupted
from jagswrap.sampling.job import Call
from jagswrap.sampling.workers.futures import as_finished, raise_if_failed, submitter

# Takes the function, its arguments, and what to call as each one returns.
type CallEach = Callable[[Callable[[Any], Any], Sequence[Any], Callable[[], None]], list[Any]]


@contextlib.contextmanager
def calling(jobs: int | None, executor: Any) -> Iterator[CallEach]:
    """The workers stay until the end, so that each imports the function only once."""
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
