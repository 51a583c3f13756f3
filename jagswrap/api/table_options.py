"""The keyword arguments that the two table functions share."""

from typing import Any, cast

from jagswrap.api.common import Sampling
from jagswrap.inputs.text import source_name

READER_OPTIONS = ("n", "design_effect", "encoding", "sheet")


class TableOptions(Sampling, total=False):
    n: float | None
    design_effect: float | None
    encoding: str | None
    sheet: str | None


def split_options(options: TableOptions) -> tuple[dict[str, Any], Sampling]:
    """What was given for reading the table, and the rest."""
    reading = {k: v for k, v in options.items() if k in READER_OPTIONS and v is not None}
    return reading, cast(Sampling, {k: v for k, v in options.items() if k not in READER_OPTIONS})


def described(source: Any) -> str | None:
    if source is None:
        return None
    return "a DataFrame" if hasattr(source, "columns") else source_name(source)
