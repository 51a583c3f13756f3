"""`jagswrap.examples`."""

import os
import shutil
from pathlib import Path

from jagswrap.core.errors import refusal
from jagswrap.core.resources import example_files
from jagswrap.storage.writing import staged


def examples(folder: str | os.PathLike[str] = ".") -> list[Path]:
    """Write small sample files on which to try the other functions.

    Args:
        folder: Where to write them. A different file of the same name is never replaced.

    Returns:
        The paths of the files. One of them, examples.txt, says what each of the others is.

    Examples:
        >>> files = jagswrap.examples("samples")
        >>> table = jagswrap.read_table("samples/years.csv")
    """
    folder = Path(folder).expanduser()
    sources = {folder / source.name: source for source in example_files()}
    for path, source in sources.items():
        if os.path.lexists(path) and not (
            path.is_file() and path.read_bytes() == source.read_bytes()
        ):
            raise refusal("api.not-the-sample", path=path)
    with staged(folder) as scratch:
        for path, source in sources.items():
            if not path.exists():
                shutil.copyfile(source, scratch / source.name)
    return list(sources)
