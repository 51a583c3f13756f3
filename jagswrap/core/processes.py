"""Start, talk to and stop processes of our own, in the same way on every system.

They are plain subprocesses, not multiprocessing children. So they never import the caller's
script, and can be started from a notebook, a thread, R or a Dask worker.
"""

import contextlib
import os
import pickle
import re
import shlex
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import psutil

# On Windows, a process started from RStudio would otherwise open a window of its own.
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
# Python may print something as it starts. Answers begin after this line.
_READY = b"jagswrap is ready\n"


def _search_path() -> str:
    """The caller's, without its working folder unless jagswrap itself was imported from there."""
    folders, own = list(filter(None, sys.path)), str(Path(__file__).parents[2])
    return os.pathsep.join(folders if own in folders else [own, *folders])


class Child:
    """A module of ours, run as a program that calls `Parent()`. Both sides send pickles."""

    def __init__(
        self,
        module: str,
        *arguments: str,
        log: IO[bytes] | None = None,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        ours = {"PYTHONPATH": _search_path(), "OPENBLAS_NUM_THREADS": "1"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log or subprocess.DEVNULL,
            env={**os.environ, **ours, **(environment or {})},
            creationflags=NO_WINDOW,
        )
        assert self.process.stdin and self.process.stdout
        self._questions, self._answers = self.process.stdin, self.process.stdout
        self._is_ready = False

    def send(self, value: object) -> None:
        """Raises EOFError if the child has ended."""
        try:
            pickle.dump(value, self._questions, pickle.HIGHEST_PROTOCOL)
            self._questions.flush()
        except OSError:
            raise EOFError from None

    def receive(self) -> Any:
        """Waits for the next answer. Raises EOFError if the child has ended."""
        try:
            self._is_ready = self._is_ready or any(line.endswith(_READY) for line in self._answers)
            return pickle.load(self._answers)
        except (OSError, pickle.UnpicklingError):
            raise EOFError from None

    def family(self) -> list[psutil.Process]:
        """With what it started. On Windows, a virtual environment's Python is only a launcher."""
        if self.process.poll() is None:
            with contextlib.suppress(psutil.Error):
                own = psutil.Process(self.process.pid)
                return [own, *own.children(recursive=True)]
        return []

    def kill(self) -> None:
        """A thread that waits in `receive` then returns."""
        started = self.family()[1:]
        self.process.kill()
        kill_all(started)
        self.process.wait()

    def close(self) -> None:
        for pipe in (self._questions, self._answers):
            with contextlib.suppress(OSError):
                pipe.close()


class Parent:
    """The child's end. It takes the standard streams for itself, so no library can print there."""

    def __init__(self) -> None:
        ignore_ctrl_c()
        self._questions, self._answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        self._answers.write(_READY)

    def send(self, value: object) -> None:
        self._answers.write(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
        self._answers.flush()

    def receive(self) -> Any:
        """Raises EOFError once the parent has ended."""
        return pickle.load(self._questions)


def is_called_from_r() -> bool:
    return "rpycall" in sys.modules  # reticulate's own module


def command_line(words: Sequence[str]) -> str:
    """A command to show to the user, quoted for this system's shell."""
    if sys.platform != "win32":
        return shlex.join(words)
    plain = re.compile(r"[\w.:/\\=+-]+")
    return " ".join(word if plain.fullmatch(word) else _in_quotes(word) for word in words)


def _in_quotes(word: str) -> str:
    """For cmd and PowerShell, which pass a doubled quote and backslashes before it on as one."""
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def ignore_ctrl_c() -> None:
    """A terminal sends it to every process. The parent alone should act, by stopping the others."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def kill_all(processes: list[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()
    if os.name == "nt":  # where their files cannot be removed until they are gone
        with contextlib.suppress(psutil.Error):
            psutil.wait_procs(processes, timeout=5)
