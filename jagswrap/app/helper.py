"""A process in which slow work is done, so that cancelling the work is ending the process.

It starts with the tab, and has loaded the libraries by the time that there is a table to fit.
"""

import asyncio
import importlib
import io
import re
import shutil
import sys
import tempfile
import traceback
import warnings
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from jagswrap.app.messages import Fault, PageVoice
from jagswrap.core.errors import JagswrapError
from jagswrap.core.processes import Child, Parent


class Helper:
    def __init__(self, modules: Sequence[str]) -> None:
        """It loads these modules while it waits for its first task."""
        self._modules = modules
        self._folder = Path(tempfile.mkdtemp(prefix="helper-"))
        self._turn = asyncio.Lock()
        self._messenger = ThreadPoolExecutor(1)
        self._is_closed = False
        self._start()

    def _start(self) -> None:
        self._folder.mkdir(exist_ok=True)
        temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self._folder))
        self._child = Child(__name__, str(self._folder), *self._modules, environment=temporary)

    def _stop(self) -> None:
        self._child.kill()
        self._messenger.submit(self._child.close)  # after any wait for its answer has ended
        shutil.rmtree(self._folder, ignore_errors=True)

    async def do[T](
        self, task: Callable[..., T], *arguments: Any, progress: Callable[[str], None]
    ) -> T | Fault:
        async with self._turn:
            if self._is_closed:
                raise asyncio.CancelledError
            try:
                await self._in_thread(self._child.send, (task, arguments))
                while (answer := await self._in_thread(self._child.receive))[0] == "progress":
                    progress(answer[1])
                return answer[1]
            except (asyncio.CancelledError, EOFError) as error:
                if not self._is_closed:
                    self._stop()
                    self._start()
                if isinstance(error, EOFError):
                    return Fault.said("app.work-stopped")
                raise

    def _in_thread(self, function: Callable[..., Any], *arguments: Any) -> Awaitable[Any]:
        return asyncio.wrap_future(self._messenger.submit(function, *arguments))

    def close(self) -> None:
        self._is_closed = True
        self._stop()
        self._messenger.shutdown(wait=False)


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
        return Fault.of(error.message, PageVoice())
    except Exception as error:
        return own_fault(error)


def own_fault(error: Exception) -> Fault:
    return Fault.said("app.own-fault", cause=traceback.format_exception_only(error)[-1].strip())


def main() -> None:
    parent, (folder, *modules) = Parent(), sys.argv[1:]
    warnings.simplefilter("ignore")  # each result holds its own
    sys.stderr = _ProgressLines(parent)
    for module in modules:
        importlib.import_module(module)
    try:
        while True:
            task, arguments = parent.receive()
            parent.send(("done", _outcome(task, arguments)))
    except (EOFError, OSError):  # the server was killed, and could not tidy up
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
