"""What a result was made from: the call, and the SHA-256 of each input."""

import hashlib
import json
import os
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from jagswrap.api.result import Result
from jagswrap.core.findings import Findings
from jagswrap.core.options.declare import Options
from jagswrap.core.resources import DATA, MODELS
from jagswrap.storage.ownership import digest, files_among, name_from


class _Brief(reprlib.Repr):
    """Large data are named, not spelt out."""

    def repr_instance(self, value: Any, level: int) -> str:
        if isinstance(value, os.PathLike):
            return self.repr1(os.fspath(value), level)
        if value is None or isinstance(value, bool | float):
            return repr(value)
        return f"<{type(value).__name__}>"


def call_text(function: str, given: dict[str, Any]) -> str:
    brief = _Brief(maxstring=300, maxlist=20, maxtuple=20, maxdict=20)
    keywords = (f"{name}={brief.repr(value)}" for name, value in given.items())
    return f"jagswrap.{function}({', '.join(keywords)})"


def file_hashes(
    paths: Iterable[Path], folder: Path = Path(), before: Mapping[str, str] | None = None
) -> dict[str, str]:
    """By their paths from `folder`. The reader itself reports a file that it cannot open.

    Those taken `before` the work are kept, as a file may have been edited during it.
    """
    hashes = dict(before or {})
    for path in paths:
        if (name := name_from(path, folder)) not in hashes and os.access(path, os.R_OK):
            hashes[name] = digest(path)
    return hashes


def data_among(opened: Iterable[Path]) -> list[Path]:
    return [path for path in opened if not _is_own_model(path) and path.parent != DATA]


def model_hashes(opened: Iterable[Path]) -> dict[str, str]:
    return file_hashes(filter(_is_own_model, opened), MODELS.parent)


def _is_own_model(path: Path) -> bool:
    return path.is_relative_to(MODELS.resolve())


def text_hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()


def _frame_hash(frame: pd.DataFrame) -> str:
    try:
        rows = pd.util.hash_pandas_object(frame)
    except TypeError:  # cells that hold lists
        rows = pd.util.hash_pandas_object(frame.map(str))
    return hashlib.sha256(str(list(frame)).encode() + rows.to_numpy().tobytes()).hexdigest()


def input_hashes(
    options: Options, folder: Path = Path(), with_results: bool = True
) -> dict[str, str]:
    hashes = file_hashes(files_among(options.inputs()), folder)
    for name, value in options.given().items():
        several = list(value.values()) if isinstance(value, dict) else value
        results = several if isinstance(several, list | tuple) else [several]
        if isinstance(value, pd.DataFrame):
            hashes[f"the DataFrame given as {name}"] = _frame_hash(value)
        elif with_results and any(isinstance(one, Result) for one in results):
            rows = [one.to_dict()["estimates"] for one in results if isinstance(one, Result)]
            hashes[f"the estimates given as {name}"] = text_hash(rows)
    return hashes


def record_inputs(findings: Findings, before: dict[str, str], folder: Path = Path()) -> None:
    hashes = file_hashes(findings.sources, folder, before)
    if findings.origin.table == "standard input":
        hashes["standard input, as it was read"] = text_hash(findings.as_read)
    findings.origin = replace(findings.origin, inputs=hashes)
