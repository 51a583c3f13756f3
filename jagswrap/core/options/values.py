"""The types of value that several options take."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from jagswrap.api.result import Result

type FilePath = str | os.PathLike[str]
type Table = FilePath | pd.DataFrame | Mapping[Any, Any]
type ResultOrPath = Result | FilePath
type SeveralResults = Sequence[ResultOrPath] | Mapping[str, ResultOrPath]
type Names = str | Sequence[str]
type Span = str | float  # text such as "6 months", or a number of years
type SpanRange = str | tuple[str, str]
type Quartiles = str | tuple[str | float, str | float]
type MissingCodes = str | Sequence[str | float] | Mapping[str, Sequence[str | float]]
type SampleSizes = float | str | Sequence[float] | Mapping[str, float]
type NodePairs = str | Sequence[str] | Mapping[str, str]

NO_VALUE = "table"  # what a flag such as --median gets when it stands alone


def stem_of(source: object) -> str:
    """A file's name, without its folder or its suffix. Standard input has none."""
    return "" if source in (None, "-") else Path(str(source)).stem
