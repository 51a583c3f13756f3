"""Start, reuse and stop worker processes."""

import contextlib
import queue
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any, Self

import numpy as np

from jagswrap.core.errors import SamplingError
from jagswrap.core.messages import message
from jagswrap.core.processes import Child
from jagswrap.sampling.engines.explain import explain_death
from jagswrap.sampling.job import Call, Chain, ChainTask

POLL_SECONDS = 0.05
SECONDS_TO_END = 5  # for a worker that has stopped answering


class _Worker:
    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="jagswrap-"))
        environment = {"TMPDIR": str(self._folder), "LANGUAGE": "en"}
        with (self._folder / "log").open("wb") as log:
            self._child = Child(
                "jagswrap.sampling.workers.worker",
                str(self._folder),
                log=log,
                environment=environment,
            )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # Windows cannot wait on a pipe for a limited time, but it can on a queue.
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        try:
            while True:
                self._answers.put(self._child.receive())
        except Exception as error:
            self._answers.put(error)

    def _next_answer(self, stop_file: Path) -> Any:
        while not stop_file.exists():
            with contextlib.suppress(queue.Empty):
                answer = self._answers.get(timeout=POLL_SECONDS)
                if isinstance(answer, Exception):
                    raise answer
                return answer
        raise CancelledError

    def run(self, task: ChainTask, stop_file: Path, progress: Callable[[int], None]) -> Chain:
        pieces: list[dict[str, np.ndarray]] = []
        try:
            self._child.send(task)
            while not isinstance(answer := self._next_answer(stop_file), Chain):
                steps, draws = answer
                progress(steps)
                pieces += [draws] if draws else []
        except EOFError:
            status, log = self._exit_status(), self._folder / "log"
            said = log.read_text("utf-8", errors="replace") if log.exists() else ""
            raise explain_death(status, said, task) from None
        for node in task.job.nodes:
            answer.draws[node] = np.concatenate([piece.pop(node) for piece in pieces], axis=-1)
        return answer

    def call(self, call: Call, stop_file: Path) -> Any:
        try:
            self._child.send(call)
            _, value = self._next_answer(stop_file)
            return value
        except EOFError:
            status = self._exit_status()
            raise SamplingError(message("sampling.call-stopped", status=status)) from None

    def _exit_status(self) -> int:
        try:
            return self._child.process.wait(SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            return 1

    def stop(self) -> None:
        self._child.kill()
        self._listener.join(SECONDS_TO_END)
        if not self._listener.is_alive():
            self._child.close()
        shutil.rmtree(self._folder, ignore_errors=True)


class WorkerPool:
    """Keeps idle workers for the next chain. Loaded modules change sampling, so they must match."""

    def __init__(self) -> None:
        self._idle: dict[tuple[str, ...], list[_Worker]] = {}
        self._lock = threading.Lock()

    def run(self, task: ChainTask | Call, stop_file: Path, progress: Callable[[int], None]) -> Any:
        """A chain, or what a call returned."""
        with self._lock:
            loaded = () if isinstance(task, Call) else (task.engine, *task.job.modules)
            idle = self._idle.setdefault(loaded, [])
            worker = idle.pop() if idle else _Worker()
        try:
            if isinstance(task, Call):
                result = worker.call(task, stop_file)
            else:
                result = worker.run(task, stop_file, progress)
        except BaseException:
            worker.stop()
            raise
        idle.append(worker)
        return result

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for idle in self._idle.values():
            while idle:
                idle.pop().stop()


def run_alone(task: ChainTask | Call, stop_file: Path) -> Any:
    """Run one task in a fresh worker. This is what a caller's executor is given."""
    with WorkerPool() as pool:
        return pool.run(task, stop_file, lambda steps: None)
