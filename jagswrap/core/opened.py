"""The files that an analysis really opened, whether or not the user named them."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

_lists: ContextVar[tuple[list[Path], ...]] = ContextVar("opened", default=())


def note_opened(path: Path) -> None:
    for paths in _lists.get():
        paths.append(path)


@contextlib.contextmanager
def opened_files() -> Iterator[list[Path]]:
    """The list ends with each file once, and without pipes or temporary files that have gone."""
    paths: list[Path] = []
    token = _lists.set((*_lists.get(), paths))
    try:
        yield paths
    finally:
        _lists.reset(token)
        paths[:] = dict.fromkeys(path.resolve() for path in paths if path.is_file())
