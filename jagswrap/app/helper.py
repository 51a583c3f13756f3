"""The process in which a tab's slow work is done, so that cancelling it is ending it.

It starts with the tab, and has loaded the libraries by the time that there is a table to fit.
"""

import asyncio
import importlib
import io
import os
import re
import shutil
import sys
import tempfile
import traceback
import warnings
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from jagswrap.app.messages import Fault
from jagswrap.core.errors import JagswrapError
from jagswrap.core.processes import Child, Parent

type Progress = Callable[[str], Awaitable[None]]

_SLOW_TO_LOAD = ("jagswrap.studies.fit", "jagswrap.report.canvas", "arviz_stats", "xarray")


class Helper:
    """It owns a temporary folder, which is the working folder of its tasks."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="tab-"))
        self._turn = asyncio.Lock()
        self._messenger = ThreadPoolExecutor(1)
        self._is_closed = False
        self._start()

    def _start(self) -> None:
        (self.folder / "tmp").mkdir(exist_ok=True)
        temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.folder / "tmp"))
        self._child = Child(__name__, str(self.folder), environment=temporary)

    def _stop(self) -> None:
        self._child.kill()
        self._messenger.submit(self._child.close)  # after any wait for its answer has ended
        shutil.rmtree(self.folder / "tmp", ignore_errors=True)

    async def do(self, task: str, *arguments: Any, progress: Progress) -> Any:
        """What the function of that name in `tasks` returns, or a Fault."""
        async with self._turn:
            if self._is_closed:
                raise asyncio.CancelledError
            try:
                await self._in_thread(self._child.send, (task, arguments))
                while (answer := await self._in_thread(self._child.receive))[0] == "progress":
                    await progress(answer[1])
                return answer[1]
            except (asyncio.CancelledError, EOFError) as error:
                if not self._is_closed:
                    self._stop()
                    self._start()
                if isinstance(error, EOFError):
                    return Fault("The work stopped, perhaps for lack of memory. Try again.")
                raise

    def _in_thread(self, function: Callable[..., Any], *arguments: Any) -> Awaitable[Any]:
        return asyncio.wrap_future(self._messenger.submit(function, *arguments))

    def close(self) -> None:
        self._is_closed = True
        self._stop()
        self._messenger.shutdown(wait=False)
        shutil.rmtree(self.folder, ignore_errors=True)


class _ProgressLines(io.StringIO):
    """The public functions show progress on standard error, step by step. This passes it on."""

    def __init__(self, parent: Parent) -> None:
        super().__init__()
        self._parent, self._title = parent, ""

    def write(self, text: str) -> int:
        if found := re.fullmatch(r"([\w ]+:)? (\d+%)", text):
            self._title = found[1] or self._title
            self._parent.send(("progress", f"{self._title} {found[2]}"))
        return len(text)


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return function(*arguments)
    except JagswrapError as error:
        return Fault.of(error)
    except Exception as error:
        last_line = traceback.format_exception_only(error)[-1].strip()
        return Fault(f"jagswrap met a fault of its own ({last_line}). Your edits are safe.")


def main() -> None:
    parent, folder = Parent(), Path(sys.argv[1])
    os.chdir(folder)
    warnings.simplefilter("ignore")  # each result holds its own
    sys.stderr = _ProgressLines(parent)
    from jagswrap.app import tasks

    for module in _SLOW_TO_LOAD:
        importlib.import_module(module)
    try:
        while True:
            task, arguments = parent.receive()
            parent.send(("done", _outcome(getattr(tasks, task), arguments)))
    except (EOFError, OSError):  # the server was killed, and could not tidy up
        os.chdir(folder.anchor)
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
