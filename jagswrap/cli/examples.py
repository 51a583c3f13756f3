from pathlib import Path
from typing import Annotated

from typer import Argument

import jagswrap


def examples(
    folder: Annotated[
        Path,
        Argument(help="Where to write them.", metavar="[FOLDER]", rich_help_panel="Arguments"),
    ] = Path("."),
) -> None:
    """Write small sample files to try the commands on."""
    paths = jagswrap.examples(folder)
    print(f"Wrote {len(paths)} files. To start: jagswrap duration years.csv --method calibrated\n")
    print(next(path for path in paths if path.suffix == ".txt").read_text("utf-8"), end="")
