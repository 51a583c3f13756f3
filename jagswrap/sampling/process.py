"""Start, reuse and stop worker processes.

Workers are plain subprocesses, not multiprocessing children. So they never import the caller's
script, and can be started from a notebook, a thread or a Dask worker.
"""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any, Self

import numpy as np

from jagswrap.errors import SamplingError
from jagswrap.sampling.explain import explain
from jagswrap.sampling.job import Call, Chain, ChainTask

POLL_SECONDS = 0.05


class _Worker:
    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="jagswrap-"))
        self._connection, theirs = multiprocessing.Pipe()
        environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "TMPDIR": str(self._folder),
            "OPENBLAS_NUM_THREADS": "1",
            "LANGUAGE": "en",
        }
        program = [sys.executable, "-P", "-m", "jagswrap.sampling.worker"]
        with theirs, (self._folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [*program, str(theirs.fileno()), str(self._folder)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[theirs.fileno()],
                env=environment,
                start_new_session=True,  # Ctrl-C reaches the parent alone, which then stops us
            )

    def run(self, task: ChainTask, stop_file: Path, progress: Callable[[int], None]) -> Chain:
        pieces: list[dict[str, np.ndarray]] = []
        try:
            self._connection.send(task)
            while not stop_file.exists():
                if not self._connection.poll(POLL_SECONDS):
                    continue
                match self._connection.recv():
                    case ("progress", steps, draws):
                        progress(steps)
                        pieces += [draws] if draws else []
                    case ("failed", stage, message):
                        raise explain(stage, message, task)
                    case ("done", state, version, warnings, seconds, parts):
                        joined = {
                            node: np.concatenate([piece.pop(node) for piece in pieces], axis=-1)
                            for node in task.job.nodes
                        }
                        return Chain(joined, state, version, warnings, seconds, parts)
        except (EOFError, OSError):
            raise self._death(task) from None
        raise CancelledError

    def call(self, call: Call, stop_file: Path) -> Any:
        try:
            self._connection.send(call)
            while not self._connection.poll(POLL_SECONDS):
                if stop_file.exists():
                    raise CancelledError
            outcome, value = self._connection.recv()
        except (EOFError, OSError):
            raise SamplingError(
                f"A simulation stopped with exit status {self._process.wait()}, perhaps for lack "
                "of memory. Try fewer --jobs."
            ) from None
        if outcome == "raised":
            raise SamplingError(f"A simulation failed with {value}")
        return value

    def _death(self, task: ChainTask) -> SamplingError:
        status = self._process.wait()
        if status == -signal.SIGKILL:
            cause = "was killed, perhaps for lack of memory. Try fewer --jobs or a larger --thin."
        else:
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            log = self._folder / "log"
            said = log.read_text(errors="replace").strip().splitlines() if log.exists() else []
            last_words = f" Its last words: {said[-1][-300:]}" if said else ""
            cause = (
                f"crashed ({how}). Run `jagswrap doctor`, or try the other --engine.{last_words}"
            )
        return SamplingError(f"{task.job.model_name}, chain {task.chain + 1}: JAGS {cause}")

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._connection.close()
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
