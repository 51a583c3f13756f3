"""A second process that draws a report's figures while the first writes its other files.

A command starts it at once, so Matplotlib loads on a core that would be idle. A thread would not
help, as Matplotlib holds the interpreter's lock.
"""

import contextlib
import gc
import importlib
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from jagswrap.findings import Findings


class FigureProcess:
    """If it cannot start, or fails, the caller draws the figures itself and meets any error."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        with contextlib.suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )

    def start_drawing(self, findings: "Findings", folder: Path) -> None:
        if self._process and self._process.stdin:
            with contextlib.suppress(OSError), self._process.stdin as pipe:
                pickle.dump((findings, folder), pipe, pickle.HIGHEST_PROTOCOL)

    def succeeded(self) -> bool:
        """Waits for the figures."""
        return self._process is not None and self._process.wait() == 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process and self._process.stdin:
            self._process.kill()
            self._process.wait()
            with contextlib.suppress(OSError):
                self._process.stdin.close()


def _draw_what_is_sent() -> None:
    gc.disable()  # the process is brief, and sweeping large libraries is slow
    for module in ("xarray", "matplotlib.backends.backend_pdf"):  # while there is nothing to draw
        importlib.import_module(module)

    from jagswrap.report.canvas import write_pictures

    write_pictures(*pickle.load(sys.stdin.buffer))
    gc.freeze()


if __name__ == "__main__":
    _draw_what_is_sent()
