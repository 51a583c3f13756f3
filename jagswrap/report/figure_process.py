"""A second process that draws a report's figures while the first writes its other files.

Where there are none to draw, it saves a study's result instead.

A command starts it at once, so Matplotlib loads on a core that would be idle. A thread would not
help, as Matplotlib holds the interpreter's lock.
"""

import contextlib
import gc
import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Self

from jagswrap.core.processes import Child, Parent

if TYPE_CHECKING:
    from jagswrap.core.findings import Findings

FIGURES, RESULT = "figures", "result"


def write(what: str, findings: "Findings", folder: Path) -> None:
    if what == FIGURES:
        from jagswrap.report.canvas import write_pictures

        write_pictures(findings, folder)
    else:
        from jagswrap.storage import netcdf

        netcdf.save(findings, folder / "result.nc")


class FigureProcess:
    """If it cannot start, or fails, the caller writes the files itself and meets any error."""

    def __init__(self) -> None:
        self._child: Child | None = None
        with contextlib.suppress(OSError):
            self._child = Child(__name__)

    def start(self, what: str, findings: "Findings", folder: Path) -> None:
        if self._child:
            with contextlib.suppress(EOFError):
                self._child.send((what, findings, folder))

    def succeeded(self) -> bool:
        """Waits for its files."""
        with contextlib.suppress(EOFError):
            return self._child is not None and self._child.receive() == "drawn"
        return False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.kill()
            self._child.close()


def _draw_what_is_sent() -> None:
    parent = Parent()
    gc.disable()  # the process is brief, and sweeping large libraries is slow
    for module in (
        "jagswrap.storage.netcdf",
        "jagswrap.report.canvas",
        "matplotlib.backends.backend_pdf",
    ):  # while there is nothing to draw
        importlib.import_module(module)
    write(*parent.receive())
    parent.send("drawn")


if __name__ == "__main__":
    _draw_what_is_sent()
